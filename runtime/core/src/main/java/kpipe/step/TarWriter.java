package kpipe.step;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.time.ZoneOffset;
import java.util.zip.GZIPOutputStream;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;

/** Writes a POSIX tar file, which is gzipped if its name says so. */
final class TarWriter extends ArchiveWriter {
    private final TarArchiveOutputStream tar;

    TarWriter(Context context, String name) throws IOException {
        super(context, name);
        boolean gzipped = name.endsWith(".gz") || name.endsWith(".tgz");
        tar = new TarArchiveOutputStream(
                gzipped ? new BufferedOutputStream(new GZIPOutputStream(spool, 1 << 16), 1 << 16) : spool, "UTF-8");
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
        tar.setAddPaxHeadersForNonAsciiNames(true);
    }

    @Override
    void add(PipeFile file, String path, int mode) throws IOException {
        String target = file.getLinkTarget();
        TarArchiveEntry entry = new TarArchiveEntry(
                path,
                target != null
                        ? TarConstants.LF_SYMLINK
                        : file.isDirectory() ? TarConstants.LF_DIR : TarConstants.LF_NORMAL);
        entry.setModTime(FileTime.from(TIME.toInstant(ZoneOffset.UTC)));
        entry.setMode(mode);
        entry.setUserName("");
        if (target != null) entry.setLinkName(target);
        if (file.hasContents()) entry.setSize(file.getSize());
        tar.putArchiveEntry(entry);
        if (file.hasContents()) file.contents().writeTo(tar);
        tar.closeArchiveEntry();
    }

    @Override
    void finish() throws IOException {
        tar.close();
    }
}
