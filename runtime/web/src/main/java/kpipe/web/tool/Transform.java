package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kpipe.Internal;
import kpipe.codec.Json;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;
import kpipe.sourcemap.SourceMap;
import kpipe.syntax.MapComment;

/** Sends one file's text through esbuild. */
@Internal
public record Transform(EsbuildSettings options, boolean scripts, boolean sheets, boolean minifies)
        implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws InterruptedException {
        String loader = Esbuild.loader(file);
        if (loader == null || !(loader.equals("css") ? sheets : scripts)) return file;
        List<String> flags = new ArrayList<>(List.of("--loader=" + loader, "--sourcefile=" + file.getOriginPath()));
        String inherited = file.getAttributes().get(Esbuild.TARGET);
        if (inherited != null) flags.add("--target=" + inherited.replace(" ", ""));
        if (minifies) flags.add("--minify");
        SourceMap earlier = file.getSourceMap();
        if (earlier != null) flags.addAll(List.of("--sourcemap=external", "--sources-content=false"));
        String text = file.text();
        // esbuild would follow a comment that was left in the text, and map to what that names.

        byte[] input = MapComment.strip(text).getBytes(UTF_8);
        Map<?, ?> answer = Esbuild.of(context)
                .request(Json.object(
                        "command", "transform", "flags", options.after(flags), "inputFS", false, "input", input));
        Esbuild.report(answer, context);
        SourceMap map = earlier == null
                ? null
                : SourceMap.parse(
                                String.valueOf(answer.get("map")),
                                TaskScope.of(context).root())
                        .through(source -> earlier);
        return Esbuild.compiled(file, String.valueOf(answer.get("code")), map, options.target());
    }
}
