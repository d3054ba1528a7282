package kpipe.node.worker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import kpipe.Internal;
import kpipe.codec.Json;
import kpipe.disk.Access;
import kpipe.disk.AccessRecorder;
import kpipe.disk.Disk;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.file.Spool;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import kpipe.process.Child;
import kpipe.process.access.AccessLog;
import kpipe.trace.Coverage;
import org.jspecify.annotations.Nullable;

/**
 * One piece of work in a worker, with the record of what it read and wrote. One thread uses it at a time.
 *
 * <p>kpipe sends a {@code call} or a {@code pipe}. For a pipe the worker asks for {@code more}, and gets a {@code file}
 * or the {@code end}. It sends each {@code file} that comes out, after the {@code part}s of one that is a stream. It may
 * ask where {@code vinyl} is, and tells of {@code output} and of each {@code variable} that is read. Its last message is
 * {@code done} or a {@code failure}.
 */
@Internal
public final class Job implements AutoCloseable {
    private final Context context;
    private final TaskScope scope;
    private final Workers workers;
    private final Worker worker;
    private final Mentions mentions;
    private final boolean isTentative;

    /** Null if the task keeps no record, since it is neither cached nor watched. */
    private final @Nullable AccessLog log;

    private final Closeable onTerminal = Child.onTerminal();

    /** The contents of a stream that is coming out. */
    private @Nullable Spool parts;

    private boolean isOver;
    private boolean keepsWorker = true;

    private Job(Context context, Workers workers, Worker worker, Mentions mentions) {
        this.context = context;
        this.scope = TaskScope.of(context);
        this.workers = workers;
        this.worker = worker;
        this.mentions = mentions;
        this.isTentative = worker.reads.hasChangedIncludes();
        this.log = scope.disk().recorder() == AccessRecorder.NONE ? null : new AccessLog(context);
        worker.listener = log;
    }

    /**
     * Takes a warm worker that is up to date, or starts one.
     *
     * @param key jobs with equal keys share workers
     * @param flow stands for a run of a flow, within which a worker's files are checked only once
     * @param mentions the files that the job's input names; the caller may add to them until the job ends
     * @param mayRepeat whether the caller can do the job again if {@link #finish} rejects it
     */
    public static Job start(Context context, String key, Object flow, Mentions mentions, boolean mayRepeat) {
        TaskScope scope = TaskScope.of(context);
        Disk disk = scope.disk();
        disk.checkWritable("run Node");
        Workers workers = Objects.requireNonNull(scope.owner()).resident(Workers.class, Workers::new);
        String fullKey = scope.root() + "\n" + key;
        Worker worker;
        while ((worker = workers.take(fullKey)) != null && !isFit(worker, flow, mayRepeat))
            Workers.retire(List.of(worker));
        if (worker == null) worker = new Worker(fullKey, new WorkerReads(disk.projectRoot()));
        worker.checkedFor = flow;
        Job job = new Job(context, workers, worker, mentions);
        try {
            if (!worker.isStarted()) workers.start(worker, scope.root());
            return job;
        } catch (RuntimeException e) {
            job.close();
            throw e;
        }
    }

    private static boolean isFit(Worker worker, Object flow, boolean mayRepeat) {
        return worker.isAlive()
                && (flow.equals(worker.checkedFor) || worker.reads.check())
                && (mayRepeat || !worker.reads.hasChangedIncludes());
    }

    /** Whether the worker has seen an old version of some included file, so that {@link #finish} may reject the job. */
    public boolean isTentative() {
        return isTentative;
    }

    public void send(Message message) {
        send(Json.write(message.header()), message.map(), message.body());
    }

    /** Sends a header that is JSON already. */
    public void sendRequest(String header) {
        send(header, "", Message.NOTHING);
    }

