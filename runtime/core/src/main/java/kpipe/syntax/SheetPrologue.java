package kpipe.syntax;

import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The statements with which a stylesheet starts, which browsers ignore anywhere after an ordinary rule.
 *
 * @param statements in the order of the text
 * @param end where the first ordinary rule starts, or the length of the text if there is none
 */
@Internal
public record SheetPrologue(List<Statement> statements, int end) {
    public enum Kind {
        CHARSET,
        LAYER,
        IMPORT,
        NAMESPACE
    }

    /** From the at-sign to after the semicolon. Only the last statement of a text can lack that. */
    public record Statement(Kind kind, int start, int end, boolean closed) {}

    public static SheetPrologue of(String text) {
        List<Statement> statements = new ArrayList<>();
        CssTokens tokens = new CssTokens(text);
        while (tokens.nextCode()) {
            int start = tokens.start();
            Kind kind = kindOf(tokens);
            if (kind == null) return new SheetPrologue(statements, start);
            int end = tokens.end();
            while (!tokens.is(";") && tokens.nextCode()) {
                if (tokens.is("{")) return new SheetPrologue(statements, start);
                end = tokens.end();
            }
            statements.add(new Statement(kind, start, end, tokens.is(";")));
        }
        return new SheetPrologue(statements, text.length());
    }

    /** Returns the last statement of a kind, or null if there is none. */
    public @Nullable Statement last(Kind kind) {
        Statement found = null;
        for (Statement statement : statements) if (statement.kind() == kind) found = statement;
        return found;
    }

    /** Returns the offset after the line end that directly follows an offset, or that offset if none does. */
    public static int afterLineEnd(String text, int offset) {
        return text.startsWith("\r\n", offset) ? offset + 2 : text.startsWith("\n", offset) ? offset + 1 : offset;
    }

    /** Returns where the text goes on after the {@code @charset} at its very start, or 0 if it has none there. */
    public static int afterCharset(String text) {
        int end = text.startsWith("@charset") ? text.indexOf(';') : -1;
        return end < 0 ? 0 : afterLineEnd(text, end + 1);
    }

    private static @Nullable Kind kindOf(CssTokens tokens) {
        for (Kind kind : Kind.values()) if (tokens.is("@" + kind)) return kind;
        return null;
    }
}
