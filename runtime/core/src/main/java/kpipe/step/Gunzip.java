package kpipe.step;

import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.message.Failures;

/** Expands each gzip file, and fails for one that expands to more than the limit. */
record Gunzip(long maxBytes) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException {
        if (!file.hasContents()) return file;
        try (InputStream raw = file.contents().open();
                InputStream in = new GZIPInputStream(raw, 1 << 13)) {
            PipeFile expanded = file.withContents(Extraction.bounded(in, maxBytes, maxBytes, context));
            return switch (file.getExtension()) {
                case "gz" -> expanded.withExtension("");
                case "tgz" -> expanded.withExtension("tar");
                default -> expanded;
            };
        } catch (IOException e) {
            ArchiveReaders.checkGzip(file.contents());
            throw Failures.cannot("gunzip", file.getOriginPath(), e);
        }
    }
}
