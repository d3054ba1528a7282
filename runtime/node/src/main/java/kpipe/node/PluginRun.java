package kpipe.node;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.JointStage;
import kpipe.node.worker.Job;
import kpipe.node.worker.JobFailure;
import kpipe.node.worker.Mentions;
import kpipe.node.worker.Message;
import org.jspecify.annotations.Nullable;

/**
 * Files on their way through one chain of streams in a worker. The worker asks for each file when its streams have room,
 * and the caller's thread takes the results meanwhile, so neither side piles up files.
 */
final class PluginRun implements AutoCloseable {
    /** Takes a file that has come out, with the input that it was made from, if that is known. */
    interface Results {
        void add(Message result, @Nullable PipeFile origin) throws IOException;
    }

    private final Context context;
    private final Request request;
    private final Mentions mentions = Mentions.ofFiles();
    private final List<VinylInput> inputs = new ArrayList<>();
    private final Job job;
    private boolean hasEnded;
    private boolean isDone;

    /** The parameters after the request are those of {@link Job#start}. */
    PluginRun(Context context, Request request, Object flow, boolean mayRepeat) {
        this.context = context;
        this.request = request;
        this.job = Job.start(context, request.json(), flow, mentions, mayRepeat);
        job.sendRequest(request.json());
    }

    /** Whether {@link #end} may turn out to reject the results. */
    boolean isTentative() {
        return job.isTentative();
    }

    void write(PipeFile file, Results results) throws IOException {
        if (!request.isOneFile() && !awaitRoom(results)) return;
        VinylInput input = new VinylInput(file);
        Message message = input.toMessage(file, inputs.size(), context);
        mentions.add(file);
        inputs.add(input);
        job.send(message);
        hasEnded = request.isOneFile();
    }

    /** Returns false if the results may rest on an old version of a file, so that the run must be made again. */
    boolean end(Results results) throws IOException {
        if (awaitRoom(results)) {
            job.send(Message.of("type", "end"));
            hasEnded = true;
            awaitRoom(results);
        }
        // A stream that has ended early leaves its worker waiting for a file.
        if (!hasEnded) job.retireWorker();
        return job.finish();
    }

    /** Returns false if the last stream has ended, and no file is wanted any more. */
    private boolean awaitRoom(Results results) throws IOException {
        while (!isDone) {
            Message message = next();
            if (message.is("more")) return true;
            if (message.is("file")) take(message, results);
            isDone = message.is("done");
            if (message.flag("timeRead")) for (VinylInput input : inputs) input.noteTimeRead();
        }
        return false;
    }

    private void take(Message result, Results results) throws IOException {
        VinylInput input = result.header().get("from") instanceof Integer id ? inputs.get(id) : null;
        if (result.flag("isMapStale"))
            context.warn((input == null ? "a new file" : input.shell.getOriginPath())
                    + (result.map().isEmpty() ? " lost its source map" : " has a source map that is out of date")
                    + ", since a gulp plugin changed its text and not the map");
        if (input == null) results.add(result, null);
        else results.add(restoreEncoding(result, input), input.shell);
    }

    private Message restoreEncoding(Message result, VinylInput input) {
        try {
            return input.restoreEncoding(result);
        } catch (KpipeException e) {
            throw new JointStage.Failure(request.firstStep(), input.shell.getOriginPath(), e);
        }
    }

    private Message next() {
        try {
            return job.next();
        } catch (JobFailure failure) {
            boolean isKnown = failure.file() == null && request.isOneFile() && failure.step() == null;
            String file = isKnown ? inputs.get(0).shell.getOriginPath() : failure.file();
            Integer step = failure.step();
            throw new JointStage.Failure(step != null ? step : request.firstStep(), file, failure);
        }
    }

    @Override
    public void close() {
        job.close();
    }
}
