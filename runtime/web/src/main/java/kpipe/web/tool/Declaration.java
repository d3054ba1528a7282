package kpipe.web.tool;

import java.util.ArrayList;
import java.util.List;
import kpipe.syntax.ScriptTokens;

/**
 * A statement at the top level of a script that declares names. Its offsets can be trusted only in esbuild's output,
 * where no semicolon is left out.
 *
 * @param namesStart where the first name or pattern starts
 */
record Declaration(Kind kind, int start, int namesStart, int end, List<String> names) {
    enum Kind {
        VAR,
        LET_OR_CONST,
        FUNCTION,
        CLASS;

        boolean isLexical() {
            return this == LET_OR_CONST || this == CLASS;
        }
    }

    static List<Declaration> atTopOf(String code) {
        List<Declaration> found = new ArrayList<>();
        ScriptTokens tokens = new ScriptTokens(code);
        // After "if (a)", "else" or a label, a statement is part of another.
        boolean standsAlone = true;
        while (tokens.nextCode()) {
            int start = tokens.start();
            if (standsAlone && tokens.depth() == 0 && tokens.startsStatement()) {
                if (tokens.is("async")) tokens.nextCode();
                if (tokens.is("var")) found.add(variables(Kind.VAR, start, tokens));
                else if (tokens.is("let") || tokens.is("const")) found.add(variables(Kind.LET_OR_CONST, start, tokens));
                else if (tokens.is("function")) found.add(withBody(Kind.FUNCTION, start, tokens));
                else if (tokens.is("class")) found.add(withBody(Kind.CLASS, start, tokens));
            }
            standsAlone = tokens.is(";") || tokens.is("}");
        }
        return found;
    }

    private static Declaration withBody(Kind kind, int start, ScriptTokens tokens) {
        tokens.nextCode();
        if (tokens.is("*")) tokens.nextCode();
        int nameStart = tokens.start();
        String name = tokens.text();
        boolean more = true;
        while (more && !(tokens.is("}") && tokens.depth() == 0 && tokens.position() == ScriptTokens.Position.STATEMENT))
            more = tokens.nextCode();
        return new Declaration(kind, start, nameStart, tokens.end(), List.of(name));
    }

    /** A word is a declared name unless it is a key, or lies in a computed key or an initial or default value. */
    private static Declaration variables(Kind kind, int start, ScriptTokens tokens) {
        List<String> names = new ArrayList<>();
        int namesStart = -1;
        int valueDepth = -1;
        String word = "";
        // For each open bracket of the pattern, whether it is a brace; and whether a key may come next.
        StringBuilder brackets = new StringBuilder();
        boolean atKey = false;
        while (tokens.nextCode()) {
            if (namesStart < 0) namesStart = tokens.start();
            if (!word.isEmpty() && !tokens.is(":")) names.add(word);
            word = "";
            int depth = tokens.depth();
            if (depth == 0 && tokens.is(";")) break;
            if (valueDepth >= 0 && (depth < valueDepth || (depth == valueDepth && tokens.is(",")))) valueDepth = -1;
            if (valueDepth >= 0) continue;
            if (tokens.is("=") || (tokens.is("[") && atKey)) valueDepth = tokens.is("=") ? depth : Integer.MAX_VALUE;
            else if (tokens.is("{") || tokens.is("[")) brackets.append(tokens.text());
            else if (tokens.kind() == ScriptTokens.Kind.WORD) word = tokens.text();
            if (valueDepth == Integer.MAX_VALUE) {
                while (tokens.depth() >= depth) if (!tokens.nextCode()) break;
                valueDepth = -1;
            }
            brackets.setLength(Math.min(brackets.length(), tokens.depth()));
            atKey = (tokens.is("{") || tokens.is(",")) && brackets.toString().endsWith("{");
        }
        return new Declaration(kind, start, namesStart, tokens.end(), names);
    }
}
