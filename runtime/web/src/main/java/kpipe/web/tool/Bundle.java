package kpipe.web.tool;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.AttributeKey;
import kpipe.file.Blob;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import org.jspecify.annotations.Nullable;

/** Bundles one entry point. The styles that a script imports travel with it, and become a file of their own after. */
@Internal
public record Bundle(EsbuildSettings options) implements FileStep {
    /** The text, then the map if there is one. As plain values, a cached task can keep them. */
    private static final AttributeKey<List<String>> STYLES = AttributeKey.of("kpipe.bundle.styles", List.class);

    /** Returns the whole step. With splitting, it needs all entry points at once. */
    public static Stage<PipeFile, PipeFile> stage(EsbuildSettings options) {
        if (options.flags().contains("--splitting")) return SplitBundle.stage(options);
        Stage<PipeFile, PipeFile> styles = context -> (file, out) -> emitWithStyles(file, out, context);
        return new Bundle(options).then(styles);
    }

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException, InterruptedException {
        if (Esbuild.loader(file) == null) return file;
        Build build = new Build(List.of(file), List.of(), options, context);
        List<String> others = new ArrayList<>(build.run());
        String own = Build.outputOf(file);
        String styles = Build.nameOf(file) + ".css";
        boolean hasOwn = others.remove(own);
        boolean hasStyles = others.remove(styles);
        if (!hasOwn || !others.isEmpty()) throw needsMoreFiles(others);
        PipeFile result = finished(file, build.text(own), build.map(own), build.target(), context);
        if (!hasStyles) return result;
        SourceMap map = build.map(styles);
        return result.withAttribute(
                STYLES,
                map == null
                        ? List.of(build.text(styles))
                        : List.of(build.text(styles), map.toJson(folderOf(result), "")));
    }

    /** Returns an output in the place of a file. */
    static PipeFile finished(
            PipeFile file, String text, @Nullable SourceMap map, @Nullable String target, Context context) {
        PipeFile result = Esbuild.compiled(file, text, map, target);
        return result.getExtension().equals("css") ? MediaRanges.lower(result, context) : result;
    }

    static KpipeException needsMoreFiles(List<String> paths) {
        return new KpipeException(
                "the bundle would need more files beside it: " + paths,
                "load such imports as dataurl, or mark them as external");
    }

    private static void emitWithStyles(PipeFile file, Emitter<PipeFile> out, Context context) {
        List<String> styles = file.getAttributes().get(STYLES);
        out.emit(styles == null ? file : file.withAttribute(STYLES, List.of()));
        if (styles == null || styles.isEmpty()) return;
        PipeFile sheet = file.sibling(file.withExtension("css").getRelative(), Blob.wrap(new byte[0]));
        SourceMap map = styles.size() < 2 ? null : SourceMap.parse(styles.get(1), folderOf(file));
        out.emit(finished(sheet, styles.get(0), map, file.getAttributes().get(Esbuild.TARGET), context));
    }

    private static String folderOf(PipeFile file) {
        return SlashPath.parent(FileFields.location(file));
    }
}
