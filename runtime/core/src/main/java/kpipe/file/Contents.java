package kpipe.file;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import kpipe.message.Failures;

/** The bytes of a file, wherever they lie. They never change, and can be read any number of times. */
public abstract class Contents {
    Contents() {}

    /** Returns the number of bytes. */
    public abstract long size();

    /** Returns a fresh stream of the bytes, which the caller closes. */
    public abstract InputStream open() throws IOException;

    /** Copies all the bytes to a stream in bounded memory, and leaves the stream open. */
    public void writeTo(OutputStream out) throws IOException {
        if (size() <= Blob.SMALL) {
            out.write(Blob.of(this).array());
            return;
        }
        try (InputStream in = open()) {
            byte[] chunk = new byte[Blob.CHUNK];
            for (int count; (count = in.read(chunk)) >= 0; ) {
                Failures.stopIfCancelled();
                out.write(chunk, 0, count);
            }
        }
    }
}
