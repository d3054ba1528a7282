package kpipe.flow;

/** Where a step was added to its flow. Never thrown: a throwable is the cheapest way to keep a stack. */
@SuppressWarnings("ThrowableNeverThrown")
final class Origin extends Throwable {
    private final String step;

    Origin(String step) {
        this.step = step;
    }

    String step() {
        return step;
    }
}
