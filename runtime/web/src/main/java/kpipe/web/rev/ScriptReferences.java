package kpipe.web.rev;

import java.util.Set;
import kpipe.syntax.ScriptTokens;
import kpipe.web.rev.References.Start;
import org.unbescape.javascript.JavaScriptEscape;

/** Finds the strings of a script or of JSON that are URLs. The words before a string tell what it is for. */
final class ScriptReferences {
    private static final Set<String> LOADERS = Set.of("require", "requirejs", "define", "import", "paths");
    private static final int NOT_IN_CALL = Integer.MAX_VALUE;

    private final Fragment script;
    private final References found;
    private final ScriptTokens tokens;

    /** The two words before the present token, in this statement. */
    private String last = "";

    private String beforeLast = "";

    /** The depth of the call of a module loader whose arguments are being read. */
    private int loaderDepth = NOT_IN_CALL;

    private int workerDepth = NOT_IN_CALL;

    private ScriptReferences(Fragment script, References found) {
        this.script = script;
        this.found = found;
        this.tokens = new ScriptTokens(script.text);
    }

    static void search(Fragment script, References found) {
        new ScriptReferences(script, found).search();
    }

    private void search() {
        while (tokens.nextCode()) {
            switch (tokens.kind()) {
                case STRING, TEMPLATE -> string();
                case WORD -> word(tokens.text());
                default -> {
                    if (tokens.is(";") || tokens.is("=>")) endCalls();
                    if (tokens.is(")") && tokens.depth() <= loaderDepth) loaderDepth = NOT_IN_CALL;
                    if (tokens.is(")") && tokens.depth() <= workerDepth) workerDepth = NOT_IN_CALL;
                }
            }
        }
    }

    private void word(String word) {
        if (word.equals("function")) endCalls();
        else if (LOADERS.contains(word)) loaderDepth = tokens.depth();
        else if (word.equals("Workbox") || (word.equals("register") && last.equals("serviceWorker")))
            workerDepth = tokens.depth();
        beforeLast = last;
        last = word;
    }

    private void string() {
        Fragment value = script.part(tokens.start() + 1, tokens.valueEnd(), JavaScriptEscape::unescapeJavaScript);
        boolean isImport = last.equals("from") || last.equals("import");
        boolean followsValue = script.text.charAt(tokens.start()) == '}';
        Asset target = found.add(value, followsValue ? Start.ROOT : isImport ? Start.FILE : Start.FILE_OR_ROOT);
        if (target == null && isImport) target = found.add(value, Start.FILE_OR_ROOT);
        if (target == null) {
            found.searchEmbedded(value);
            boolean isPath = value.text.startsWith("./") || value.text.startsWith("../");
            if (isImport || isPath || tokens.depth() > loaderDepth)
                found.moduleNames.putIfAbsent(value.text, script.offsetOf(tokens.start()));
        } else if (tokens.depth() > workerDepth && Format.of(target) == Format.SCRIPT) {
            target.keepsName = true;
        }
        if (last.equals("addEventListener") && beforeLast.equals("self") && value.text.matches("install|fetch"))
            found.keepName();
        if (isImport && tokens.depth() <= loaderDepth) loaderDepth = NOT_IN_CALL;
        last = "";
    }

    private void endCalls() {
        loaderDepth = NOT_IN_CALL;
        workerDepth = NOT_IN_CALL;
        last = "";
    }
}
