package kpipe.host.compile;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;

/**
 * Gives each script a scope of its own. Kotlin puts all scripts of a compilation into one package, so each module is
 * moved into a package for itself, and each script gets a star import for each module that it imports. Kotlin's own
 * order then does the rest: a script's declarations, its star imports, and last the default imports.
 */
final class Scopes {
    private static final String PACKAGE = "kpipemodule";

    private final CompileRequest request;
    private final List<SyntaxTree> trees;
    private final List<EditedText> texts = new ArrayList<>();

    Scopes(CompileRequest request, List<SyntaxTree> trees) {
        this.request = request;
        this.trees = trees;
        for (int i = 0; i < trees.size(); i++) texts.add(rewrite(i));
    }

    /**
     * Returns what to hand to the compiler. Each script gets the instances of all modules below it, since a type alias
     * can lead it to a class that needs one.
     */
    CompileRequest scoped() {
        List<CompileRequest.Source> sources = new ArrayList<>();
        for (int i = 0; i < trees.size(); i++) {
            List<ScriptGraph.Import> below = new ArrayList<>();
            for (int module : request.below(i)) below.add(new ScriptGraph.Import(module, null));
            sources.add(new CompileRequest.Source(texts.get(i).text(), below));
        }
        return new CompileRequest(request.isTest(), sources);
    }

    /** Returns a problem of the scoped texts as one of the written texts. */
    Problem asWritten(Problem problem) {
        Problem plain = problem.saying(problem.text().replaceAll(PACKAGE + "\\d+[._]", ""), problem.help());
        if (problem.source() < 0) return plain;
        EditedText text = texts.get(problem.source());
        return plain.at(text.originalOffset(problem.start()), text.originalOffset(problem.end()));
    }

    /** Returns the package that a script names for itself, or an empty text. */
    static String writtenPackage(SyntaxTree tree) {
        Node directive = tree.root().child("PACKAGE_DIRECTIVE");
        Node name = directive == null ? null : directive.child("DOT_QUALIFIED_EXPRESSION", "REFERENCE_EXPRESSION");
        return name == null ? "" : name.text();
    }

    /** The main script stays where it is, and so does a module that names a package which it shares with none. */
    private String packageOf(int index) {
        String written = writtenPackage(trees.get(index));
        long users = trees.stream()
                .filter(tree -> writtenPackage(tree).equals(written))
                .count();
        return index == trees.size() - 1 || (!written.isEmpty() && users == 1) ? written : PACKAGE + index;
    }

    private EditedText rewrite(int index) {
        SyntaxTree tree = trees.get(index);
        EditedText text = new EditedText(tree.text());
        Set<String> imports = new LinkedHashSet<>();
        for (ScriptGraph.Import each : request.sources().get(index).imports()) {
            String alias = each.alias();
            if (alias == null) importAll(tree, each.index(), imports);
            else for (Aliases.Use use : Aliases.uses(tree, alias)) qualify(use, each.index(), text, imports);
        }
        dropRepeatedDefaults(tree, text);
        StringBuilder header = new StringBuilder();
        if (!packageOf(index).isEmpty())
            header.append("package ").append(packageOf(index)).append(';');
        for (String each : imports) header.append("import ").append(each).append(';');
        if (!header.isEmpty()) putHeader(tree, text, header.toString());
        return text;
    }

    /** A default import of a single name outranks a star import, so a module's declaration of that name needs its own. */
    private void importAll(SyntaxTree tree, int module, Set<String> imports) {
        imports.add(packageOf(module) + ".*");
        for (String builtIn : KotlinCompilerKt.defaultImportsOf(request.isTest())) {
            String name = builtIn.substring(builtIn.lastIndexOf('.') + 1);
            if (!trees.get(module).offers(name) || tree.declarations().containsKey(name)) continue;
            List<Node> uses = tree.root().find("REFERENCE_EXPRESSION").stream()
                    .filter(use -> use.name().equals(name))
                    .toList();
            boolean isImported = uses.stream()
                    .flatMap(use -> use.ancestors().stream())
                    .anyMatch(node -> node.is("IMPORT_DIRECTIVE"));
            if (!uses.isEmpty() && !isImported) imports.add(packageOf(module) + "." + name);
        }
    }

    /** A package cannot stand before {@code ::}, so a function that is referred to is imported under a new name. */
    private void qualify(Aliases.Use use, int module, EditedText text, Set<String> imports) {
        String name = use.member().name();
        if (!trees.get(module).declarations().containsKey(name)) return;
        if (use.whole().is("CALLABLE_REFERENCE_EXPRESSION")) {
            // The compiler keeps the backticks of an import's new name, so that name must need none.
            String plain = Pattern.compile("\\W")
                    .matcher(name)
                    .replaceAll(odd -> "_" + odd.group().codePointAt(0));
            String imported = PACKAGE + module + "_" + plain;
            imports.add(packageOf(module) + ".`" + name + "` as " + imported);
            text.replace(use.alias().start(), use.member().end(), "::" + imported);
        } else {
            text.replace(use.alias().start(), use.alias().end(), packageOf(module));
        }
    }

    /**
     * Writing a default import again would rank it above the others. The forbidden {@code forEach} of {@code
     * kotlinx.coroutines.flow} would then hide kpipe's.
     */
    private void dropRepeatedDefaults(SyntaxTree tree, EditedText text) {
        List<String> defaults = KotlinCompilerKt.defaultImportsOf(request.isTest());
        for (Node directive : tree.root().find("IMPORT_DIRECTIVE")) {
            Node path = directive.child("DOT_QUALIFIED_EXPRESSION");
            if (path != null && directive.child("MUL") != null && defaults.contains(path.text() + ".*"))
                text.replace(directive.start(), directive.end(), "");
        }
    }

    private static void putHeader(SyntaxTree tree, EditedText text, String header) {
        for (Node part : tree.root().children()) {
            if (part.is("FILE_ANNOTATION_LIST", "SEMICOLON") || part.start() == part.end()) continue;
            Node first = part;
            while (!first.children().isEmpty()) first = first.children().get(0);
            text.replace(first.start(), part.is("PACKAGE_DIRECTIVE") ? part.end() : first.start(), header);
            return;
        }
        text.replace(tree.text().length(), tree.text().length(), "\n" + header);
    }
}
