package kpipe.host.compile;

import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.host.source.Diagnostic;
import org.jspecify.annotations.Nullable;

/** Words the help for the mistakes that newcomers often make in a script. */
@Internal
public final class Advice {
    private static final Pattern COMPOSES = Pattern.compile("\\b(series|parallel|needs)\\(");
    private static final String REFER = "name a function with ::, as in series(::a, ::b), and a task with named(\"c\")";

    private Advice() {}

    /** Shows how a module declares a task, by a call of {@code pipeline.task} with this argument. */
    public static String declareInModule(String argument) {
        return "a module has no pipeline of its own; take one and let pipeline.kts hand it in:\n"
                + "fun addTasks(pipeline: Pipeline) = pipeline.task(" + argument + ")";
    }

    static @Nullable String on(String error, boolean inModule, Diagnostic.@Nullable Place place) {
        if (inModule && error.startsWith("Unresolved reference 'pipeline'"))
            return declareInModule("\"name\"") + " { ... }";
        if (error.startsWith("Suspend function") && error.contains("can only be called"))
            return isArgumentOfPlan(place) ? null : "declare the function that calls it as 'suspend fun'";
        if (!error.startsWith("None of the following candidates")) return null;
        if (error.contains("(vararg tasks: Function<*>)")) return REFER;
        return error.contains("No value passed for parameter 'task'")
                ? "give the task by name, as in watch(\"src/**\", task = ::build)"
                : null;
    }

    /**
     * Returns whether a call stands where a plan wants a reference. The error of the outer call then has the right
     * help.
     */
    private static boolean isArgumentOfPlan(Diagnostic.@Nullable Place place) {
        if (place == null) return false;
        String before =
                place.lineText().substring(0, Math.min(place.lineText().length(), Math.max(0, place.column() - 1)));
        int block = before.lastIndexOf('{') + 1;
        return COMPOSES.matcher(before.substring(block)).find();
    }
}
