package kpipe.process;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import kpipe.KpipeException;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** One run of a program for a task as a whole, with kpipe's own input and error streams. */
final class Exec {
    private Exec() {}

    /**
     * Runs the program, and fails unless it exits with 0.
     *
     * @param shown what an error calls the program
     * @param captured takes the program's standard output; if null, that goes to kpipe's own
     */
    @SuppressWarnings("try") // The terminal is only held.
    static void run(List<String> argv, ExecOptions options, String shown, @Nullable OutputStream captured) {
        Context context = Context.current();
        Launch launch = new Launch(context, argv, options);
        Disk disk = TaskScope.of(context).disk();
        if (launch.isRecorded()) disk.ownership().programs().hideLeftovers(disk);
        disk.ownership().programs().starting(launch.seesEverything());
        Transcript out = new Transcript(Access.Printed.Channel.OUT);
        Transcript err = new Transcript(Access.Printed.Channel.ERR);
        ProcessBuilder builder = launch.builder().inheritIO();
        int code;
        try (Closeable terminal = Child.onTerminal()) {
            List<OutputPipe> pipes = captured == null && !launch.isRecorded()
                    ? List.of()
                    : OutputPipe.open(
                            builder,
                            disk.scratch(),
                            captured != null ? captured : out,
                            launch.isRecorded() ? err : null);
            try {
                code = launch.run(process -> pipes.forEach(pipe -> pipe.started(process)));
            } finally {
                for (OutputPipe pipe : pipes) pipe.close();
            }
        } catch (IOException e) {
            throw Failures.cannot("run", "'" + shown + "'", e);
        }
        out.record(disk);
        err.record(disk);
        disk.note(Access.Mark.PROGRAM_ENDED);
        if (code != 0) throw new KpipeException("'" + shown + "' exited with code " + code);
    }
}
