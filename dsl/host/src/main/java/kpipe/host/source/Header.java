package kpipe.host.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Reads the file annotations at the top of a script. The cache key must cover every import before it is known whether
 * the compiler is needed, so this cannot be left to the compiler.
 */
@Internal
public final class Header {
    private static final Set<String> OURS = Set.of("Import", "DependsOn", "Repository");

    /**
     * One of kpipe's annotations and its place in the text.
     *
     * @param values the arguments other than {@code from}, {@code id} and {@code alias}
     * @param named the value of {@code from} or {@code id}, if the annotation has one
     */
    public record Directive(
            String name,
            List<String> values,
            @Nullable String named,
            @Nullable String alias,
            int offset,
            int width) {}

    private final ScriptFile file;
    private final String text;
    private final List<Directive> directives = new ArrayList<>();
    private int at;

    private Header(ScriptFile file) {
        this.file = file;
        this.text = file.text();
    }

    /**
     * Returns kpipe's own annotations in the order in which they are written, and skips all others.
     *
     * @throws ScriptException if an argument of one is not a plain string
     */
    public static List<Directive> read(ScriptFile file) {
        Header header = new Header(file);
        if (header.text.startsWith("#!")) header.skipLine();
        while (header.take("@file") && header.take(":")) {
            if (!header.take("[")) header.annotation();
            else while (!header.take("]") && header.annotation()) header.take(",");
            header.take(";");
        }
        return header.directives;
    }

    /** Reads one annotation, or returns false if none starts here. The compiler will report that error. */
    private boolean annotation() {
        skipBlank();
        int start = at;
        String name = word();
        while (take(".")) name = word();
        if (!take("(")) return !name.isEmpty();
        if (!OURS.contains(name)) {
            skipArguments();
            return true;
        }
        List<String> values = new ArrayList<>();
        String from = null;
        String alias = null;
        while (!take(")")) {
            String parameter = word();
            if (!parameter.isEmpty() && !take("=")) throw notPlain(name, at - parameter.length());
            if (parameter.equals("from") || parameter.equals("id")) from = string(name);
            else if (parameter.equals("alias")) alias = alias(name);
            else values.add(string(name));
            take(",");
        }
        directives.add(new Directive(name, values, from, alias, start, at - start));
        return true;
    }

    private String alias(String annotation) {
        skipBlank();
        int start = at;
        String alias = string(annotation);
        boolean isTaken = List.of("pipeline", "args", "moduleDir", "it", "this").contains(alias);
        boolean isName = alias.isEmpty() || !Character.isDigit(alias.charAt(0));
        for (char c : alias.toCharArray()) isName &= Character.isLetterOrDigit(c) || c == '_';
        if (isName && !isTaken) return alias;
        throw new ScriptException(
                "'" + alias + "' cannot be an alias",
                file.placeAt(start, at - start),
                isTaken ? "scripts already use that name" : "use letters, digits and _, and start with no digit");
    }

    private String string(String annotation) {
        skipBlank();
        int start = at;
        String quote = text.startsWith("\"\"\"", at) ? "\"\"\"" : "\"";
        if (!take(quote)) throw notPlain(annotation, start);
        StringBuilder value = new StringBuilder();
        while (!text.startsWith(quote, at)) {
            if (at + 1 >= text.length() || text.charAt(at) == '\n') throw notPlain(annotation, start);
            char c = text.charAt(at++);
            char next = text.charAt(at);
            if (c == '$' && (next == '{' || Character.isJavaIdentifierStart(next))) throw notPlain(annotation, start);
            value.append(c == '\\' && quote.length() == 1 ? escape(annotation, start) : c);
        }
        at += quote.length();
        return value.toString();
    }

    private char escape(String annotation, int start) {
        char c = text.charAt(at++);
        if ("\\\"'$".indexOf(c) >= 0) return c;
        if (c != 'u' || at + 4 > text.length() || !text.substring(at, at + 4).matches("\\p{XDigit}+"))
            throw notPlain(annotation, start);
        at += 4;
        return (char) Integer.parseInt(text.substring(at - 4, at), 16);
    }

    private ScriptException notPlain(String annotation, int offset) {
        return new ScriptException(
                "@file:" + annotation + " takes plain strings only",
                file.placeAt(offset, 1),
                "it is read before the script runs, so it can hold no template, constant or expression");
    }

    private void skipArguments() {
        for (int depth = 1; depth > 0 && at < text.length(); ) {
            if (take("\"\"\"")) skipPast("\"\"\"", false);
            else if (take("\"")) skipPast("\"", true);
            else if (take("'")) skipPast("'", true);
            else if (take("(")) depth++;
            else if (take(")")) depth--;
            else if (at < text.length()) at++;
        }
    }

    /** Skips the rest of a literal. A raw string has no escapes, and may end in quotes of its own. */
    private void skipPast(String quote, boolean hasEscapes) {
        while (at < text.length() && !text.startsWith(quote, at)) at += hasEscapes && text.charAt(at) == '\\' ? 2 : 1;
        at = Math.min(text.length(), at + quote.length());
        while (!hasEscapes && text.startsWith("\"", at)) at++;
    }

    private String word() {
        skipBlank();
        int start = at;
        while (at < text.length() && Character.isJavaIdentifierPart(text.charAt(at))) at++;
        return text.substring(start, at);
    }

    private boolean take(String token) {
        skipBlank();
        if (!text.startsWith(token, at)) return false;
        at += token.length();
        return true;
    }

    private void skipBlank() {
        while (at < text.length()) {
            if (Character.isWhitespace(text.charAt(at))) at++;
            else if (text.startsWith("//", at)) skipLine();
            else if (text.startsWith("/*", at)) skipComment();
            else return;
        }
    }

    private void skipLine() {
        while (at < text.length() && text.charAt(at) != '\n') at++;
    }

    /** Kotlin's comments nest. */
    private void skipComment() {
        int depth = 0;
        do {
            int change = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
            depth += change;
            at += change == 0 ? 1 : 2;
        } while (depth > 0 && at < text.length());
    }
}
