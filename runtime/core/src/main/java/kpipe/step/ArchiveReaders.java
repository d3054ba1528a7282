package kpipe.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import kpipe.file.Contents;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Takes archives apart. What their entries may do is for {@link Extraction} to say. */
final class ArchiveReaders {
    private static final int LONGEST_LINK = 4096;
    private static final int TAR_BLOCK = 512;

    private ArchiveReaders() {}

    static void zip(Contents archive, Extraction into) throws IOException {
        // Modes are listed at the end of a zip, so it has to be read as a file and not as a stream.
        ZipFile.Builder builder = ZipFile.builder();
        if (archive.size() <= 1 << 20) builder.setByteArray(archive.array());
        else builder.setFile(into.asFile());
        try (ZipFile zip = builder.get()) {
            List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
            into.announce(
                    entries.size(),
                    entries.stream().mapToLong(ZipArchiveEntry::getSize).sum());
            for (ZipArchiveEntry entry : entries) {
                try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                    if (entry.isDirectory()) into.folder(entry.getName());
                    else if (entry.isUnixSymlink())
                        into.link(entry.getName(), new String(in.readNBytes(LONGEST_LINK), UTF_8));
                    else into.file(entry.getName(), entry.getUnixMode(), in);
                    if (!entry.isDirectory() && in.getChecksum().getValue() != entry.getCrc())
                        throw new IOException("its entry " + entry.getName() + " is damaged");
                }
            }
        }
    }

    static void tar(Contents archive, Extraction into) throws IOException {
        try (InputStream raw = new BufferedInputStream(archive.open());
                InputStream in = expanded(raw)) {
            in.mark(TAR_BLOCK);
            if (in.readNBytes(TAR_BLOCK).length < TAR_BLOCK) throw new IOException("it is not a tar file");
            in.reset();
            TarArchiveInputStream tar = new TarArchiveInputStream(in, "UTF-8");
            for (TarArchiveEntry entry; (entry = tar.getNextEntry()) != null; ) {
                if (!entry.isCheckSumOK()) throw new IOException("it is damaged, or not a tar file");
                into.announce(0, entry.getRealSize());
                if (entry.isDirectory()) into.folder(entry.getName());
                else if (entry.isSymbolicLink()) into.link(entry.getName(), entry.getLinkName());
                else if (entry.isLink()) into.copy(entry.getName(), entry.getLinkName());
                else if (entry.isCharacterDevice() || entry.isBlockDevice() || entry.isFIFO())
                    throw new IOException("its entry " + entry.getName() + " is a device or pipe");
                else into.file(entry.getName(), entry.getMode(), tar);
            }
            // The checksum of a gzip comes after tar's padding.
            in.readNBytes(1 << 20);
        }
    }

    private static InputStream expanded(InputStream raw) throws IOException {
        raw.mark(2);
        boolean gzipped = raw.read() == 0x1F && raw.read() == 0x8B;
        raw.reset();
        return gzipped ? new BufferedInputStream(new GZIPInputStream(raw)) : raw;
    }
}
