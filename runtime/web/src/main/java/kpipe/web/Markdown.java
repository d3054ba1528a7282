package kpipe.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import org.commonmark.Extension;
import org.commonmark.ext.autolink.AutolinkExtension;
import org.commonmark.ext.gfm.strikethrough.StrikethroughExtension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.task.list.items.TaskListItemsExtension;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;

/** Turns one Markdown file into HTML. */
record Markdown(boolean gfm) implements FileStep {
    private record Dialect(Parser parser, HtmlRenderer renderer) {
        static Dialect of(Extension... extensions) {
            List<Extension> all = List.of(extensions);
            return new Dialect(
                    Parser.builder().extensions(all).build(),
                    HtmlRenderer.builder()
                            .extensions(all)
                            .percentEncodeUrls(true)
                            .build());
        }
    }

    private static final Dialect PLAIN = Dialect.of(TablesExtension.create());

    /** It loads its extensions only when it is first used. */
    private static final class GitHub {
        static final Dialect DIALECT = Dialect.of(
                TablesExtension.create(),
                TaskListItemsExtension.create(),
                StrikethroughExtension.create(),
                AutolinkExtension.create());
    }

    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.hasContents() || !file.getExtension().matches("(?i)md|markdown")) return file;
        Dialect dialect = gfm ? GitHub.DIALECT : PLAIN;
        String html = dialect.renderer().render(dialect.parser().parse(file.text()));
        return file.withSourceMap(null)
                .withContents(Blob.wrap(html.getBytes(UTF_8)))
                .withExtension("html");
    }
}
