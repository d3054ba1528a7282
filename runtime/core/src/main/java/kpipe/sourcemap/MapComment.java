package kpipe.sourcemap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.Set;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import org.jspecify.annotations.Nullable;

/** The comment with which a script or stylesheet ends to name its map. It spans from {@code start} to the end. */
@Internal
public record MapComment(int start, String url) {
    private static final String MARK = " sourceMappingURL=";
    private static final Set<String> SCRIPTS = Set.of("js", "mjs", "cjs", "jsx", "ts", "mts", "cts", "tsx");
    private static final Set<String> SHEETS = Set.of("css", "scss", "less");

    public static @Nullable MapComment find(String text) {
        int mark = text.lastIndexOf(MARK);
        if (mark < 3 || "#@".indexOf(text.charAt(mark - 1)) < 0) return null;
        String url = text.substring(mark + MARK.length()).strip();
        if (text.startsWith("/*", mark - 3) && url.endsWith("*/"))
            url = url.substring(0, url.length() - 2).strip();
        else if (!text.startsWith("//", mark - 3)) return null;
        for (char stop : "\n\"'`".toCharArray()) if (url.indexOf(stop) >= 0) return null;
        return url.isEmpty() ? null : new MapComment(mark - 3, url);
    }

    public static boolean suits(String extension) {
        return SCRIPTS.contains(extension) || SHEETS.contains(extension);
    }

    /** The text with a comment of this URL, in place of any that it had. */
    public static String append(String text, String extension, String url) {
        MapComment old = find(text);
        String body = old == null ? text : text.substring(0, old.start());
        String end = body.contains("\r\n") ? "\r\n" : "\n";
        String comment = SHEETS.contains(extension) ? "/*#" + MARK + url + " */" : "//#" + MARK + url;
        return body + (body.isEmpty() || body.endsWith("\n") ? "" : end) + comment + end;
    }

    public static String inline(String json) {
        return "data:application/json;charset=utf-8;base64,"
                + Base64.getEncoder().encodeToString(json.getBytes(UTF_8));
    }

    /** The map itself, if the comment holds it. */
    public @Nullable String inlineJson() {
        if (!url.startsWith("data:")) return null;
        String data = Urls.decode(url.substring(url.indexOf(',') + 1));
        if (!url.contains(";base64,")) return data;
        try {
            return new String(Base64.getDecoder().decode(data), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new KpipeException("it is not valid base 64", null, e);
        }
    }
}
