package kpipe.step;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** Writes gzip with no name, time or system in its header, so that equal input gives equal bytes. */
record Gzip(int level) implements FileStep {
    static final int DEFAULT_LEVEL = 6;

    private static final byte[] HEADER = {0x1F, (byte) 0x8B, 8, 0, 0, 0, 0, 0, 0, (byte) 0xFF};

    Gzip {
        if (level < 0 || level > 9)
            throw new KpipeException("the gzip level is " + level + ", but must be from 0 to 9");
    }

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException {
        if (!file.hasContents()) return file;
        try (Spool spool = context.spool()) {
            spool.write(HEADER);
            Deflated deflated = Deflated.write(file.contents(), level, spool);
            ByteBuffer trailer = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
            spool.write(trailer.putInt((int) deflated.crc())
                    .putInt((int) deflated.size())
                    .array());
            return file.withSourceMap(null).withContents(spool.finish()).withName(file.getName() + ".gz");
        }
    }
}
