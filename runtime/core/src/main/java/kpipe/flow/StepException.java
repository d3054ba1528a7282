package kpipe.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Says that a step failed. It tells which step, on which file, and where the step was added to its flow. */
public sealed class StepException extends KpipeException permits PluginException {
    StepException(String message, @Nullable String help, Throwable cause, String step, @Nullable String file) {
        super(message, help, cause);
        this.step = step;
        this.file = file;
    }

    private final String step;
    private final @Nullable String file;

    private StepException(
            String message, @Nullable String help, @Nullable Throwable cause, Origin origin, @Nullable String file) {
        super(message, help, cause);
        this.step = origin.step();
        this.file = file;
        locate(origin);
    }

    /** Sets a stack trace that leads from where the cause was thrown to where the step was added. */
    final void locate(Origin origin) {
        Throwable cause = getCause();
        List<StackTraceElement> frames = new ArrayList<>();
        if (cause != null) {
            // Below the engine, the cause's trace shows who ran the flow, not who wrote the step.
            for (StackTraceElement frame : cause.getStackTrace()) {
                if (frame.getClassName().startsWith("kpipe.flow.")
                        && frame.getClassName().endsWith("Flow")) break;
                frames.add(frame);
            }
        }
        frames.addAll(Arrays.asList(origin.getStackTrace()));
        setStackTrace(frames.toArray(new StackTraceElement[0]));
    }

    /** Returns the name of the step. */
    public String getStep() {
        return step;
    }

    /** Returns the file's path from the project root, or null if the step failed between files. */
    public @Nullable String getFile() {
        return file;
    }

    static RuntimeException of(Origin origin, @Nullable Object item, Throwable cause) {
        if (cause instanceof PluginException plugin && plugin.getStep().equals(origin.step())) plugin.locate(origin);
        if (cause instanceof StepException inner) return inner;
        if (Coroutines.isCancelled()) return Failures.cancelled();
        if (cause instanceof JointStage.Failure joint) {
            String message = about(joint.file, Failures.describe(joint));
            return new StepException(message, joint.getHelp(), joint, origin.part(joint.index), joint.file);
        }
        String file = item instanceof PipeFile pipeFile ? pipeFile.getOriginPath() : null;
        Throwable explained =
                cause instanceof OutOfMemoryError && item instanceof PipeFile large && large.getSize() >= 1 << 20
                        ? Failures.tooLarge(large.getOriginPath(), large.getSize())
                        : cause;
        String reason = Failures.describe(explained);
        String help = explained instanceof KpipeException known ? known.getHelp() : null;
        return new StepException(about(file, reason), help, cause, origin, file);
    }

    /** Returns the reason with the file's path in front, unless the reason names the file already. */
    static String about(@Nullable String file, String reason) {
        if (file == null) return reason;
        // A name with no dot or slash may be there by chance, as a word.
        boolean named = Pattern.compile(
                        (file.matches("[^./]*") ? "^" : "(^|\\s)") + Pattern.quote(file) + "([\\s:,]|$)")
                .matcher(reason)
                .find();
        return named ? reason : file + ": " + reason;
    }

    static StepException neverRun(Origin origin) {
        return new StepException(
                "this flow was built but never run",
                "steps are lazy: return the flow from the task, or end it with drain() or dest(...)",
                null,
                origin,
                null);
    }
}
