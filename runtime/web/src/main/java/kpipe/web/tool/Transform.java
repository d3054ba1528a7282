package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kpipe.codec.Json;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.sourcemap.SourceMap;
import kpipe.syntax.MapComment;

/** One file's text, sent through esbuild, and the answer. */
final class Transform {
    private final PipeFile file;
    private final Context context;
    private final List<String> flags = new ArrayList<>();
    private final Map<?, ?> answer;

    /** The file's target of an earlier step holds unless the settings name another. They also win over the own flags. */
    Transform(PipeFile file, List<String> ownFlags, EsbuildSettings settings, Context context)
            throws InterruptedException {
        this.file = file;
        this.context = context;
        List<String> own =
                new ArrayList<>(List.of("--loader=" + Esbuild.loader(file), "--sourcefile=" + file.getOriginPath()));
        String inherited = file.getAttributes().get(Esbuild.TARGET);
        if (inherited != null) own.add("--target=" + inherited.replace(" ", ""));
        if (file.getSourceMap() != null) own.addAll(List.of("--sourcemap=external", "--sources-content=false"));
        own.addAll(ownFlags);
        flags.addAll(settings.after(own));
        // esbuild would follow a comment that was left in the text, and map to what that names.
        answer = send(MapComment.strip(file.text()));
    }

    boolean failed() {
        return !Esbuild.list(answer.get("errors")).isEmpty();
    }

    /** Passes on esbuild's warnings and returns the new file, or throws its errors. */
    PipeFile result() {
        Esbuild.report(answer, context);
        return quietResult();
    }

    PipeFile quietResult() {
        SourceMap earlier = file.getSourceMap();
        SourceMap map = earlier == null
                ? null
                : SourceMap.parse(
                                String.valueOf(answer.get("map")),
                                TaskScope.of(context).root())
                        .through(source -> earlier);
        return Esbuild.compiled(file, String.valueOf(answer.get("code")), map, EsbuildSettings.targetOf(flags));
    }

    /** Whether the target can run some code, as it is or once it is lowered. */
    boolean accepts(String code) throws InterruptedException {
        return Esbuild.list(send(code).get("errors")).isEmpty();
    }

    private Map<?, ?> send(String text) throws InterruptedException {
        return Esbuild.of(context)
                .request(Json.object(
                        "command", "transform", "flags", flags, "inputFS", false, "input", text.getBytes(UTF_8)));
    }
}
