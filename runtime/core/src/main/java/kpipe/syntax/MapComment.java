package kpipe.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import org.jspecify.annotations.Nullable;

/**
 * A comment at the end of a script or stylesheet that names its map, or gives its debug id. Only white space and other
 * comments follow it.
 *
 * @param end where the comment ends, with the line end after it
 * @param valueStart where the URL or id starts
 */
@Internal
public record MapComment(int start, int end, int valueStart, String url) {
    /** What stands before the base 64 of a map that is held in the comment. */
    public static final String INLINE = "data:application/json;charset=utf-8;base64,";

    private static final String URL = "sourceMappingURL=";
    private static final String DEBUG_ID = "debugId=";
    private static final Set<String> SHEETS = Set.of("css", "scss", "less");

    /** Returns the comment that names the text's map, or null if it has none. */
    public static @Nullable MapComment find(String text) {
        return find(text, URL);
    }

    /** Returns the comments that name the text's map and give its debug id, in their order. */
    public static List<MapComment> all(String text) {
        List<MapComment> all = new ArrayList<>();
        for (String key : List.of(URL, DEBUG_ID)) {
            MapComment comment = find(text, key);
            if (comment != null) all.add(comment);
        }
        if (all.size() > 1) all.sort(Comparator.comparingInt(MapComment::start));
        return all;
    }

    /** Whether files with this extension can hold such comments. */
    public static boolean suits(String extension) {
        return isScript(extension) || SHEETS.contains(extension.toLowerCase(Locale.ROOT));
    }

    /** Returns the text without the comment that names its map. */
    public static String strip(String text) {
        MapComment comment = find(text);
        return comment == null ? text : comment.removeFrom(text);
    }

    /** Returns a text without its old map comment, and with the start of a new one, which the URL must follow. */
    public static String opening(String text, String extension, @Nullable String debugId) {
        String body = strip(text);
        String start = isScript(extension) ? "//# " : "/*# ";
        boolean addsId = debugId != null && find(body, DEBUG_ID) == null;
        return body
                + (body.isEmpty() || body.endsWith("\n") ? "" : lineEnd(body))
                + (addsId ? start + DEBUG_ID + debugId + closing(body, extension) : "")
                + start
                + URL;
    }

    /** Returns what follows the URL in a comment at the end of the text. */
    public static String closing(String text, String extension) {
        return (isScript(extension) ? "" : " */") + lineEnd(text);
    }

    private String removeFrom(String text) {
        return text.substring(0, start) + (text.substring(end).isBlank() ? "" : text.substring(end));
    }

    /** Returns the map itself, or null if the comment only names it. */
    public @Nullable String inlineJson() {
        if (!url.regionMatches(true, 0, "data:", 0, 5)) return null;
        int comma = url.indexOf(',') + 1;
        String data = Urls.decode(url.substring(comma));
        if (!url.substring(0, comma).toLowerCase(Locale.ROOT).endsWith(";base64,")) return data;
        try {
            return new String(Base64.getDecoder().decode(data), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new KpipeException("it is not valid base 64", null, e);
        }
    }

    private static @Nullable MapComment find(String text, String key) {
        int at = text.lastIndexOf(key);
        int sign = at - 1;
        while (sign >= 0 && (text.charAt(sign) == ' ' || text.charAt(sign) == '\t')) sign--;
        if (sign < 2 || "#@".indexOf(text.charAt(sign)) < 0) return null;
        int start = sign - 2;
        int end = endOfComment(text, start);
        if (end < 0 || !hasOnlyComments(text, end)) return null;
        String value = text.substring(at + key.length(), text.startsWith("/*", start) ? end - 2 : end);
        String url = value.strip();
        // With a quote in it, this may be the end of a string that only looks like a comment.
        for (char stop : "\n\"'`".toCharArray()) if (url.indexOf(stop) >= 0) return null;
        if (url.isEmpty()) return null;
        int lineEnd = text.startsWith("\r\n", end) ? 2 : text.startsWith("\n", end) ? 1 : 0;
        return new MapComment(start, end + lineEnd, at + key.length() + value.indexOf(url), url);
    }

    /** Returns -1 if no whole comment starts at the offset. */
    private static int endOfComment(String text, int start) {
        if (text.startsWith("/*", start)) {
            int close = text.indexOf("*/", start + 2);
            return close < 0 ? -1 : close + 2;
        }
        if (!text.startsWith("//", start)) return -1;
        int end = start;
        while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') end++;
        return end;
    }

    private static boolean hasOnlyComments(String text, int from) {
        for (int at = from; at < text.length(); ) {
            int end = Character.isWhitespace(text.charAt(at)) ? at + 1 : endOfComment(text, at);
            if (end < 0 || text.substring(at, end).indexOf('`') >= 0) return false;
            at = end;
        }
        return true;
    }

    private static boolean isScript(String extension) {
        return Language.ofFile("." + extension) == Language.SCRIPT;
    }

    private static String lineEnd(String text) {
        return text.contains("\r\n") ? "\r\n" : "\n";
    }
}
