package kpipe.web;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import kpipe.web.rev.Revisions;
import kpipe.web.tool.Bundle;
import kpipe.web.tool.Sass;
import kpipe.web.tool.Transform;
import org.jspecify.annotations.Nullable;

/** The steps for web sites. Each works on the kinds of file that it knows, and passes the others on untouched. */
public final class Web {
    /** What {@link #frontMatter} found at the top of a file. */
    public static final AttributeKey<Map<String, Object>> FRONT_MATTER = AttributeKey.of("frontMatter", Map.class);

    private Web() {}

    /** Compiles {@code .scss} and {@code .sass} files, and drops partials. What they load comes from the disk. */
    public static FileStep sass(SassOptions options) {
        return new Sass(options.settings).named("sass");
    }

    /** Turns JavaScript, TypeScript and JSX into JavaScript for a target. */
    public static FileStep transpile(EsbuildOptions options) {
        return new Transform(options.settings, true, false, false).named("transpile");
    }

    /** Lowers CSS and adds prefixes, for browsers such as {@code chrome80} and {@code safari13}. */
    public static FileStep transpileCss(String... browsers) {
        if (browsers.length == 0)
            throw new KpipeException(
                    "transpileCss needs at least one browser", "name them as in \"chrome80\", \"safari13\"");
        return new Transform(EsbuildOptions.defaults().target(String.join(",", browsers)).settings, false, true, false)
                .named("transpileCss");
    }

    /** Minifies JavaScript and CSS. With no target of its own, it keeps to that of an earlier step. */
    public static FileStep minify(EsbuildOptions options) {
        return new Transform(options.settings, true, true, true).named("minify");
    }

    /** Takes each script or stylesheet as an entry point, and puts all that it imports from the disk into it. */
    public static Stage<PipeFile, PipeFile> bundle(EsbuildOptions options) {
        Stage<PipeFile, PipeFile> split = context -> Bundle::emitWithStyles;
        return new Bundle(options.settings).then(split).named("bundle");
    }

    /**
     * Puts a hash of each file's contents into its name, and rewrites the references to it. Pages keep their names, as
     * do the files that match a pattern to keep.
     *
     * @param manifest the file that maps old paths to new ones; null for none
     */
    public static Stage<PipeFile, PipeFile> rev(@Nullable String manifest, String... keep) {
        List<String> kept = List.of(keep);
        Stage<PipeFile, PipeFile> stage = context -> new Revisions(context, manifest, kept);
        return stage.named("rev");
    }

    /** Moves the YAML between two {@code ---} lines at the top of each text file into {@link #FRONT_MATTER}. */
    public static FileStep frontMatter() {
        return new FrontMatter().named("frontMatter");
    }

    /** Turns {@code .md} and {@code .markdown} files into {@code .html}: CommonMark, with tables. */
    public static FileStep markdown() {
        return new Markdown().named("markdown");
    }

    /**
     * Puts each text file into a Pebble layout, as {@code content}. The layout also sees the values, the file's front
     * matter, and its {@code path} and the way to the {@code root}. All but {@code content} are escaped.
     */
    public static FileStep template(String layout, Map<String, ? extends @Nullable Object> values) {
        return new Template(layout, new LinkedHashMap<>(values)).named("template");
    }

    /** Shrinks JPEG and PNG images to fit a box, upright. Null leaves a side free. JPEG quality goes from 0 to 1. */
    public static FileStep resize(@Nullable Integer width, @Nullable Integer height, double quality) {
        if ((width == null && height == null)
                || (width != null && width < 1)
                || (height != null && height < 1)
                || !(quality >= 0 && quality <= 1)) {
            throw new KpipeException("resize needs a width or a height of at least 1, and a quality from 0 to 1");
        }
        return new Resize(
                        width == null ? Integer.MAX_VALUE : width, height == null ? Integer.MAX_VALUE : height, quality)
                .named("resize");
    }
}
