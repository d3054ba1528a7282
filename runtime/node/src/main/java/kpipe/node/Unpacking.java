package kpipe.node;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;
import kpipe.node.worker.Message;

/**
 * Makes files of what a {@link PerFileStep} has packed. As a step it does so ahead of time and on all cores, so that the
 * results from the cache are ready by the time that a worker has done the file before them.
 */
final class Unpacking implements FileStep {
    private static final AttributeKey<List<PipeFile>> FILES = AttributeKey.of("gulpResults", List.class);

    /** Larger results are unpacked one file at a time, when their turn has come. */
    private static final long MOST_BYTES = 4 << 20;

    @Override
    public PipeFile apply(PipeFile packed, Context context) throws IOException {
        if (PerFileStep.isBypass(packed) || packed.getSize() > MOST_BYTES) return packed;
        List<PipeFile> files = new ArrayList<>();
        read(packed, context, files::add);
        return packed.withAttribute(FILES, files);
    }

    @Override
    public boolean memoized() {
        return false;
    }

    /** Passes on the files that a result of this step stands for. */
    static void emit(PipeFile packed, Context context, Emitter<PipeFile> out) throws IOException {
        List<PipeFile> files = packed.getAttributes().get(FILES);
        if (files != null) for (PipeFile file : files) out.emit(file);
        else if (PerFileStep.isBypass(packed)) out.emit(packed.withAttribute(PerFileStep.BYPASS, false));
        else read(packed, context, out);
    }

    private static void read(PipeFile packed, Context context, Emitter<PipeFile> out) throws IOException {
        String root = TaskScope.of(context).disk().projectRoot();
        try (InputStream in = new BufferedInputStream(packed.contents().open())) {
            for (Message result; (result = Message.read(in, context)) != null; )
                out.emit(VinylOutput.toFile(result, result.header().containsKey("from") ? packed : null, root));
        }
    }
}
