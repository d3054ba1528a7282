package kpipe.node;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.JointStage;
import kpipe.flow.Stage;
import kpipe.flow.TaskScope;

/** Sends a whole flow through one chain of streams, as gulp does. */
record WholeFlowStage(Request request) implements Stage<PipeFile, PipeFile> {
    @Override
    public Handler<PipeFile, PipeFile> open(Context context) {
        return new Running(TaskScope.of(context).aside(), request);
    }

    /** In a tentative run, the files on both sides wait until it is known whether the results hold. */
    private static final class Running implements JointStage.OrderingHandler {
        private final Context context;
        private final Request request;
        private final SpillBuffer buffer;
        private final List<PipeFile> inputs = new ArrayList<>();
        private final List<PipeFile> outputs = new ArrayList<>();
        private PluginRun run;

        Running(Context context, Request request) {
            this.context = context;
            this.request = request;
            this.buffer = context.spillBuffer();
            this.run = new PluginRun(context, request, this, true);
        }

        @Override
        public void onItem(PipeFile file, Emitter<PipeFile> out) throws IOException {
            if (run.isTentative()) inputs.add(buffer.put(file));
            else run.write(file, into(out));
        }

        @Override
        public void onEnd(Emitter<PipeFile> out) throws IOException {
            if (!run.isTentative()) {
                run.end(into(out));
            } else if (tryWaitingFiles()) {
                for (PipeFile file : outputs) out.emit(SpillBuffer.take(file));
            } else {
                run.close();
                run = new PluginRun(context, request, this, false);
                sendWaitingFiles(into(out));
            }
        }

        @Override
        public void close() {
            try (buffer) {
                run.close();
            }
        }

        private boolean tryWaitingFiles() throws IOException {
            return sendWaitingFiles(into(file -> outputs.add(buffer.put(file))));
        }

        private boolean sendWaitingFiles(PluginRun.Results results) throws IOException {
            for (PipeFile file : inputs) run.write(SpillBuffer.take(file), results);
            return run.end(results);
        }

        private PluginRun.Results into(Emitter<PipeFile> out) {
            String root = TaskScope.of(context).disk().projectRoot();
            return (result, origin) -> out.emit(VinylOutput.toFile(result, origin, root));
        }
    }
}
