package kpipe.codec;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** One reading of a JSON text. */
final class JsonParser {
    private static final int DEEPEST = 200;

    private final String text;
    private int at;

    JsonParser(String text) {
        this.text = text;
    }

    @Nullable
    Object whole() {
        Object value = value(0);
        skipBlank();
        if (at < text.length()) throw unexpected();
        return value;
    }

    private @Nullable Object value(int depth) {
        if (depth > DEEPEST) throw new KpipeException("the JSON nests deeper than " + DEEPEST + " levels");
        if (take("{")) {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            if (take("}")) return object;
            do {
                expect("\"");
                String key = string();
                expect(":");
                object.put(key, value(depth + 1));
            } while (take(","));
            expect("}");
            return object;
        }
        if (take("[")) {
            List<@Nullable Object> list = new ArrayList<>();
            if (take("]")) return list;
            do list.add(value(depth + 1));
            while (take(","));
            expect("]");
            return list;
        }
        if (take("\"")) return string();
        if (take("true")) return true;
        if (take("false")) return false;
        return take("null") ? null : number();
    }

    private Object number() {
        int start = at;
        while (at < text.length() && "+-.eE0123456789".indexOf(text.charAt(at)) >= 0) at++;
        try {
            String digits = text.substring(start, at);
            double number = Double.parseDouble(digits);
            if (number == (int) number && digits.indexOf('.') < 0) return (int) number;
            return number;
        } catch (NumberFormatException e) {
            at = start;
            throw unexpected();
        }
    }

    private String string() {
        StringBuilder value = new StringBuilder();
        for (int from = at; at < text.length(); ) {
            char c = text.charAt(at++);
            if (c != '"' && c != '\\') continue;
            value.append(text, from, at - 1);
            if (c == '"') return value.toString();
            value.append(escape());
            from = at;
        }
        throw unexpected();
    }

    private char escape() {
        int known = at < text.length() ? "\"\\/bfnrt".indexOf(text.charAt(at)) : -1;
        if (known >= 0) {
            at++;
            return "\"\\/\b\f\n\r\t".charAt(known);
        }
        if (!text.startsWith("u", at) || at + 5 > text.length()) throw unexpected();
        for (int i = 1; i < 5; i++) if (!HexFormat.isHexDigit(text.charAt(at + i))) throw unexpected();
        at += 5;
        return (char) HexFormat.fromHexDigits(text, at - 4, at);
    }

    private void expect(String token) {
        if (!take(token)) throw unexpected();
    }

    private boolean take(String token) {
        skipBlank();
        if (!text.startsWith(token, at)) return false;
        at += token.length();
        return true;
    }

    private void skipBlank() {
        while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) at++;
    }

    private KpipeException unexpected() {
        return new KpipeException(at < text.length() ? "the JSON is not valid at offset " + at : "the JSON ends early");
    }
}
