package kpipe.task;

import java.util.List;
import kpipe.KpipeException;
import kpipe.flow.TaskScope;
import org.jspecify.annotations.Nullable;

/**
 * Tasks and the order in which they run. Making a plan runs nothing, and a task that makes one and drops it fails. It
 * is a Kotlin {@code Function} only so that a script can list it beside function references.
 */
public abstract class Plan implements kotlin.Function<Object> {
    Plan() {}

    /** One after another; a failure stops the rest. */
    public static Plan series(Plan... plans) {
        return group(false, plans);
    }

    public static Plan series(String... names) {
        return series(allNamed(names));
    }

    /** Side by side. */
    public static Plan parallel(Plan... plans) {
        return group(true, plans);
    }

    public static Plan parallel(String... names) {
        return parallel(allNamed(names));
    }

    /** The task of this name, looked up when the plan runs: in the namespace of its user, then outward. */
    public static Plan named(String name) {
        return new Named(name);
    }

    /** A task with no name. */
    public static Plan of(TaskBody body) {
        return new Code(new JavaCode(body, List.of()));
    }

    /** Something will run this plan, or holds it. */
    void markUsed() {}

    private static Plan group(boolean parallel, Plan[] plans) {
        Group group = new Group(parallel, List.of(plans));
        for (Plan member : plans) member.markUsed();
        group.onUse = TaskScope.current()
                .demandUse(
                        new KpipeException(
                                "this plan was built but never run",
                                "series and parallel only make a plan: return it from the task, or wait for it with needs(...)"));
        return group;
    }

    private static Plan[] allNamed(String[] names) {
        Plan[] plans = new Plan[names.length];
        for (int i = 0; i < names.length; i++) plans[i] = named(names[i]);
        return plans;
    }

    static final class Group extends Plan {
        final boolean parallel;
        final List<Plan> members;
        private volatile @Nullable Runnable onUse;

        Group(boolean parallel, List<Plan> members) {
            this.parallel = parallel;
            this.members = members;
        }

        @Override
        void markUsed() {
            Runnable first = onUse;
            onUse = null;
            if (first != null) first.run();
        }
    }

    static final class Named extends Plan {
        final String name;
        final Throwable origin = new Throwable();

        Named(String name) {
            this.name = name;
        }
    }

    static final class Code extends Plan {
        final TaskCode code;

        Code(TaskCode code) {
            this.code = code;
        }
    }
}
