package kpipe.file;

import java.io.ByteArrayInputStream;
import java.io.InputStream;

final class MemoryContents extends Blob {
    private final byte[] bytes;

    MemoryContents(byte[] bytes) {
        this.bytes = bytes;
    }

    @Override
    public long size() {
        return bytes.length;
    }

    @Override
    public InputStream open() {
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public byte[] array() {
        return bytes;
    }

    @Override
    public long held() {
        return bytes.length;
    }
}
