package kpipe.task;

import java.util.List;
import kpipe.Internal;

/**
 * Tasks and the order in which they run. Making a plan runs nothing. It is a Kotlin {@code Function} only so that a
 * script can list it beside function references.
 */
public abstract class Plan implements kotlin.Function<Object> {
    Plan() {}

    /** One after another; a failure stops the rest. */
    public static Plan series(Plan... plans) {
        return new Group(false, List.of(plans));
    }

    public static Plan series(String... names) {
        return series(allNamed(names));
    }

    /** Side by side. */
    public static Plan parallel(Plan... plans) {
        return new Group(true, List.of(plans));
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
        return ofCode(new JavaCode(body, List.of()));
    }

    /** The task that this code was registered as, or else a private one. */
    @Internal
    public static Plan ofCode(TaskCode code) {
        return new Code(code);
    }

    private static Plan[] allNamed(String[] names) {
        Plan[] plans = new Plan[names.length];
        for (int i = 0; i < names.length; i++) plans[i] = named(names[i]);
        return plans;
    }

    static final class Group extends Plan {
        final boolean parallel;
        final List<Plan> members;

        Group(boolean parallel, List<Plan> members) {
            this.parallel = parallel;
            this.members = members;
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
