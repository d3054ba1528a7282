package kpipe.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import kpipe.file.Blob;
import kpipe.file.DestFields;
import kpipe.file.Encoding;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.MapComment;
import kpipe.sourcemap.SourceMap;
import org.jspecify.annotations.Nullable;

/** Source maps on their way from and to the disk. */
@Internal
public final class MapFiles {
    /** A file with its comment, and the map to write beside it below a folder of its own, unless it is inline. */
    record Written(PipeFile file, @Nullable PipeFile map, String mapFolder) {}

    private MapFiles() {}

    /** The file without its comment, and with the map that this names or else a new one. */
    public static PipeFile load(PipeFile file, Disk disk) {
        if (!file.isText() || file.isStream()) return file;
        String text = file.text();
        MapComment comment = MapComment.suits(file.getExtension()) ? MapComment.find(text) : null;
        if (comment == null) return file.withSourceMap(SourceMap.start(FileFields.location(file), text));
        String code = text.substring(0, comment.start());
        try {
            return file.withText(code).withSourceMap(read(comment, SlashPath.parent(FileFields.location(file)), disk));
        } catch (KpipeException e) {
            disk.warn("the source map of " + file + " was left out: " + e.getMessage());
            return file.withText(code).withSourceMap(SourceMap.start(FileFields.location(file), code));
        }
    }

    static Written attach(PipeFile file, String folder, DestFields options) {
        SourceMap map = file.getSourceMap();
        boolean commented = MapComment.suits(file.getExtension());
        boolean inline = options.inlineSourcemaps;
        if (map == null || (!inline && options.sourcemaps == null) || (!commented && (inline || map.isUnchanged()))) {
            return new Written(file, null, folder);
        }
        if (options.append)
            throw new KpipeException(
                    "a source map cannot describe a file that is appended to", "join the files with concat");
        String home = SlashPath.parent(SlashPath.resolve(folder, file.getRelative()));
        if (inline || options.sourcemaps == null)
            return new Written(link(file, MapComment.inline(map.toJson(home, file.getName()))), null, folder);
        String mapFolder = SlashPath.resolve(folder, options.sourcemaps);
        String mapPath = SlashPath.resolve(mapFolder, file.getRelative() + ".map");
        String mapHome = SlashPath.parent(mapPath);
        String json = map.toJson(mapHome, SlashPath.relative(mapHome, SlashPath.child(home, file.getName())));
        PipeFile mapFile = file.sibling(file.getRelative() + ".map", Blob.wrap(json.getBytes(UTF_8)));
        return new Written(
                commented ? link(file, Urls.encode(SlashPath.relative(home, mapPath))) : file, mapFile, mapFolder);
    }

    private static PipeFile link(PipeFile file, String url) {
        return file.withText(MapComment.append(file.text(), file.getExtension(), url))
                .withSourceMap(file.getSourceMap());
    }

    private static SourceMap read(MapComment comment, String folder, Disk disk) {
        String json = comment.inlineJson();
        if (json == null && Urls.hasScheme(comment.url())) throw new KpipeException(comment.url() + " is not a file");
        String path = json != null
                ? null
                : SlashPath.resolve(folder, Urls.decode(comment.url().replaceFirst("[?#].*", "")));
        SourceMap map = path == null
                ? SourceMap.parse(Objects.requireNonNull(json), folder)
                : SourceMap.parse(text(path, disk), SlashPath.parent(path));
        // A map from a package must not be able to copy any file of the machine into the output.
        return map.withSources(source -> source.text() == null && isSource(source.path(), disk)
                ? new SourceMap.Source(source.path(), text(source.path(), disk))
                : source);
    }

    private static boolean isSource(String path, Disk disk) {
        return SlashPath.isBelow(disk.projectRoot(), path)
                && !disk.display(path).matches("(.*/)?\\..*")
                && disk.exists(path);
    }

    private static String text(String path, Disk disk) {
        return Encoding.decode(disk.read(path).array(), null, () -> disk.display(path), null);
    }
}
