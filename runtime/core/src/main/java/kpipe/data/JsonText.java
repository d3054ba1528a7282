package kpipe.data;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.message.Excerpt;
import org.jspecify.annotations.Nullable;

/** Parses the text of a JSON file that a person wrote, and shows where it is wrong. */
@Internal
public final class JsonText {
    /** The files whose own tools allow comments and trailing commas. */
    private static final Pattern WITH_COMMENTS =
            Pattern.compile("(?i)(.*[/\\\\])?([^/\\\\]*\\.jsonc|[tj]sconfig[^/\\\\]*|\\.[^/\\\\]*)");

    private static final Pattern POSITION = Pattern.compile(" at line (\\d+) column (\\d+) path ");

    private JsonText() {}

    /** Returns maps, lists, strings, numbers, booleans and null. The file's name decides whether it may have comments. */
    public static @Nullable Object parse(String text, String file) {
        return parse(text, file, WITH_COMMENTS.matcher(file).matches());
    }

    /** Parses a text that may or may not have comments and trailing commas, whatever its file is called. */
    public static @Nullable Object parse(String text, String file, boolean withComments) {
        if (text.isBlank()) throw new KpipeException(file + " is empty, which is not valid JSON");
        try {
            return whole(withComments ? withoutComments(text) : text, file);
        } catch (IOException e) {
            String help = !withComments && isValid(withoutComments(text), file)
                    ? "JSON has no comments or trailing commas: remove them, or end the file's name in .jsonc"
                    : null;
            throw new KpipeException(describe(e, text, file), help, e);
        }
    }

    private static boolean isValid(String text, String file) {
        try {
            whole(text, file);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private static @Nullable Object whole(String text, String file) throws IOException {
        JsonReader in = new JsonReader(new StringReader(text));
        in.setStrictness(Strictness.STRICT);
        Object value = value(in, file, 0);
        // A strict reader fails here if anything follows the value.
        if (in.peek() != JsonToken.END_DOCUMENT) throw new IOException("More follows the value");
        return value;
    }

    private static @Nullable Object value(JsonReader in, String file, int depth) throws IOException {
        if (depth > TreeCopy.DEEPEST) throw TreeCopy.tooDeep(file);
        switch (in.peek()) {
            case BEGIN_OBJECT -> {
                Map<String, @Nullable Object> map = new LinkedHashMap<>();
                in.beginObject();
                while (in.hasNext()) map.put(in.nextName(), value(in, file, depth + 1));
                in.endObject();
                return map;
            }
            case BEGIN_ARRAY -> {
                List<@Nullable Object> list = new ArrayList<>();
                in.beginArray();
                while (in.hasNext()) list.add(value(in, file, depth + 1));
                in.endArray();
                return list;
            }
            case NUMBER -> {
                return Numeral.parse(in.nextString());
            }
            case BOOLEAN -> {
                return in.nextBoolean();
            }
            case NULL -> {
                in.nextNull();
                return null;
            }
            default -> {
                return in.nextString();
            }
        }
    }

    /** Puts spaces in place of comments and trailing commas, so that every position stays what it was. */
    private static String withoutComments(String text) {
        char[] out = text.toCharArray();
        int comma = -1;
        for (int at = 0; at < out.length; at++) {
            char c = out[at];
            if (text.startsWith("//", at) || text.startsWith("/*", at)) {
                boolean block = out[at + 1] == '*';
                int close = text.indexOf(block ? "*/" : "\n", at + 2);
                if (close < 0 && block) break;
                int end = close < 0 ? out.length : block ? close + 2 : close;
                for (; at < end; at++) if (out[at] != '\n') out[at] = ' ';
                at--;
            } else if (c > ' ') {
                if ((c == '}' || c == ']') && comma >= 0) out[comma] = ' ';
                comma = c == ',' ? at : -1;
                if (c == '"') for (at++; at < out.length && out[at] != '"'; at++) if (out[at] == '\\') at++;
            }
        }
        return new String(out);
    }

    private static String describe(IOException failure, String text, String file) {
        String message = String.valueOf(failure.getMessage());
        Matcher at = POSITION.matcher(message);
        if (!at.find()) return file + " is not valid JSON: " + message;
        String reason = failure instanceof EOFException
                ? "the JSON ends early"
                : message.startsWith("Use JsonReader")
                        ? "this is not valid JSON"
                        : "this is not valid JSON (" + message.substring(0, at.start()) + ")";
        int line = Integer.parseInt(at.group(1));
        String code = text.lines().skip(line - 1L).findFirst().orElse("");
        // The reader stands one character past the one that it could not use.
        return Excerpt.of(file, line, Math.max(0, Integer.parseInt(at.group(2)) - 2), code, reason);
    }
}
