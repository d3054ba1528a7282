package kpipe.web.tool;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import kpipe.KpipeException;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.codec.Urls;
import kpipe.disk.Disk;
import kpipe.file.Encoding;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Serves the loads of one compilation by the rules that Sass has for a folder. Sass then never touches the disk, so the
 * task's record holds exactly the files that were tried. The numbers are those of {@code embedded_sass.proto}.
 */
final class SassLoads {
    private static final String FILE_URL = "file://";

    private final Disk disk;
    private final List<String> folders;

    /** An importer's id is the index of its folder. The first is the sheet's own, and the others are load paths. */
    SassLoads(Disk disk, List<String> folders) {
        this.disk = disk;
        this.folders = folders;
    }

    static String urlOf(String path) {
        return Path.of(path).toUri().toString();
    }

    static int syntaxOf(String name) {
        return name.endsWith(".sass") ? 1 : name.endsWith(".css") ? 2 : 0;
    }

    /** Answers a {@code CanonicalizeRequest}: which file does a rule such as {@code @use} mean? */
    BytesOut canonicalize(BytesIn.Message request) {
        // The answer does not depend on the sheet that asks, which lets Sass remember it.
        BytesOut response = new BytesOut().field(1, request.number(1)).field(4, 1);
        String url = request.text(4).replaceFirst("[?#].*", "");
        if (Urls.hasScheme(url) && !url.startsWith(FILE_URL)) return response;
        try {
            String path = SlashPath.resolve(
                    folders.get((int) request.number(3)),
                    url.startsWith(FILE_URL) ? Urls.toPath(url) : Urls.decode(url));
            String found = find(path, request.number(5) != 0);
            return found == null ? response : response.field(2, urlOf(found));
        } catch (KpipeException e) {
            return response.field(3, Failures.describe(e));
        }
    }

    /** Answers an {@code ImportRequest} with the text of a file. */
    BytesOut load(BytesIn.Message request) {
        String path = Urls.toPath(request.text(4));
        String text = Encoding.decode(disk.read(path).array(), null, () -> disk.display(path), null);
        BytesOut file = new BytesOut().field(1, text).field(2, syntaxOf(path)).field(3, request.text(4));
        return new BytesOut().field(1, request.number(1)).field(2, file);
    }

    private @Nullable String find(String path, boolean forImport) {
        if (path.matches("(?s).*[^/]\\.(s[ac]ss|css)")) {
            int dot = path.lastIndexOf('.');
            String found = forImport ? only(path.substring(0, dot) + ".import" + path.substring(dot)) : null;
            return found != null ? found : only(path);
        }
        for (String stem : List.of(path, SlashPath.child(path, "index"))) {
            String found = forImport ? withExtension(stem + ".import") : null;
            if (found == null) found = withExtension(stem);
            if (found != null) return found;
        }
        return null;
    }

    private @Nullable String withExtension(String stem) {
        String found = only(stem + ".sass", stem + ".scss");
        return found != null ? found : only(stem + ".css");
    }

    /** The one that exists of these files and their partials. */
    private @Nullable String only(String... paths) {
        List<String> found = new ArrayList<>();
        for (String path : paths) {
            for (String form : List.of(SlashPath.child(SlashPath.parent(path), "_" + SlashPath.name(path)), path))
                if (disk.exists(form)) found.add(form);
        }
        if (found.size() < 2) return found.isEmpty() ? null : found.get(0);
        throw new KpipeException("It is not clear which file to load: "
                + String.join(" or ", found.stream().map(disk::display).toList()));
    }
}
