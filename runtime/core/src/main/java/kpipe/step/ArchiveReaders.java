package kpipe.step;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import kpipe.KpipeException;
import kpipe.file.Contents;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.jspecify.annotations.Nullable;

/** Reads the entries of zip and tar files. {@link Extraction} decides which entries are allowed. */
final class ArchiveReaders {
    private static final int LONGEST_LINK = 4096;
    private static final int TAR_BLOCK = 512;

    /** The zip methods for which the archive library would load another that kpipe does not ship: zstd, twice, and xz. */
    private static final Set<Integer> NEEDS_LIBRARY = Set.of(20, 93, 95);

    private static final Map<String, String> SIGNATURES = Map.of(
            "PK\003\004",
            "zip",
            "\037\213",
            "gzip",
            "\3757zXZ\0",
            "xz",
            "(\265/\375",
            "zstd",
            "7z\274\257",
            "7z",
            "Rar!\032",
            "RAR",
            "\004\"M\030",
            "LZ4",
            "LZIP\001",
            "lzip",
            "\037\235",
            "compress",
            "]\0\0",
            "LZMA");

    private ArchiveReaders() {}

    static void zip(Contents archive, Extraction into) throws IOException {
        // Modes are listed at the end of a zip, so it has to be read as a file and not as a stream.
        try (InputStream in = new BufferedInputStream(archive.open())) {
            String format = formatOf(in);
            if (!format.isEmpty() && !format.equals("zip")) throw otherFormat(format, "zip");
        }
        EntryNames names = into.names();
        ZipFile.Builder builder = ZipFile.builder().setCharset(ISO_8859_1);
        if (archive.size() <= 1 << 20) builder.setByteArray(bytes(archive));
        else builder.setFile(into.asFile());
        try (ZipFile zip = builder.get()) {
            List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
            into.announce(
                    entries.size(),
                    entries.stream().mapToLong(ZipArchiveEntry::getSize).sum());
            for (ZipArchiveEntry entry : entries) {
                String name = names.ofZip(entry);
                if (entry.getGeneralPurposeBit().usesEncryption())
                    throw new IOException("its entry " + name + " is encrypted, which is not supported");
                if (!zip.canReadEntryData(entry) || NEEDS_LIBRARY.contains(entry.getMethod()))
                    throw new IOException("its entry " + name + " is compressed by method " + entry.getMethod() + " ("
                            + ZipMethod.getMethodByCode(entry.getMethod()) + "), which is not supported");
                boolean isFolder = name.endsWith("/") || name.endsWith("\\");
                try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                    if (isFolder) into.folder(name);
                    else if (entry.isUnixSymlink()) into.link(name, names.ofZip(entry, in.readNBytes(LONGEST_LINK)));
                    else into.file(name, entry.getUnixMode(), in);
                    if (!isFolder && in.getChecksum().getValue() != entry.getCrc())
                        throw new IOException("its entry " + name + " is damaged");
                }
            }
        }
    }

    static void tar(Contents archive, Extraction into) throws IOException {
        try (InputStream in = expanded(archive);
                TarNames second = new TarNames(archive)) {
            in.mark(TAR_BLOCK);
            if (in.readNBytes(TAR_BLOCK).length < TAR_BLOCK) throw new IOException("it is not a tar file");
            in.reset();
            TarArchiveInputStream tar = new TarArchiveInputStream(in, ISO_8859_1.name());
            int index = 0;
            into.letLaterEntriesWin();
            for (TarArchiveEntry entry; (entry = tar.getNextEntry()) != null; ) {
                if (!entry.isCheckSumOK()) throw new IOException("it is damaged, or not a tar file");
                into.announce(0, entry.getRealSize());
                boolean isAscii =
                        (entry.getName() + entry.getLinkName()).chars().allMatch(c -> c < 128);
                TarArchiveEntry asUtf8 = isAscii ? entry : second.entry(index);
                index++;
                String name = into.names().ofTar(entry.getName(), asUtf8.getName());
                String target = into.names().ofTar(entry.getLinkName(), asUtf8.getLinkName());
                if (entry.isDirectory()) into.folder(name);
                else if (entry.isSymbolicLink()) into.link(name, target);
                else if (entry.isLink()) into.copy(name, target);
                else if (entry.isCharacterDevice() || entry.isBlockDevice() || entry.isFIFO())
                    throw new IOException("its entry " + name + " is a device or pipe");
                else into.file(name, entry.getMode(), tar);
            }
            // The checksum of a gzip comes after tar's padding.
            in.readNBytes(1 << 20);
        }
    }

    /** A second reading of a tar file, as UTF-8. It goes only as far as a name outside ASCII needs it. */
    private static final class TarNames implements AutoCloseable {
        private final Contents archive;
        private @Nullable TarArchiveInputStream tar;
        private int count;

        TarNames(Contents archive) {
            this.archive = archive;
        }

        TarArchiveEntry entry(int index) throws IOException {
            if (tar == null) tar = new TarArchiveInputStream(expanded(archive), UTF_8.name());
            for (; count < index; count++) tar.getNextEntry();
            count++;
            return tar.getNextEntry();
        }

        @Override
        public void close() throws IOException {
            if (tar != null) tar.close();
        }
    }

    /** Fails, and names the format, if the contents are in one that is known and is not gzip. */
    static void checkGzip(Contents contents) throws IOException {
        try (InputStream in = new BufferedInputStream(contents.open())) {
            String format = formatOf(in);
            if (!format.isEmpty() && !format.equals("gzip")) throw otherFormat(format, "gzip");
        }
    }

    private static InputStream expanded(Contents archive) throws IOException {
        InputStream raw = new BufferedInputStream(archive.open());
        try {
            String format = formatOf(raw);
            if (format.equals("gzip")) return new BufferedInputStream(new GZIPInputStream(raw));
            if (format.isEmpty() || format.equals("tar")) return raw;
            throw otherFormat(format, "tar");
        } catch (IOException | KpipeException e) {
            raw.close();
            throw e;
        }
    }

    /** Names a format by the first bytes, which stay unread. It returns an empty text if they tell nothing. */
    private static String formatOf(InputStream in) throws IOException {
        in.mark(TAR_BLOCK);
        String head = new String(in.readNBytes(TAR_BLOCK), ISO_8859_1);
        in.reset();
        if (head.startsWith("ustar", 257)) return "tar";
        if (head.matches("(?s)BZh[1-9]1AY&SY.*")) return "bzip2";
        for (Map.Entry<String, String> each : SIGNATURES.entrySet())
            if (head.startsWith(each.getKey())) return each.getValue();
        return "";
    }

    private static KpipeException otherFormat(String format, String expected) {
        String step = Map.of("zip", "unzip()", "tar", "untar()", "gzip", "untar() or gunzip()")
                .get(format);
        if (step != null)
            return new KpipeException("it is a " + format + " file, not a " + expected + " file", "use " + step);
        return new KpipeException(
                "it is in the " + format + " format, which is not supported",
                format.matches("xz|zstd|bzip2|lzip")
                        ? "expand it with its own program first: command(\"" + format + "\", \"-dc\")"
                        : "unpack it with its own program, through exec");
    }

    private static byte[] bytes(Contents archive) throws IOException {
        try (InputStream in = archive.open()) {
            return in.readAllBytes();
        }
    }
}
