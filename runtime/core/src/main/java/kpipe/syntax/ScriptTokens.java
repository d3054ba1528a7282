package kpipe.syntax;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import kpipe.Internal;

/**
 * Reads JavaScript token by token. It skips white space, and never fails.
 *
 * <p>It does not parse, but it follows the brackets closely enough to tell a block from an object, and so a regular
 * expression from a division. A string that is not closed ends with its line, so text in JSX cannot mislead it for long.
 */
@Internal
public final class ScriptTokens {
    public enum Kind {
        COMMENT,
        /** With its quotes. */
        STRING,
        /** One literal part of a template, with the backticks or braces around it. */
        TEMPLATE,
        REGEX,
        /** A name, keyword or number. */
        WORD,
        SIGN,
        END
    }

    /** What may come after a token. */
    public enum Position {
        /** A statement starts here. */
        STATEMENT,
        /** An operand must follow. */
        OPERAND,
        /** An expression is complete, and an operator would continue it. */
        OPERATOR,
        /** A statement is complete if a line ends here, whatever follows: after an arrow's body or a module's name. */
        LINE_END
    }

    /** An open bracket, and the position after the one that closes it. */
    private record Bracket(char sign, Position after, boolean holdsStatements) {}

    private record AwaitedBody(int depth, Position after) {}

    private static final Set<String> BEFORE_OPERAND =
            Set.of("return typeof instanceof in of new delete void throw case yield await extends default var let const"
                    .split(" "));
    private static final Set<String> BEFORE_STATEMENT = Set.of("else", "do", "try", "catch", "finally", "export");
    private static final Set<String> BEFORE_HEAD = Set.of("if", "while", "for", "with", "switch", "catch");
    private static final List<String> LONG_SIGNS =
            List.of("...", "??=", "||=", "&&=", "===", "!==", "=>", "??", "?.", "++", "--", "==", "!=", "<=", ">=");

    private final String text;
    private final Deque<Bracket> open = new ArrayDeque<>();
    private final Deque<AwaitedBody> bodies = new ArrayDeque<>();
    private Kind kind = Kind.SIGN;
    private int start;
    private int end;
    private Position position = Position.STATEMENT;
    private boolean balanced = true;

    /** The last token that was not a comment, if it was a sign or a word that is not a property's name. */
    private String last = "";

    private int lastEnd;
    private boolean startsStatement;
    private boolean asyncStartedStatement;
    private int openTernaries;

    public ScriptTokens(String text) {
        this.text = text;
    }

    /** Moves to the next token, and returns false if there is none. */
    public boolean next() {
        while (end < text.length() && isSpace(text.charAt(end))) end++;
        start = end;
        if (start == text.length()) {
            kind = Kind.END;
            return false;
        }
        if (comment()) return true;
        char first = text.charAt(end++);
        // A word cannot continue a complete expression, so a semicolon was left out before it.
        startsStatement = position == Position.STATEMENT
                || (position != Position.OPERAND && isWordPart(first) && hasLineEnd(lastEnd, start));
        String spelling = "";
        if (first == '"' || first == '\'') string(first);
        else if (first == '`' || (first == '}' && !open.isEmpty() && open.peek().sign() == '`')) template(first);
        else if (isWordPart(first)) spelling = word();
        else if (first != '/' || position == Position.OPERATOR || last.equals("<") || !regex()) spelling = sign(first);
        last = spelling;
        lastEnd = end;
        return true;
    }

    /** Moves to the next token that is not a comment, and returns false if there is none. */
    public boolean nextCode() {
        while (next()) if (kind != Kind.COMMENT) return true;
        return false;
    }

    public Kind kind() {
        return kind;
    }

    public int start() {
        return start;
    }

    public int end() {
        return end;
    }

    /** Where the contents of a string or of a template's part end. They start one character after the token does. */
    public int valueEnd() {
        if (kind == Kind.TEMPLATE && text.charAt(end - 1) == '{') return Math.max(start + 1, end - 2);
        char closer = kind == Kind.TEMPLATE ? '`' : text.charAt(start);
        return end - 1 > start && text.charAt(end - 1) == closer ? end - 1 : end;
    }

    public String text() {
        return text.substring(start, end);
    }

    /** Whether the token is this sign, or this word other than as the name of a property. */
    public boolean is(String spelling) {
        return (kind == Kind.SIGN || kind == Kind.WORD) && last.equals(spelling);
    }

    /** Whether the token is the first of a statement. */
    public boolean startsStatement() {
        return startsStatement;
    }

    /** How many brackets are open after the token. */
    public int depth() {
        return open.size();
    }

    /** What may come after the tokens so far. */
    public Position position() {
        return position;
    }

    /** Whether each bracket so far has been closed, and none too often. */
    public boolean isBalanced() {
        return balanced && open.isEmpty();
    }

    public static boolean isLineEnd(char c) {
        return c == '\n' || c == '\r' || c == '\u2028' || c == '\u2029';
    }

    private boolean comment() {
        char first = text.charAt(start);
        if (first == '/' && at(start + 1) == '*') {
            int close = text.indexOf("*/", start + 2);
            end = close < 0 ? text.length() : close + 2;
        } else if ((first == '/' && at(start + 1) == '/') || (start == 0 && text.startsWith("#!"))) {
            while (end < text.length() && !isLineEnd(text.charAt(end))) end++;
        } else return false;
        kind = Kind.COMMENT;
        return true;
    }

