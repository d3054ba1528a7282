package kpipe.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.flow.Coroutines;
import kpipe.process.Child;
import kpipe.process.ExecOptions;
import kpipe.task.Background;
import kpipe.task.Event;
import kpipe.task.Project;
import org.jspecify.annotations.Nullable;

/** A long-running program. It is stopped, with all that it started, when its task runs again or kpipe ends. */
public final class Service implements AutoCloseable {
    private static final long POLL_MILLIS = 20;
    private static final int LONGEST_LINE = 8192;

    private final Background.Caller caller;
    private final String name;
    private final Child child;
    private final CountDownLatch announced = new CountDownLatch(1);
    private final CountDownLatch outputEnded = new CountDownLatch(1);
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile boolean wasReady;

    private Service(Background.Caller caller, String name, Child child) {
        this.caller = caller;
        this.name = name;
        this.child = child;
    }

    /**
     * Starts a program, and returns once it is ready. It must be called from a task, and fails if the program ends
     * first or takes too long.
     */
    public static Service start(ExecOptions options, Ready ready, String... argv) {
        Background.Caller caller = Background.caller("service");
        Child child = Child.start(options, argv);
        Service service = new Service(caller, argv[0], child);
        Thread relay = new Thread(() -> service.relay(ready.line), "kpipe service");
        relay.setDaemon(true);
        relay.start();
        try {
            service.await(ready);
        } catch (Exception e) {
            service.close();
            throw Coroutines.rethrow(e);
        }
        Project.of(caller.pipeline()).background().keep(caller.task(), service, false, null);
        return service;
    }

    /** Returns the id of the program's process. */
    public long pid() {
        return child.process().pid();
    }

    /** Stops the program and all that it started. */
    @Override
    public void close() {
        stopped.countDown();
        child.close();
        Project.of(caller.pipeline()).background().forget(this);
    }

    private void await(Ready ready) throws Exception {
        long deadline = System.nanoTime() + ready.timeout.toNanos();
        Process process = child.process();
        while (ready.line != null ? !announced.await(POLL_MILLIS, TimeUnit.MILLISECONDS) : !ready.check.call()) {
            if (process.waitFor(ready.line != null ? 0 : POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                boolean unused = outputEnded.await(1, TimeUnit.SECONDS);
                throw new KpipeException(
                        "'" + name + "' exited with code " + process.exitValue() + " before it was ready");
            }
            if (System.nanoTime() > deadline)
                throw new KpipeException(
                        "'" + name + "' was not ready after " + ready.timeout.toMillis() + " ms",
                        "check readyWhen, or allow a longer timeout");
        }
        child.noteDescendants();
        wasReady = true;
    }

    /** Passes the program's output on as it comes, and looks at its lines on the way. */
    private void relay(@Nullable Pattern awaited) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] chunk = new byte[LONGEST_LINE];
        try (InputStream in = child.process().getInputStream()) {
            for (int count; (count = in.read(chunk)) >= 0; ) {
                System.out.write(chunk, 0, count);
                for (int i = 0; awaited != null && announced.getCount() > 0 && i < count; i++) {
                    if (chunk[i] != '\n') line.write(chunk[i]);
                    boolean ended = chunk[i] == '\n' || line.size() >= LONGEST_LINE;
                    if ((ended || i == count - 1)
                            && awaited.matcher(line.toString(UTF_8)).find()) announced.countDown();
                    if (ended) line.reset();
                }
            }
            outputEnded.countDown();
            int code = child.process().waitFor();
            // Ctrl-C reaches the program and kpipe at once, and the program may be the first to end.
            if (wasReady && !stopped.await(1, TimeUnit.SECONDS))
                Project.of(caller.pipeline())
                        .emit(new Event.Warning(caller.task(), "the service '" + name + "' exited with code " + code));
        } catch (IOException | InterruptedException e) {
            // It was stopped, and its pipe closed.
        }
    }
}
