package kpipe.flow;

import java.util.ArrayList;
import java.util.List;
import kotlinx.coroutines.flow.Flow;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** A flow of any values for Java callers. Steps are lazy; the methods that run the flow block until it has ended. */
public class Pipe<T extends @Nullable Object> {
    private final Flow<T> flow;

    Pipe(Flow<T> flow) {
        this.flow = flow;
    }

    /** Wraps a Kotlin flow. */
    public static <T extends @Nullable Object> Pipe<T> from(Flow<T> flow) {
        return new Pipe<>(flow);
    }

    /** Returns a flow of these values, which are iterated anew in each run. */
    public static <T extends @Nullable Object> Pipe<T> of(Iterable<T> values) {
        return new Pipe<>(new ListFlow<>(values));
    }

    /** Returns a flow whose values the producer emits anew in each run. Errors call it by this name. */
    public static <T extends @Nullable Object> Pipe<T> generate(String name, Producer<T> producer) {
        Stage<Boolean, T> stage = context -> (start, out) -> producer.produce(out, context);
        return of(List.of(true)).through(stage.named(name));
    }

    /** Adds a stage that may change the type of the values. */
    public <O extends @Nullable Object> Pipe<O> through(Stage<T, O> stage) {
        return new Pipe<>(attach(flow, stage, new Origin(stage.name())));
    }

    /** Runs the flow for its effects. */
    public void drain() {
        Coroutines.collect(flow, value -> {});
    }

    /** Runs the flow, and returns its values in order. */
    public List<T> toList() {
        List<T> values = gather();
        values.forEach(TaskScope.current()::expose);
        return values;
    }

    List<T> gather() {
        List<T> values = new ArrayList<>();
        Coroutines.collect(flow, values::add);
        return values;
    }

    /** Returns the same flow for use with kotlinx.coroutines. */
    public Flow<T> asFlow() {
        return flow;
    }

    @SuppressWarnings("unchecked") // A FileStep is a Stage from files to files.
    static <I extends @Nullable Object, O extends @Nullable Object> Flow<O> attach(
            Flow<I> flow, Stage<I, O> stage, Origin origin) {
        if (stage instanceof Chain<I, ?, O> chain) return chain.attachTo(flow);
        if (stage instanceof JointStage joint) return (Flow<O>) new JointFlow((Flow<PipeFile>) flow, joint, origin);
        if (stage instanceof FileStep step) return (Flow<O>) new MappedFlow((Flow<PipeFile>) flow, step, origin);
        return new StageFlow<>(flow, stage, origin);
    }
}
