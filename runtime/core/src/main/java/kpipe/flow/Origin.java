package kpipe.flow;

import java.util.List;

/**
 * Remembers where a step was added to its flow. It is never thrown: a throwable is the cheapest way to keep a stack.
 */
@SuppressWarnings("ThrowableNeverThrown")
final class Origin extends Throwable {
    private final String step;

    /** The steps that this one stands for, if it is made of {@link JointStage}s. */
    private final List<Origin> parts;

    Origin(String step) {
        this.step = step;
        this.parts = List.of();
    }

    /** Stands for joint stages. A failure that names none of them counts as the first one's. */
    Origin(List<Origin> parts) {
        this.step = parts.get(0).step;
        this.parts = parts;
        setStackTrace(parts.get(0).getStackTrace());
    }

    Origin part(int index) {
        return index < parts.size() ? parts.get(index) : this;
    }

    String step() {
        return step;
    }
}
