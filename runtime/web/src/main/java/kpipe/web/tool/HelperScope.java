package kpipe.web.tool;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.Splice;
import kpipe.syntax.ScriptTokens;
import kpipe.web.tool.Declaration.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the helpers and temporaries that esbuild declares at the top of a classic script from becoming globals, which
 * those of the next script would replace. The script goes into a block that declares them. Its own globals are declared
 * before the block and assigned inside it:
 *
 * <pre>{@code
 * var f; let C; { let __helper; f = function () {}; __helper = ...; C = class C {}; }
 * }</pre>
 */
final class HelperScope {
    private final PipeFile lowered;
    private final String code;
    private final List<Declaration> declarations;
    private final Set<String> helpers = new LinkedHashSet<>();

    private HelperScope(PipeFile lowered, String code, List<Declaration> declarations) {
        this.lowered = lowered;
        this.code = code;
        this.declarations = declarations;
    }

    /** Takes a script and what esbuild made of it without minifying. Returns the latter itself if it has no helpers. */
    static PipeFile enclose(PipeFile original, PipeFile lowered, Transform transform) throws InterruptedException {
        String code = lowered.text();
        if (code.indexOf('_') < 0 || isModule(lowered)) return lowered;
        HelperScope scope = new HelperScope(lowered, code, Declaration.atTopOf(code));
        scope.findHelpers(original.text());
        return scope.helpers.isEmpty() ? lowered : scope.enclosed(transform.accepts("let a"));
    }

    static boolean isModule(PipeFile script) {
        if (script.getExtension().matches("[mc][jt]s")) return true;
        ScriptTokens tokens = new ScriptTokens(script.text());
        for (boolean afterImport = false; tokens.nextCode(); afterImport = tokens.is("import") && tokens.depth() == 0)
            if (afterImport ? !tokens.is("(") : tokens.is("export") && tokens.depth() == 0) return true;
        return false;
    }

    /** Each name that esbuild makes up has an underscore. It renames a local variable that is in the way of one. */
    private void findHelpers(String source) {
        for (Declaration declaration : declarations)
            for (String name : declaration.names()) if (name.matches("[\\w$]*_[\\w$]*")) helpers.add(name);
        if (helpers.isEmpty()) return;
        Set<String> local = new HashSet<>();
        ScriptTokens tokens = new ScriptTokens(source);
        while (tokens.nextCode()) {
            String word = tokens.kind() == ScriptTokens.Kind.WORD ? tokens.text() : "";
            if (!helpers.contains(word) || !tokens.is(word)) continue;
            if (tokens.depth() > 0 && word.matches("_[a-z]|__\\w+")) local.add(word);
            else helpers.remove(word);
        }
        if (local.isEmpty()) return;
        for (Declaration own : Declaration.atTopOf(source)) own.names().forEach(helpers::remove);
    }

    private PipeFile enclosed(boolean hasLet) {
        List<String> variables = new ArrayList<>();
        List<String> lexicals = new ArrayList<>();
        List<Declaration> changed = new ArrayList<>();
        for (Declaration each : declarations) {
            // A variable is global from inside a block too.
            if (each.kind() == Kind.VAR && each.names().stream().noneMatch(helpers::contains)) continue;
            changed.add(each);
            for (String name : each.names())
                if (!helpers.contains(name)) (each.kind().isLexical() ? lexicals : variables).add(name);
        }
        StringBuilder opening = new StringBuilder(declare("var", variables) + declare("let", lexicals));
        // Before ES2015, only a catch clause has a scope of its own without being a function.
        if (hasLet) opening.append("{\n").append(declare("let", List.copyOf(helpers)));
        else for (String helper : helpers) opening.append("try { throw void 0; } catch (" + helper + ") {\n");
        Pieces out = new Pieces();
        int start = afterDirectives();
        out.copy(0, start);
        out.add(opening.toString());
        // Functions exist before the first statement runs.
        for (Declaration each : changed) if (each.kind() == Kind.FUNCTION) assignFunction(each, out);
        int done = start;
        for (Declaration each : changed) {
            out.copy(done, each.start());
            if (each.kind() != Kind.FUNCTION) assign(each, out);
            done = each.end();
        }
        out.copy(done, code.length());
        out.add("}".repeat(hasLet ? 1 : helpers.size()) + "\n");
        return out.finish();
    }

    /** The function takes its name from the assignment, and inside it that name still means the global. */
    private void assignFunction(Declaration function, Pieces out) {
        String name = function.names().get(0);
        out.add(name + " = ");
        out.copy(function.start(), function.namesStart());
        out.copy(function.namesStart() + name.length(), function.end());
        out.add(";\n");
    }

    private void assign(Declaration declaration, Pieces out) {
        if (declaration.kind() == Kind.CLASS) {
            out.add(declaration.names().get(0) + " = ");
            out.copy(declaration.start(), declaration.end());
            out.add(";");
        } else if (code.lastIndexOf('=', declaration.end() - 1) > declaration.start()) {
            boolean looksLikeBlock = code.charAt(declaration.namesStart()) == '{';
            out.add(looksLikeBlock ? "(" : "");
            out.copy(declaration.namesStart(), declaration.end() - 1);
            out.add(looksLikeBlock ? ");" : ";");
        }
    }

    /** Returns where the first statement starts that is not a directive such as "use strict". */
    private int afterDirectives() {
        ScriptTokens tokens = new ScriptTokens(code);
        while (tokens.nextCode()) {
            int start = tokens.start();
            if (tokens.kind() != ScriptTokens.Kind.STRING || !tokens.nextCode() || !tokens.is(";")) return start;
        }
        return code.length();
    }

    private static String declare(String keyword, List<String> names) {
        return names.isEmpty() ? "" : keyword + " " + String.join(", ", names) + ";\n";
    }

    /** Puts pieces of the code together, with their map. Unlike {@link TextChanges}, it can go back in the code. */
    private final class Pieces {
        private final StringBuilder text = new StringBuilder();
        private final Splice splice = new Splice();
        private Splice.@Nullable Input input;
        private int offset;

        void add(String inserted) {
            text.append(inserted);
            splice.insert(inserted);
        }

        void copy(int from, int to) {
            text.append(code, from, to);
            SourceMap map = lowered.getSourceMap();
            if (map == null) return;
            if (input == null || from < offset) input = splice.from(code, map);
            input.replaceTo(from, "");
            input.copyTo(to);
            offset = to;
        }

        PipeFile finish() {
            return lowered.withText(text.toString()).withSourceMap(input == null ? null : splice.map());
        }
    }
}
