package kpipe.web.tool;

import java.util.List;
import kpipe.Internal;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** Turns one script into JavaScript for a target. */
@Internal
public record Transpile(EsbuildSettings options) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws InterruptedException {
        String loader = Esbuild.loader(file);
        if (loader == null || loader.equals("css")) return file;
        Transform transform = new Transform(file, List.of(), Tsconfig.applyTo(options, context), context);
        return HelperScope.enclose(file, transform.result(), transform);
    }
}
