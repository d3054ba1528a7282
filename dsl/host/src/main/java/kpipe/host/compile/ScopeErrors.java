package kpipe.host.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;
import kpipe.message.NearMatch;
import org.jspecify.annotations.Nullable;

/** Explains the errors that come from which script sees which name. */
final class ScopeErrors {
    private final CompileRequest request;
    private final List<SyntaxTree> trees;

    ScopeErrors(CompileRequest request, List<SyntaxTree> trees) {
        this.request = request;
        this.trees = trees;
    }

    /** Returns the misuses of aliases, which are known before the compiler runs. */
    List<Problem> ofAliases() {
        List<Problem> errors = new ArrayList<>();
        for (int source = 0; source < trees.size(); source++) {
            for (ScriptGraph.Import each : importsOf(source)) {
                String alias = each.alias();
                if (alias != null) checkAlias(source, alias, each.index(), errors);
            }
        }
        return errors;
    }

    /** Returns the compiler's error in kpipe's words, or null if scopes are not its cause. */
    @Nullable
    Problem explain(Problem error) {
        if (error.source() < 0) return null;
        boolean isUnresolved = error.text().startsWith("Unresolved reference");
        Problem ambiguity = isUnresolved || isAmbiguity(error) ? ambiguity(error) : null;
        if (ambiguity != null || !isUnresolved) return ambiguity;
        String name = nameAt(error);
        for (ScriptGraph.Import each : importsOf(error.source())) {
            String alias = each.alias();
            if (alias == null) continue;
            String module = Problem.pathOf(each.index());
            if (alias.equals(name))
                return error.saying(
                        "'" + alias + "' is the alias of " + module + ", and no value",
                        "name one of its declarations, as in " + alias + ".name");
            Node declaration = trees.get(each.index()).declarations().get(name);
            if (declaration != null)
                return error.saying(
                        "'" + name + "' is declared in " + module + ", which is imported as '" + alias + "'",
                        isExtension(declaration)
                                ? "below the @file lines, add: import " + alias + "." + name
                                : "write " + alias + "." + name);
        }
        return missingImport(error);
    }

    /** Returns the error for a name that only a script which is not imported declares, or null for any other. */
    @Nullable
    Problem missingImport(Problem error) {
        int owner = error.source() < 0 ? -1 : strangerThatDeclares(error.source(), nameAt(error));
        if (owner < 0) return null;
        return error.saying(
                "'" + nameAt(error) + "' is declared in " + Problem.pathOf(owner) + ", which "
                        + Problem.pathOf(error.source()) + " does not import",
                request.below(owner).contains(error.source())
                        ? "pass it as an argument, or move it into a module that both import"
                        : "add @file:Import(" + Problem.importOf(owner) + ")");
    }

    /** Returns whether these errors might vanish if all scripts shared one scope, as they did in release 0.1.0. */
    boolean mayCompileUnscoped(List<Problem> errors) {
        if (trees.size() == 1) return false;
        for (CompileRequest.Source source : request.sources())
            if (source.imports().stream().anyMatch(each -> each.alias() != null)) return false;
        if (trees.stream().anyMatch(tree -> !Scopes.writtenPackage(tree).isEmpty())) return true;
        for (Problem error : errors) {
            if (error.source() < 0 || isAmbiguity(error)) return true;
            for (Node name : trees.get(error.source()).root().find("REFERENCE_EXPRESSION"))
                if (strangerThatDeclares(error.source(), name.name()) >= 0) return true;
        }
        return false;
    }

    private void checkAlias(int source, String alias, int module, List<Problem> errors) {
        Node own = trees.get(source).declarations().get(alias);
        if (own != null && !own.is("FUN")) {
            Node name = Objects.requireNonNullElse(own.child("IDENTIFIER"), own);
            String text = "'" + alias + "' is already the alias of " + Problem.pathOf(module);
            errors.add(new Problem(true, text, "rename one of the two", source, name.start(), name.end()));
            return;
        }
        Set<String> names = trees.get(module).declarations().keySet();
        for (Aliases.Use use : Aliases.uses(trees.get(source), alias)) {
            String name = use.member().name();
            // An alias such as "java" or "io" may also start the name of a package, and only the compiler can tell.
            boolean mayBePackage = use.member().is("REFERENCE_EXPRESSION")
                    && use.whole().parent().is("DOT_QUALIFIED_EXPRESSION", "USER_TYPE", "IMPORT_DIRECTIVE");
            if (names.contains(name) || mayBePackage) continue;
            String text = Problem.pathOf(module) + " declares no '" + name + "'";
            int start = use.member().start();
            errors.add(new Problem(true, text, NearMatch.help(name, names), source, start, start + name.length()));
        }
    }

    private @Nullable Problem ambiguity(Problem error) {
        String name = nameAt(error);
        List<Integer> owners = new ArrayList<>();
        for (ScriptGraph.Import each : importsOf(error.source()))
            if (each.alias() == null && offers(each.index(), name)) owners.add(each.index());
        if (owners.size() < 2) return null;
        boolean isExtension = isExtension(
                Objects.requireNonNull(trees.get(owners.get(1)).declarations().get(name)));
        return error.saying(
                "'" + name + "' is declared in both " + Problem.pathOf(owners.get(0)) + " and "
                        + Problem.pathOf(owners.get(1)),
                "give one an alias, as in @file:Import(" + Problem.importOf(owners.get(1))
                        + ", alias = \"b\"), and "
                        + (isExtension ? "add: import b." + name + " as newName" : "write b." + name));
    }

    /** Returns a script that declares a name which neither this script nor its imports declare, or -1. */
    private int strangerThatDeclares(int source, String name) {
        if (trees.get(source).declarations().containsKey(name)) return -1;
        for (ScriptGraph.Import each : importsOf(source)) if (offers(each.index(), name)) return -1;
        for (int other : request.below(source)) if (offers(other, name)) return other;
        for (int other = 0; other < trees.size(); other++) if (offers(other, name)) return other;
        return -1;
    }

    private boolean offers(int module, String name) {
        return trees.get(module).offers(name);
    }

    private static boolean isAmbiguity(Problem error) {
        return error.text().toLowerCase(Locale.ROOT).contains("ambigu");
    }

    private static boolean isExtension(Node declaration) {
        return declaration.is("FUN", "PROPERTY") && declaration.child("DOT") != null;
    }

    private String nameAt(Problem error) {
        return trees.get(error.source()).at(error.start()).name();
    }

    private List<ScriptGraph.Import> importsOf(int source) {
        return request.sources().get(source).imports();
    }
}
