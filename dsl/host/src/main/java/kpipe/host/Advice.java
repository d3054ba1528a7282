package kpipe.host;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What to do about the compile errors that newcomers meet. */
final class Advice {
    private static final Pattern COMPOSES = Pattern.compile("\\b(series|parallel|needs)\\(");
    private static final String REFER = "name a function with ::, as in series(::a, ::b), and a task with named(\"c\")";

    private Advice() {}

    static @Nullable String on(String error, boolean inModule, Diagnostic.@Nullable Place place) {
        if (inModule && error.startsWith("Unresolved reference 'pipeline'"))
            return LoadedScript.INJECTION.replace("%s", "\"name\") { ... }").replace("})", "}");
        if (error.startsWith("Suspend function") && error.contains("can only be called"))
            return isArgumentOfPlan(place) ? null : "declare the function that calls it as 'suspend fun'";
        if (!error.startsWith("None of the following candidates")) return null;
        if (error.contains("(vararg tasks: Function<*>)")) return REFER;
        return error.contains("No value passed for parameter 'task'")
                ? "give the task by name, as in watch(\"src/**\", task = ::build)"
                : null;
    }

    /** Then the cure is a reference, which the error of the outer call says. */
    private static boolean isArgumentOfPlan(Diagnostic.@Nullable Place place) {
        if (place == null) return false;
        String before =
                place.lineText().substring(0, Math.min(place.lineText().length(), Math.max(0, place.column() - 1)));
        int block = before.lastIndexOf('{') + 1;
        return COMPOSES.matcher(before.substring(block)).find();
    }
}
