package kpipe.web.tool;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.syntax.CssTokens;
import kpipe.syntax.MapComment;
import kpipe.syntax.SheetPrologue;

/** Lowers one sheet, for browsers that are named as esbuild names them or else by browserslist. */
@Internal
public record TranspileCss(List<String> browsers) implements FileStep {
    /** What to do where esbuild's few prefixes are not enough. */
    static final String AUTOPREFIXER = "transpileCss is not autoprefixer; for that, write"
            + " gulp(\"gulp-postcss\", javascript(\"[require('autoprefixer')()]\"), perFile = true)";

    /** esbuild keeps a comment between rules only if it starts like this. */
    private static final String MARK = "/*!kpipe";

    private static final Pattern ESBUILD_NAMES = Pattern.compile("(?i)((esnext|[a-z]+[\\d.]+) *(, *|$))+");
    private static final Pattern NEEDS_PREFIX_IN_IE = Pattern.compile("display: (inline-)?(flex|grid)");

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException, InterruptedException {
        if (!"css".equals(Esbuild.loader(file))) return file;
        String given = String.join(",", browsers).strip();
        String target = ESBUILD_NAMES.matcher(given).matches() ? given : Browserslist.targetOf(given, file, context);
        EsbuildSettings settings = new EsbuildSettings(target, null, List.of());
        PipeFile lowered = withCommentsFirst(new Transform(marked(file), List.of(), settings, context).result(), file);
        if (target.matches("(.*,)? *ie\\d.*")
                && NEEDS_PREFIX_IN_IE.matcher(lowered.text()).find())
            context.warn(file.getOriginPath() + " gets no prefixes for flexbox or grid in Internet Explorer: "
                    + AUTOPREFIXER);
        return MediaRanges.lower(TextChanges.replaceAll(lowered, MARK, "/*"), context);
    }

    /** esbuild puts the imports before all else, so the comments that opened the original go back above them. */
    private static PipeFile withCommentsFirst(PipeFile lowered, PipeFile original) {
        String source = original.text();
        CssTokens opening = new CssTokens(source.substring(SheetPrologue.afterCharset(source)));
        int count = 0;
        while (opening.next() && opening.kind() == CssTokens.Kind.COMMENT) count++;
        TextChanges changes = new TextChanges(lowered);
        String text = changes.text();
        int top = SheetPrologue.afterCharset(text);
        int start = -1;
        int end = -1;
        for (CssTokens tokens = new CssTokens(text); count > 0 && tokens.next(); ) {
            if (tokens.kind() != CssTokens.Kind.COMMENT && start >= 0) break;
            if (!text.startsWith(MARK, tokens.start())) continue;
            if (start < 0) start = tokens.start();
            end = SheetPrologue.afterLineEnd(text, tokens.end());
            count--;
        }
        if (start <= top) return lowered;
        return changes.replace(top, top, text.substring(start, end))
                .replace(start, end, "")
                .apply();
    }

    private static PipeFile marked(PipeFile file) {
        TextChanges changes = new TextChanges(file);
        MapComment link = MapComment.find(changes.text());
        CssTokens tokens = new CssTokens(changes.text());
        int depth = 0;
        for (boolean betweenRules = true; tokens.next(); ) {
            if (tokens.kind() != CssTokens.Kind.COMMENT) {
                depth += tokens.is("{") ? 1 : tokens.is("}") ? -1 : 0;
                betweenRules = depth == 0 && (tokens.is("}") || tokens.is(";"));
            } else if (betweenRules && (link == null || tokens.start() != link.start())) {
                changes.replace(tokens.start(), tokens.start() + 2, MARK);
            }
        }
        return changes.apply();
    }
}
