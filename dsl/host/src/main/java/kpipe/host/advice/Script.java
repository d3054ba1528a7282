package kpipe.host.advice;

import java.util.List;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;

/**
 * A script that has errors.
 *
 * @param code the text with blanks for comments, and with underscores for the letters of strings
 * @param all every script of the compilation
 */
record Script(SyntaxTree tree, String code, boolean isModule, List<SyntaxTree> all) {
    static Script of(List<SyntaxTree> all, int source) {
        SyntaxTree tree = all.get(source);
        char[] code = tree.text().toCharArray();
        for (Node comment : tree.comments()) cover(code, comment.start(), comment.end(), ' ');
        for (Node letters : tree.root().find("REGULAR_STRING_PART")) cover(code, letters.start(), letters.end(), '_');
        for (Node quoted : tree.root().find("CHARACTER_LITERAL"))
            cover(code, quoted.start() + 1, quoted.end() - 1, '_');
        return new Script(tree, new String(code), source < all.size() - 1, all);
    }

    private static void cover(char[] code, int start, int end, char with) {
        for (int i = start; i < end; i++) if (code[i] != '\n') code[i] = with;
    }
}
