package kpipe.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.Objects;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import kpipe.file.DestFields;
import kpipe.file.Encoding;
import kpipe.file.FileFields;
import kpipe.file.Overflow;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.SourceMaps;
import kpipe.syntax.MapComment;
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
        if (comment == null) return file.withSourceMap(SourceMaps.start(FileFields.location(file), text));
        String code = MapComment.strip(text);
        try {
            return file.withText(code).withSourceMap(read(comment, SlashPath.parent(FileFields.location(file)), disk));
        } catch (KpipeException e) {
            disk.warn("the source map of " + file + " was left out: " + e.getMessage());
            return file.withText(code).withSourceMap(SourceMaps.start(FileFields.location(file), code));
        }
    }

    static Written attach(PipeFile file, String folder, DestFields options, Disk disk) {
        SourceMap map = file.getSourceMap();
        boolean commented = MapComment.suits(file.getExtension());
        boolean inline = options.inlineSourcemaps;
        if (map == null
                || (!inline && options.sourcemaps == null)
                || (!commented && (inline || SourceMaps.isUnchanged(map)))) {
            return new Written(file, null, folder);
        }
        if (options.append)
            throw new KpipeException(
                    "a source map cannot describe a file that is appended to", "join the files with concat");
        String home = SlashPath.parent(SlashPath.resolve(folder, file.getRelative()));
        try (Spool json = Overflow.spool(disk.scratch())) {
            if (inline || options.sourcemaps == null)
                return new Written(withInline(file, map, home, json), null, folder);
            String mapFolder = SlashPath.resolve(folder, options.sourcemaps);
            String mapPath = SlashPath.resolve(mapFolder, file.getRelative() + ".map");
            String mapHome = SlashPath.parent(mapPath);
            SourceMaps.write(map, mapHome, SlashPath.relative(mapHome, SlashPath.child(home, file.getName())), json);
            PipeFile mapFile = file.sibling(file.getRelative() + ".map", json.finish());
            return new Written(
                    commented ? link(file, map, Urls.encode(SlashPath.relative(home, mapPath))) : file,
                    mapFile,
                    mapFolder);
        } catch (IOException e) {
            throw Failures.cannot("write the source map of", file.getOriginPath(), e);
        }
    }

    private static PipeFile link(PipeFile file, SourceMap map, String url) {
        String text = file.text();
        String opening = MapComment.opening(text, file.getExtension(), SourceMaps.debugId(map));
        return file.withText(opening + url + MapComment.closing(text, file.getExtension()))
                .withSourceMap(map);
    }

    /** The map goes through the spool, since in base 64 it is many times as large as the text. */
    private static PipeFile withInline(PipeFile file, SourceMap map, String home, Spool out) throws IOException {
        String text = file.text();
        Encoding encoding = Encoding.of(file);
        Encoding rest = encoding.withoutMark();
        String opening = MapComment.opening(text, file.getExtension(), SourceMaps.debugId(map));
        out.write(encoding.encode(opening + MapComment.INLINE, file::getOriginPath));
        OutputStream digits = new OutputStream() {
            @Override
            public void write(int digit) throws IOException {
                write(new byte[] {(byte) digit}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int byteCount) throws IOException {
                out.write(rest.encode(new String(bytes, offset, byteCount, UTF_8), file::getOriginPath));
            }
        };
        try (OutputStream base64 = Base64.getEncoder().wrap(digits)) {
            SourceMaps.write(map, home, file.getName(), base64);
        }
        out.write(rest.encode(MapComment.closing(text, file.getExtension()), file::getOriginPath));
        return file.withContents(out.finish()).withCharset(file.getCharset()).withSourceMap(map);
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
        return SourceMaps.withSources(
                map,
                source -> source.text() == null && isSource(source.path(), disk)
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
