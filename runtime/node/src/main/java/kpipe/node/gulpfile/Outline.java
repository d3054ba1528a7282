package kpipe.node.gulpfile;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A function of a gulpfile, as {@code gulpfile.cjs} describes it.
 *
 * @param label a task's name, or the name of a function that is no task
 * @param names the names under which the function is a task
 * @param members what it is made of, if it came from {@code series} or {@code parallel}
 */
record Outline(String label, String description, List<String> names, boolean isParallel, List<Outline> members) {
    static List<Outline> listOf(@Nullable Object json) {
        List<Outline> outlines = new ArrayList<>();
        for (Object each : list(json)) {
            Map<?, ?> map = (Map<?, ?>) each;
            outlines.add(new Outline(
                    map.get("label") instanceof String label && !label.isEmpty() ? label : "anonymous",
                    map.get("description") instanceof String text ? text : "",
                    list(map.get("names")).stream().map(String::valueOf).toList(),
                    "parallel".equals(map.get("kind")),
                    listOf(map.get("members"))));
        }
        return outlines;
    }

    /** Whether one of its members, at any depth, is a task whose name passes the test. */
    boolean contains(Predicate<String> test) {
        for (Outline member : members) if (member.names.stream().anyMatch(test) || member.contains(test)) return true;
        return false;
    }

    static List<?> list(@Nullable Object json) {
        return json instanceof List<?> list ? list : List.of();
    }
}
