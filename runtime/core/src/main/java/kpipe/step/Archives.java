package kpipe.step;

import java.io.IOException;
import kpipe.file.Contents;
import kpipe.file.PipeFile;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import kpipe.message.Failures;

/**
 * Makes the steps that compress, pack and unpack. An archive's bytes depend only on its files' paths, order, contents
 * and executable bits. Files without contents pass untouched.
 */
public final class Archives {
    private Archives() {}

    /** Compresses each file and adds {@code .gz} to its name. */
    public static FileStep gzip() {
        return gzip(Gzip.DEFAULT_LEVEL);
    }

    /** Compresses each file at a level from 0, which only stores, to 9. */
    public static FileStep gzip(int level) {
        return new Gzip(level).streaming().named("gzip");
    }

    /** Expands each file, and takes {@code .gz} off its name. */
    public static FileStep gunzip(ExtractOptions options) {
        return new Gunzip(options.maxBytes).streaming().named("gunzip");
    }

    /** Compresses each file and adds {@code .br} to its name. Quality goes from 0 to 11. */
    public static FileStep brotli(int quality) {
        return new Brotli(quality).streaming().named("brotli");
    }

    /** Packs the files under their relative paths, at the first one's base. No input gives no archive. */
    public static Stage<PipeFile, PipeFile> zip(String name) {
        Stage<PipeFile, PipeFile> writer = context -> new ZipWriter(context, name);
        return new ZipWriter.Deflate().streaming().then(writer).named("zip");
    }

    /**
     * Packs the files as {@link #zip} does, into a tar file. A name that ends in {@code .gz} or {@code .tgz} is gzipped
     * too.
     */
    public static Stage<PipeFile, PipeFile> tar(String name) {
        Stage<PipeFile, PipeFile> writer = context -> new TarWriter(context, name);
        return writer.named("tar");
    }

    /** Gives each archive's entries in its place, relative to its folder. */
    public static Stage<PipeFile, PipeFile> unzip(ExtractOptions options) {
        return extracting("unzip", options, (archive, into) -> ArchiveReaders.zip(archive, into));
    }

    /** Gives the entries of each plain or gzipped tar file in its place, relative to its folder. */
    public static Stage<PipeFile, PipeFile> untar(ExtractOptions options) {
        return extracting("untar", options, (archive, into) -> ArchiveReaders.tar(archive, into));
    }

    private interface Format {
        void read(Contents archive, Extraction into) throws IOException;
    }

    private static Stage<PipeFile, PipeFile> extracting(String name, ExtractOptions options, Format format) {
        Stage<PipeFile, PipeFile> stage = context -> (file, out) -> {
            if (!file.hasContents()) {
                out.emit(file);
                return;
            }
            Extraction extraction = new Extraction(file, options, context);
            try (extraction) {
                format.read(file.contents(), extraction);
            } catch (IOException e) {
                throw Failures.cannot(name, file.getOriginPath(), e);
            }
            for (PipeFile entry : extraction.files()) out.emit(entry);
        };
        return stage.named(name);
    }
}
