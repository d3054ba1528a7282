package kpipe.flow;

import java.util.ArrayList;
import java.util.List;
import kotlinx.coroutines.flow.Flow;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Neighbouring per-file steps, fused: a file goes through all of them on one worker. */
final class MappedFlow extends StepFlow<PipeFile> {
    private record Link(FileStep step, Origin origin) {}

    private final Flow<PipeFile> source;
    private final List<Link> links = new ArrayList<>();

    MappedFlow(Flow<PipeFile> upstream, FileStep step, Origin origin) {
        super(origin, upstream);
        if (upstream instanceof MappedFlow earlier) {
            source = earlier.source;
            links.addAll(earlier.links);
        } else {
            source = upstream;
        }
        links.add(new Link(step, origin));
    }

    @Override
    void run(Context context, Emitter<PipeFile> out) {
        boolean streams = true;
        for (Link link : links) streams &= link.step().streams();
        new Window(file -> apply(file, context), context.jobs(), streams).run(source, out);
    }

    private @Nullable PipeFile apply(PipeFile input, Context context) {
        PipeFile file = input;
        for (int i = 0; i < links.size() && file != null; i++) {
            Link link = links.get(i);
            try {
                file = link.step().apply(file, context);
            } catch (Throwable e) {
                throw StepException.of(link.origin(), file, e);
            }
        }
        return file;
    }
}
