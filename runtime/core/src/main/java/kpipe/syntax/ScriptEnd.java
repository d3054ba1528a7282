package kpipe.syntax;

import kpipe.Internal;
import kpipe.syntax.ScriptTokens.Kind;
import kpipe.syntax.ScriptTokens.Position;

/** The end of a script that is put together from parts. It says what must go before the next part to keep both valid. */
@Internal
public final class ScriptEnd {
    /** The last part with code in it. It is read only if the next part might run into it. */
    private String code = "";

    /** The last part with more than white space. */
    private String last = "";

    private boolean endsLine = true;
    private boolean hasLineEndAfterCode = true;

    /** Takes the next part, and returns what must go before it: mostly nothing, or else a line end or a semicolon. */
    public String before(String part) {
        if (part.isEmpty()) return "";
        boolean startsLine = ScriptTokens.isLineEnd(part.stripLeading().isEmpty() ? lastOf(part) : part.charAt(0));
        String glue = !endsLine && !startsLine && !part.isBlank() && endsInComment(last) ? "\n" : "";
        ScriptTokens next = new ScriptTokens(part);
        boolean hasCode = next.nextCode();
        hasLineEndAfterCode |= !glue.isEmpty() || part.lastIndexOf('\n', next.start()) >= 0;
        if (hasCode && needsSemicolon(part, next)) glue += ";";
        endsLine = part.indexOf('\n', part.stripTrailing().length()) >= 0 || (endsLine && part.isBlank());
        if (!part.isBlank()) last = part;
        if (hasCode) {
            code = part;
            hasLineEndAfterCode = endsLine;
        }
        return glue;
    }

    private boolean needsSemicolon(String part, ScriptTokens first) {
        boolean continues = "([`+-/".indexOf(part.charAt(first.start())) >= 0;
        boolean startsStatement = continues || first.kind() != Kind.SIGN || first.is("!") || first.is("{");
        if (!startsStatement || (hasLineEndAfterCode && (!continues || first.is("++") || first.is("--")))) return false;
        ScriptTokens earlier = new ScriptTokens(code);
        int count = 0;
        int end = 0;
        for (; earlier.nextCode(); count++) end = earlier.end();
        boolean hasLineEnd = hasLineEndAfterCode || code.indexOf('\n', end) >= 0;
        boolean isOpen = earlier.position() == Position.OPERATOR
                ? continues || !hasLineEnd
                : earlier.position() == Position.LINE_END && !hasLineEnd;
        // A part that is one word, or that opens or closes brackets for others, is meant to run into its neighbour.
        return isOpen && (count > 1 || hasLineEnd) && earlier.isBalanced();
    }

    private static boolean endsInComment(String part) {
        if (part.indexOf("//", part.lastIndexOf('\n') + 1) < 0 && !part.startsWith("#!")) return false;
        ScriptTokens tokens = new ScriptTokens(part);
        boolean isComment = false;
        while (tokens.next()) isComment = tokens.kind() == Kind.COMMENT && !part.startsWith("/*", tokens.start());
        return isComment;
    }

    private static char lastOf(String text) {
        return text.charAt(text.length() - 1);
    }
}
