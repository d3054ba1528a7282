package kpipe.host.advice;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;
import org.jspecify.annotations.Nullable;

/** Finds the block comments that a glob has made longer or shorter than they look, since Kotlin's comments nest. */
final class Comments {
    private static final String HELP = "start each line of the comment with // instead";

    private Comments() {}

    /** Returns an error for a comment that never ends or that a glob ends, and a warning for one that hides code. */
    static List<Problem> check(SyntaxTree tree, int source) {
        List<Problem> problems = new ArrayList<>();
        for (Node comment : tree.comments()) {
            Problem problem = comment.text().startsWith("/*") ? check(tree, source, comment) : null;
            if (problem != null) problems.add(problem);
        }
        return problems;
    }

    private static @Nullable Problem check(SyntaxTree tree, int source, Node comment) {
        String text = tree.text();
        Deque<Integer> open = new ArrayDeque<>();
        // The first glob that took the comment's own end, and that end.
        int glob = -1;
        int seemingEnd = -1;
        for (int at = comment.start(); at < comment.end() - 1; at++) {
            if (text.startsWith("/*", at)) {
                open.push(at++);
            } else if (text.startsWith("*/", at) && !open.isEmpty()) {
                int start = open.pop();
                if (glob < 0 && !open.isEmpty() && isInWord(text, start) && !isInWord(text, at)) {
                    glob = start;
                    seemingEnd = at;
                }
                at++;
            }
        }
        if (!open.isEmpty()) {
            int cause = glob >= 0 ? glob : open.getFirst();
            return cause == comment.start()
                    ? new Problem(true, "this comment is never closed", "end it with */", source, cause, cause + 2)
                    : new Problem(true, opens("the rest of the file"), HELP, source, cause, cause + 2);
        }
        int end = comment.end();
        if (isInWord(text, end - 2) && !tree.flaws().isEmpty() && isGlobEnd(text, end))
            return new Problem(true, "the */ in this glob ends the comment", HELP, source, end - 2, end);
        if (glob < 0 || text.substring(seemingEnd, end).matches("[*/\\s]*")) return null;
        long line = text.substring(0, end).lines().count();
        return new Problem(false, opens("everything up to line " + line), HELP, source, glob, glob + 2);
    }

    private static String opens(String hidden) {
        return "this /* opens a comment inside the comment, so " + hidden + " is commented out";
    }

    private static boolean isInWord(String text, int at) {
        return at > 0 && !Character.isWhitespace(text.charAt(at - 1));
    }

    private static boolean isGlobEnd(String text, int end) {
        return end < text.length()
                && "*/\"'".indexOf(text.charAt(end - 3)) >= 0
                && (text.charAt(end) == '*' || Character.isLetter(text.charAt(end)));
    }
}
