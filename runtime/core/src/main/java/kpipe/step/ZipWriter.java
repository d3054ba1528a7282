package kpipe.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.time.ZoneId;
import java.util.zip.ZipEntry;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/** Packs files that {@link Deflate} has compressed on all cores. */
final class ZipWriter extends ArchiveWriter {
    /**
     * Holds a file's checksum and original size, with a space between. It is a text so that a cached task can store it.
     */
    private static final AttributeKey<String> ORIGINAL = AttributeKey.of("kpipe.zip.original", String.class);

    record Deflate() implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) throws IOException {
            if (!file.hasContents()) return file;
            try (Spool spool = context.spool()) {
                Deflated deflated = Deflated.write(file.contents(), Gzip.DEFAULT_LEVEL, spool);
                return file.withSourceMap(null)
                        .withContents(spool.finish())
                        .withAttribute(ORIGINAL, deflated.crc() + " " + deflated.size());
            }
        }
    }

    private final ZipArchiveOutputStream zip = new ZipArchiveOutputStream(spool);

    /** The library turns it back into local time, which is what zip stores. */
    private final long time = TIME.atZone(ZoneId.systemDefault()).toInstant().toEpochMilli();

    ZipWriter(Context context, String name) {
        super(context, name);
    }

    @Override
    void add(PipeFile file, String path, int mode) throws IOException {
        ZipArchiveEntry entry = new ZipArchiveEntry(path);
        entry.setTime(time);
        String original = file.getAttributes().get(ORIGINAL);
        String target = file.getLinkTarget();
        entry.setUnixMode(mode
                | (original != null ? UnixStat.FILE_FLAG : target != null ? UnixStat.LINK_FLAG : UnixStat.DIR_FLAG));
        entry.setMethod(ZipEntry.DEFLATED);
        if (original == null) {
            zip.putArchiveEntry(entry);
            if (target != null) zip.write(target.getBytes(UTF_8));
            zip.closeArchiveEntry();
            return;
        }
        int space = original.indexOf(' ');
        entry.setCrc(Long.parseLong(original.substring(0, space)));
        entry.setSize(Long.parseLong(original.substring(space + 1)));
        entry.setCompressedSize(file.getSize());
        try (InputStream in = file.contents().open()) {
            zip.addRawArchiveEntry(entry, in);
        }
    }

    @Override
    void finish() throws IOException {
        zip.close();
    }
}
