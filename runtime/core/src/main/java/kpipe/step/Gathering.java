package kpipe.step;

import java.util.ArrayList;
import java.util.List;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;

/**
 * A handler that needs all of its files before it can emit one. Meanwhile they stay unread or wait on the disk, so they
 * need not fit into memory.
 */
public abstract class Gathering implements Stage.Handler<PipeFile, PipeFile> {
    private final SpillBuffer buffer;
    private final List<PipeFile> files = new ArrayList<>();

    /** Creates the handler for one run. */
    protected Gathering(Context context) {
        buffer = context.spillBuffer();
    }

    /** Runs once, after the last file. It may change the list. */
    protected abstract void onAll(List<PipeFile> files, Emitter<PipeFile> out) throws Exception;

    @Override
    public final void onItem(PipeFile file, Emitter<PipeFile> out) {
        files.add(buffer.put(file));
    }

    @Override
    public final void onEnd(Emitter<PipeFile> out) throws Exception {
        onAll(files, out);
    }

    @Override
    public final void close() {
        buffer.close();
    }
}
