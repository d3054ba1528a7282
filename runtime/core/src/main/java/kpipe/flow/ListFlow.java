package kpipe.flow;

import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** A flow of values that already exist, so it is no error if nothing runs it. */
final class ListFlow<T extends @Nullable Object> extends BlockingFlow<T> {
    private final Iterable<T> values;

    ListFlow(Iterable<T> values) {
        this.values = values;
    }

    @Override
    public void run(Emitter<T> out) {
        for (T value : values) {
            Failures.stopIfCancelled();
            out.emit(value);
        }
    }
}
