package kpipe.web.tool;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.KpipeException;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;
import kpipe.step.Gathering;

/** Bundles all entry points of a flow in one build. What they share, and what they import on demand, becomes chunks. */
final class SplitBundle extends Gathering {
    private final EsbuildSettings options;
    private final Context context;

    private SplitBundle(EsbuildSettings options, Context context) {
        super(context);
        this.options = options;
        this.context = context;
    }

    static Stage<PipeFile, PipeFile> stage(EsbuildSettings options) {
        if (!options.after(List.of()).contains("--format=esm"))
            throw new KpipeException(
                    "only ES modules can be split", "write bundle(format = \"esm\", splitting = true)");
        return context -> new SplitBundle(options, context);
    }

    @Override
    protected void onAll(List<PipeFile> files, Emitter<PipeFile> out) throws IOException, InterruptedException {
        List<PipeFile> entries =
                files.stream().filter(file -> Esbuild.loader(file) != null).toList();
        if (entries.isEmpty()) {
            files.forEach(out::emit);
            return;
        }
        Build build = new Build(entries, List.of("--chunk-names=chunks/[name]-[hash]"), options, context);
        List<String> chunks = new ArrayList<>(build.run());
        List<String> assets = chunks.stream()
                .filter(path -> !path.matches("(?s).*\\.(js|css)"))
                .toList();
        if (!assets.isEmpty()) throw Bundle.needsMoreFiles(assets);
        for (PipeFile file : files) {
            String own = Esbuild.loader(file) == null ? null : Build.outputOf(file);
            // Chunks import an entry point under the name that esbuild gave it.
            out.emit(own == null ? file : output(file.withRelative(own), own, build));
            chunks.remove(own);
        }
        for (String chunk : chunks)
            out.emit(output(entries.get(0).sibling(chunk, Blob.wrap(new byte[0])), chunk, build));
    }

    private PipeFile output(PipeFile file, String path, Build build) {
        return Bundle.finished(file, build.text(path), build.map(path), build.target(), context);
    }
}
