package kpipe.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import org.commonmark.Extension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;

record Markdown() implements FileStep {
    private static final List<Extension> EXTENSIONS = List.of(TablesExtension.create());
    private static final Parser PARSER = Parser.builder().extensions(EXTENSIONS).build();
    private static final HtmlRenderer RENDERER =
            HtmlRenderer.builder().extensions(EXTENSIONS).build();

    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.hasContents() || !file.getExtension().matches("(?i)md|markdown")) return file;
        String html = RENDERER.render(PARSER.parse(file.text()));
        return file.withSourceMap(null)
                .withContents(Blob.wrap(html.getBytes(UTF_8)))
                .withExtension("html");
    }
}
