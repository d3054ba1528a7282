package kpipe.host.compile;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.glob.SlashPath;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.source.Diagnostic;
import kpipe.host.source.Problem;
import kpipe.host.source.ScriptFile;

/** Turns a problem from the compiler's process into a diagnostic, by filling in the paths. */
final class Wording {
    private static final Pattern PLACEHOLDER = Pattern.compile("Kpipe(Script|Import)(\\d{1,9})(\\.kts)?");

    private Wording() {}

    static Diagnostic of(Problem problem, ScriptGraph graph) {
        Diagnostic.Place place = problem.source() < 0
                ? null
                : graph.files().get(problem.source()).placeAt(problem.start(), problem.end() - problem.start());
        String help = problem.help();
        return new Diagnostic(
                problem.isError(),
                fill(problem.text(), problem, graph),
                place,
                help == null ? null : fill(help, problem, graph));
    }

    private static String fill(String text, Problem problem, ScriptGraph graph) {
        return PLACEHOLDER.matcher(text).replaceAll(match -> {
            int index = Integer.parseInt(match.group(2));
            if (index >= graph.files().size()) return match.group();
            ScriptFile file = graph.files().get(index);
            if (match.group(1).equals("Import"))
                return Matcher.quoteReplacement(graph.importArguments(Math.max(0, problem.source()), index));
            return Matcher.quoteReplacement(match.group(3) == null ? SlashPath.name(file.path()) : file.shown());
        });
    }
}