    private void string(char quote) {
        while (end < text.length() && at(end) != quote && at(end) != '\n')
            end += at(end) != '\\' ? 1 : text.startsWith("\r\n", end + 1) ? 3 : 2;
        end = Math.min(at(end) == quote ? end + 1 : end, text.length());
        kind = Kind.STRING;
        position = last.equals("from") || last.equals("import") ? Position.LINE_END : Position.OPERATOR;
    }

    private void template(char first) {
        if (first == '}') open.pop();
        while (end < text.length() && at(end) != '`' && !(at(end) == '$' && at(end + 1) == '{'))
            end += at(end) == '\\' ? 2 : 1;
        boolean continues = at(end) == '$';
        end = Math.min(end + (continues ? 2 : 1), text.length());
        if (continues) open.push(new Bracket('`', Position.OPERATOR, false));
        kind = Kind.TEMPLATE;
        position = continues ? Position.OPERAND : Position.OPERATOR;
    }

    /** Returns false, and moves nothing, if the line has no slash to close one. */
    private boolean regex() {
        boolean inClass = false;
        for (int i = end; i < text.length() && !isLineEnd(at(i)); i++) {
            if (at(i) == '\\') i++;
            else if (at(i) == '[' || at(i) == ']') inClass = at(i) == '[';
            else if (at(i) == '/' && !inClass) {
                end = i + 1;
                while (isWordPart(at(end))) end++;
                kind = Kind.REGEX;
                position = Position.OPERATOR;
                return true;
            }
        }
        return false;
    }

    private String word() {
        boolean number = Character.isDigit(at(start));
        while (isWordPart(at(end)) || (number && at(end) == '.')) end++;
        kind = Kind.WORD;
        String word = number || last.equals(".") || last.equals("?.") ? "" : text();
        if (word.equals("async")) asyncStartedStatement = startsStatement;
        if (word.equals("function") || word.equals("class")) {
            boolean declares = last.equals("async") ? asyncStartedStatement : startsStatement || last.equals("default");
            bodies.push(new AwaitedBody(open.size(), declares ? Position.STATEMENT : Position.OPERATOR));
        }
        if (BEFORE_STATEMENT.contains(word)) position = Position.STATEMENT;
        else position = BEFORE_OPERAND.contains(word) ? Position.OPERAND : Position.OPERATOR;
        return word;
    }

    private String sign(char first) {
        kind = Kind.SIGN;
        if (".?|&=!+-<>".indexOf(first) >= 0 && ".?|&=+->".indexOf(at(end)) >= 0) {
            for (String sign : LONG_SIGNS) {
                if (!text.startsWith(sign, start) || (sign.equals("?.") && Character.isDigit(at(start + 2)))) continue;
                end = start + sign.length();
                if (!sign.equals("++") && !sign.equals("--")) position = Position.OPERAND;
                return sign;
            }
        }
        switch (first) {
            case '(' -> push('(', BEFORE_HEAD.contains(last) ? Position.STATEMENT : Position.OPERATOR, false);
            case '[' -> push('[', Position.OPERATOR, false);
            case '{' -> openBrace();
            case ')', ']', '}' -> close();
            case ';' -> position = inStatements() ? Position.STATEMENT : Position.OPERAND;
            case ':' -> colon();
            default -> position = Position.OPERAND;
        }
        if (first == '?') openTernaries++;
        return text();
    }

    private void openBrace() {
        if (last.equals("=>")) push('{', Position.LINE_END, true);
        else if (!bodies.isEmpty() && bodies.peek().depth() == open.size())
            push('{', bodies.pop().after(), true);
        else if (position == Position.OPERAND) push('{', Position.OPERATOR, false);
        else push('{', Position.STATEMENT, true);
    }

    private void push(char sign, Position after, boolean holdsStatements) {
        open.push(new Bracket(sign, after, holdsStatements));
        position = holdsStatements ? Position.STATEMENT : Position.OPERAND;
    }

    private void close() {
        balanced &= !open.isEmpty();
        position = open.isEmpty() ? Position.OPERATOR : open.pop().after();
        while (!bodies.isEmpty() && bodies.peek().depth() > open.size()) bodies.pop();
    }

    /** A colon ends a label or a case, unless it belongs to a conditional or to a key of an object. */
    private void colon() {
        if (last.equals("function") || last.equals("class")) bodies.pop();
        position = openTernaries == 0 && inStatements() ? Position.STATEMENT : Position.OPERAND;
        if (openTernaries > 0) openTernaries--;
    }

    private boolean inStatements() {
        return open.isEmpty() || open.peek().holdsStatements();
    }

    private boolean hasLineEnd(int from, int to) {
        for (int i = from; i < to; i++) if (isLineEnd(text.charAt(i))) return true;
        return false;
    }

    private char at(int index) {
        return index < text.length() ? text.charAt(index) : '\0';
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || (c >= 0x80 && (c == '\uFEFF' || Character.isSpaceChar(c)));
    }

    private static boolean isWordPart(char c) {
        if (c >= 0x80) return !isSpace(c);
        return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || "_$#\\".indexOf(c) >= 0;
    }
}