    /**
     * Returns the next {@code more}, {@code file} or {@code done}.
     *
     * @throws JobFailure if the worker tells of a failure or ends
     */
    public Message next() {
        try {
            while (true) {
                Message message = receive();
                switch (String.valueOf(message.text("type"))) {
                    case "failure" -> throw JobFailure.of(message, scope.disk());
                    case "vinyl" ->
                        send(Message.of("path", VinylPackage.fetch(context).toString()));
                    case "variable" -> worker.reads.variables.add(String.valueOf(message.text("name")));
                    case "output" -> {
                        var channel = message.flag("isError") ? Access.Printed.Channel.ERR : Access.Printed.Channel.OUT;
                        scope.disk()
                                .note(new Access.Printed(
                                        channel,
                                        new String(Blob.of(message.body()).array(), ISO_8859_1)));
                    }
                    case "part" -> {
                        if (parts == null) parts = context.spool();
                        message.body().writeTo(parts);
                    }
                    default -> {
                        if (parts == null || !message.is("file")) return message;
                        Contents whole = parts.finish();
                        parts = null;
                        return new Message(message.header(), message.map(), whole);
                    }
                }
            }
        } catch (IOException e) {
            throw Failures.cannot("keep", "a plugin's output", e);
        }
    }

    /** Ends the worker with the job, and does not keep it warm. */
    public void retireWorker() {
        keepsWorker = false;
    }

    /** Records the job, once it is done. Returns false if it may have used an old version of a file. */
    public boolean finish() {
        boolean isSound = record();
        if (isSound && keepsWorker) workers.giveBack(worker);
        else Workers.retire(List.of(worker));
        return isSound;
    }

    /** Ends the worker if the job has not finished. What it has read is recorded all the same, for the watcher. */
    @Override
    public void close() {
        try (onTerminal) {
            if (isOver) return;
            worker.stop(false);
            record();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean record() {
        isOver = true;
        Coverage coverage = worker.flush();
        worker.listener = null;
        boolean isSeen = coverage.level() == Coverage.Level.COMPLETE || coverage.level() == Coverage.Level.NODE_ONLY;
        keepsWorker &= isSeen;
        WorkerReads.Inheritance earlier = worker.reads.endJob(mentions);
        if (log == null) {
            scope.disk().ownership().programs().ended();
            return !earlier.isStale();
        }
        log.finish(coverage);
        if (!isSeen) scope.disk().note(new Access.Doubt("what Node read is not known: " + coverage.reason()));
        for (String name : worker.reads.variables) context.env(name);
        noteSkippingPlugin();
        scope.share(NodeProgram.NAME + scope.root(), Job::noteNode);
        for (WorkerReads.Group group : earlier.groups()) scope.share(group, shared -> inherit(group.reads, shared));
        if (!earlier.includes().isEmpty()) inherit(earlier.includes(), context);
        return !earlier.isStale();
    }

    /** A cached task would take the outputs of the files that such a plugin leaves out for stale, and remove them. */
    private void noteSkippingPlugin() {
        String plugin = worker.reads.skippingPlugin;
        if (plugin == null || scope.disk().recorder().traceFolder() == null) return;
        scope.disk().note(Access.Mark.PARTIAL);
        if (workers.isFirstWarning(worker.key))
            context.warn(
                    plugin + " leaves files out, so this task can neither remove stale outputs nor notice new options;"
                            + " drop the plugin, since a cached task with perFile = true runs only the files that changed");
    }

    private static void noteNode(Context context) {
        TaskScope scope = TaskScope.of(context);
        scope.disk().note(new Access.Program(NodeProgram.NAME, scope.root(), null));
    }

    /** Records reads of earlier jobs as this one's. They are checked afterwards, so no edit falls between the two. */
    private static void inherit(List<WorkerReads.Read> reads, Context context) {
        AccessLog log = new AccessLog(context);
        for (WorkerReads.Read read : reads) log.accept(read.access());
        log.finish(new Coverage(Coverage.Level.COMPLETE, ""));
        Disk disk = TaskScope.of(context).disk();
        for (WorkerReads.Read read : reads) {
            if (!read.stamp().isCurrent())
                disk.note(new Access.Doubt(disk.display(read.access().path()) + " changed after Node had read it"));
        }
    }

    private Message receive() {
        Message message;
        try {
            message = Message.read(worker.in, context);
        } catch (IOException e) {
            message = null;
        }
        if (message != null) return message;
        Failures.stopIfCancelled();
        throw new JobFailure(worker.describeEnd() + " before the work was done", null, null, null);
    }

    private void send(String header, String map, Contents body) {
        try {
            Message.write(header, map, body, worker.out);
            worker.out.flush();
        } catch (IOException e) {
            Failures.stopIfCancelled();
            // If the worker has ended, the next read tells why.
            if (!worker.awaitExit()) throw Failures.cannot("send", "a file to Node", e);
        }
    }
}
