package kpipe.web;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import kpipe.web.image.Resize;
import kpipe.web.rev.Revisions;
import kpipe.web.tool.Bundle;
import kpipe.web.tool.Minify;
import kpipe.web.tool.Sass;
import kpipe.web.tool.Transpile;
import kpipe.web.tool.TranspileCss;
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

    /** Turns JavaScript, TypeScript and JSX into JavaScript for a target. A classic script gains no globals. */
    public static FileStep transpile(EsbuildOptions options) {
        return new Transpile(options.settings).named("transpile");
    }

    /**
     * Lowers CSS and adds some prefixes. Browsers are named as in {@code chrome80} and {@code safari13}, or by a query
     * for the project's {@code browserslist} package. With none, the project's browserslist config decides.
     */
    public static FileStep transpileCss(String... browsers) {
        return new TranspileCss(List.of(browsers)).named("transpileCss");
    }

    /** Minifies JavaScript and CSS. With no target of its own, it adds no syntax that a file does not use already. */
    public static FileStep minify(EsbuildOptions options) {
        return new Minify(options.settings).named("minify");
    }

    /** Takes each script or stylesheet as an entry point, and puts all that it imports from the disk into it. */
    public static Stage<PipeFile, PipeFile> bundle(EsbuildOptions options) {
        return Bundle.stage(options.settings).named("bundle");
    }

    /** Does what {@link #rev(RevOptions)} does, for files that are served at the top of their site. */
    public static Stage<PipeFile, PipeFile> rev(@Nullable String manifest, String... keep) {
        return rev(RevOptions.defaults().manifest(manifest).keep(List.of(keep)));
    }

    /**
     * Puts a hash of each file's contents into its name, and rewrites the references to it. Pages, server templates and
     * the files that browsers ask for by name keep theirs. An old name that is left in any text is a warning.
     */
    public static Stage<PipeFile, PipeFile> rev(RevOptions options) {
        Stage<PipeFile, PipeFile> stage =
                context -> new Revisions(context, options.manifest, options.keep, options.publicPath);
        return stage.named("rev");
    }

    /** Moves the YAML between two {@code ---} lines at the top of each text file into {@link #FRONT_MATTER}. */
    public static FileStep frontMatter() {
        return new FrontMatter().named("frontMatter");
    }

    /** Turns {@code .md} and {@code .markdown} files into {@code .html}: CommonMark, with tables. */
    public static FileStep markdown() {
        return markdown(false);
    }

    /** Does what {@link #markdown()} does. With {@code gfm}, it also knows task lists, strikethrough and bare links. */
    public static FileStep markdown(boolean gfm) {
        return new Markdown(gfm).named("markdown");
    }

    /**
     * Puts each text file into a Pebble layout, as {@code content}. The layout also sees the values, the file's front
     * matter, and its {@code path} and the way to the {@code root}. All but {@code content} are escaped. A
     * value may be {@link kpipe.data.Data}.
     */
    public static FileStep template(String layout, Map<String, ? extends @Nullable Object> values) {
        return new Template(layout, new LinkedHashMap<>(values)).named("template");
    }

    /** Shrinks JPEG and PNG images to fit a box, upright and in sRGB. Null leaves a side free. JPEG quality goes from 0 to 1. */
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
