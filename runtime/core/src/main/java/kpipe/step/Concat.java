package kpipe.step;

import java.io.IOException;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.Splice;
import org.jspecify.annotations.Nullable;

/** One run of {@code concat}. It holds one input at a time. */
final class Concat implements Stage.Handler<PipeFile, PipeFile> {
    private final Spool joined;
    private final String name;
    private String separator;
    private @Nullable PipeFile first;
    private @Nullable Encoding encoding;
    private final Splice splice = new Splice();
    private boolean mapped;

    Concat(Context context, String name, String separator) {
        this.joined = context.spool();
        this.name = name;
        this.separator = separator;
    }

    @Override
    public void onItem(PipeFile file, Emitter<PipeFile> out) throws IOException {
        if (!file.isText()) {
            out.emit(file);
            return;
        }
        String text = file.text();
        if (encoding != null) splice.insert(separator);
        follow(file, text);
        if (encoding == null) {
            first = file;
            encoding = Encoding.of(file);
            if (Encoding.isCrlf(text)) separator = Encoding.toCrlf(separator);
            joined.write(encoding.encode(text, file::getOriginPath));
        } else {
            joined.write(encoding.withoutMark().encode(separator + text, file::getOriginPath));
        }
    }

    @Override
    public void onEnd(Emitter<PipeFile> out) throws IOException {
        if (first == null) return;
        out.emit(first.sibling(name, joined.finish())
                .withCharset(first.getCharset())
                .withSourceMap(mapped ? splice.map() : null));
    }

    private void follow(PipeFile file, String text) {
        SourceMap map = file.getSourceMap();
        mapped |= map != null;
        if (map == null) splice.insert(text);
        else splice.from(text, map).copyTo(text.length());
    }

    @Override
    public void close() throws IOException {
        joined.close();
    }
}
