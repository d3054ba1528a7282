package kpipe.step;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import kpipe.file.PipeFile;
import kpipe.flow.Action;
import kpipe.flow.Emitter;
import kpipe.flow.SideBySide;
import kpipe.flow.Stage;
import kpipe.flow.TaskScope;

/**
 * Makes steps that call functions and leave the files unchanged. Each step runs its functions side by side, and waits
 * for them before the file goes on or the flow ends. If one throws, the flow fails.
 */
public final class Hooks {
    /** A piece of work for one file. It may block, and cancellation interrupts it. */
    @FunctionalInterface
    public interface FileAction {
        /** Does the work. Whatever it throws fails the flow. */
        void run(PipeFile file) throws Exception;
    }

    private Hooks() {}

    /** Calls the actions for each file in order, one file at a time. */
    public static Stage<PipeFile, PipeFile> forEach(FileAction... actions) {
        return forFiles("forEach", Long.MAX_VALUE, List.of(actions));
    }

    /** Calls the actions for the first file, if there is one. */
    public static Stage<PipeFile, PipeFile> forFirst(FileAction... actions) {
        return forFiles("forFirst", 1, List.of(actions));
    }

    /** Calls the actions once after the last file. They are called for an empty flow too, but not after a failure. */
    public static Stage<PipeFile, PipeFile> atEnd(Action... actions) {
        List<Action> all = List.of(actions);
        Stage<PipeFile, PipeFile> stage = context -> new Stage.Handler<>() {
            @Override
            public void onItem(PipeFile file, Emitter<PipeFile> out) {
                out.emit(file);
            }

            @Override
            public void onEnd(Emitter<PipeFile> out) {
                SideBySide.run(all);
            }
        };
        return stage.named("atEnd");
    }

    private static Stage<PipeFile, PipeFile> forFiles(String name, long most, List<FileAction> actions) {
        Stage<PipeFile, PipeFile> stage = context -> {
            AtomicLong seen = new AtomicLong();
            return (file, out) -> {
                if (seen.getAndIncrement() < most) {
                    TaskScope.of(context).expose(file);
                    SideBySide.run(actions.stream()
                            .<Action>map(action -> () -> action.run(file))
                            .toList());
                }
                out.emit(file);
            };
        };
        return stage.named(name);
    }
}
