package kpipe.host.advice;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;
import kpipe.message.NearMatch;
import org.jspecify.annotations.Nullable;

/** Explains the mistakes of {@link Habits} that concern a name: one that is misspelt, misplaced or from gulp. */
final class Names {
    private static final Pattern RECEIVER = Pattern.compile("on receiver of type '(.*)'");
    private static final List<String> PACKAGES =
            List.of("java.io", "java.time", "java.time.format", "java.nio.file", "java.security", "java.util");
    private static final List<String> OTHERS =
            List.of("println", "listOf", "mapOf", "pipeline", "moduleDir", "Task", "FileFlow", "String", "Boolean");

    private Names() {}

    /** Returns the top-level names of all scripts, and the local names of this one. */
    static Set<String> declared(Script script) {
        Set<String> names = new LinkedHashSet<>();
        for (Node local : script.tree().root().find("PROPERTY", "VALUE_PARAMETER")) names.add(local.name());
        for (SyntaxTree tree : script.all()) names.addAll(tree.declarations().keySet());
        return names;
    }

    static @Nullable Problem pipedStep(Mistake mistake) {
        String name = mistake.group(1);
        if (mistake.error().start() > mistake.match().end(1)
                || declared(mistake.script()).contains(name)) return null;
        Problem explained;
        if (Api.functions(true).contains(name)) {
            String arguments =
                    mistake.group(2).isEmpty() ? "(...)" : mistake.group(2).replace('\'', '"');
            explained =
                    mistake.says("kpipe's steps are called on the flow, with no pipe", "write ." + name + arguments);
        } else {
            if (!mistake.error().text().startsWith("Unresolved reference '" + name + "'")) return null;
            explained = unknownStep(mistake, name);
        }
        return explained.at(mistake.match().start(), mistake.match().end(1));
    }

    static @Nullable Problem stepWithoutFlow(Mistake mistake) {
        String name = mistake.group(0);
        if (!Api.functions(true).contains(name)) return null;
        return mistake.says(
                "'" + name + "' is a step, and needs a flow before it", "write src(\"...\")." + name + "(...)");
    }

    static @Nullable Problem unknownArgument(Mistake mistake) {
        Node call = mistake.inside("CALL_EXPRESSION", "ANNOTATION_ENTRY");
        if (call == null) return null;
        String function = call.is("CALL_EXPRESSION")
                ? call.name()
                : call.find("IDENTIFIER").get(0).name();
        Set<String> known = new LinkedHashSet<>();
        for (SyntaxTree tree : mistake.script().all()) {
            for (Node own : tree.statements()) {
                Node list = own.name().equals(function) ? own.child("VALUE_PARAMETER_LIST") : null;
                if (list != null) for (Node each : list.children()) known.add(each.name());
            }
        }
        known.remove("");
        known.addAll(function.equals("Task") ? List.of("description", "name", "cache") : Api.parameters(function));
        String name = mistake.group(0);
        String help = NearMatch.help(name, known);
        if (help == null && !Api.parameters(function).isEmpty()) help = Counterparts.ofArgument(name);
        if (help == null && !known.isEmpty()) help = "it takes " + String.join(", ", known);
        return mistake.says("'" + function + "' has no argument '" + name + "'", help);
    }

    static @Nullable Problem unknown(Mistake mistake) {
        String name = mistake.group(0);
        if (!mistake.error().text().startsWith("Unresolved reference '" + name + "'")) return null;
        Matcher receiver = RECEIVER.matcher(mistake.error().text());
        String type = receiver.find() ? receiver.group(1) : null;
        if (type != null && type.startsWith("Flow<PipeFile")) return unknownStep(mistake, name);
        String help = type == null ? forName(name, mistake.script()) : Counterparts.ofMember(name);
        if ("Data".equals(type)) help = "write [\"" + name + "\"], and then .text, .number, .boolean, .list or .map";
        if (help == null && type != null && type.startsWith("PipeFile")) help = NearMatch.help(name, Api.fileMembers());
        if (help == null) return null;
        return mistake.says(type == null ? "there is no '" + name + "'" : type + " has no '" + name + "'", help);
    }

    private static Problem unknownStep(Mistake mistake, String name) {
        String help = Counterparts.ofName(name);
        Set<String> steps = Api.functions(true);
        if (help == null) help = NearMatch.help(name, steps);
        if (help == null) help = nearOther(name, declared(mistake.script()));
        String plugin = name.replaceFirst("^gulp_?", "").replaceAll("(?<=[a-z])(?=[A-Z])", "-");
        return mistake.says(
                "there is no step '" + name + "'",
                help != null
                        ? help
                        : "if it is a gulp plugin, name its package, as in .gulp(\"gulp-"
                                + plugin.toLowerCase(Locale.ROOT) + "\")");
    }

    private static @Nullable String forName(String name, Script script) {
        for (String each : PACKAGES) {
            if (ClassLoader.getPlatformClassLoader().getResource(each.replace('.', '/') + "/" + name + ".class")
                    != null) return "below any @file lines, add: import " + each + "." + name;
        }
        if (name.equals("it")) return null;
        Set<String> known = declared(script);
        known.addAll(Api.functions(false));
        known.addAll(OTHERS);
        String counterpart = Counterparts.ofName(name);
        return counterpart != null ? counterpart : nearOther(name, known);
    }

    /** A name that is declared elsewhere is no suggestion for itself, and a very short one is near to too many. */
    private static @Nullable String nearOther(String name, Set<String> known) {
        known.remove(name);
        return name.length() < 3 ? null : NearMatch.help(name, known);
    }
}
