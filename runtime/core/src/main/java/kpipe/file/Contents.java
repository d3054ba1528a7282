package kpipe.file;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.codec.Sha256;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** The bytes of a file, wherever they lie. They never change, and can be read any number of times. */
public abstract class Contents {

    /** Up to this size contents are handled whole; past it they are streamed. */
    static final int SMALL = 1 << 20;

    private static final int CHUNK = 128 << 10;

    volatile @Nullable String digest;

    Contents() {}

    /** Contents whose size and digest are known, and which are fetched only if their bytes are needed. */
    @Internal
    public static Contents late(long size, String digest, Supplier<Contents> fetch) {
        return new LateContents(size, fetch).known(digest);
    }

    /** A range of one of kpipe's own files, which must stay as it is. */
    @Internal
    public static Contents slice(String path, long offset, long size) {
        return new SliceContents(path, offset, size);
    }

    /** These contents, spared from working out their digest. */
    @Internal
    public Contents known(String theirDigest) {
        digest = theirDigest;
        return this;
    }

    @Internal
    public String digest() {
        String known = digest;
        if (known != null) return known;
        try (InputStream in = open()) {
            known = Sha256.of(in);
        } catch (IOException e) {
            throw Failures.cannot("read", "a file's contents", e);
        }
        digest = known;
        return known;
    }

    /** The same bytes, with none of what was loaded from the disk, and no share in what will be. */
    Contents unloaded() {
        return this;
    }

    /** Takes the array over: the caller must not change it afterwards. */
    @Internal
    public static Contents wrap(byte[] bytes) {
        return new MemoryContents(bytes);
    }

    public abstract long size();

    /** A fresh stream, which the caller closes. */
    public abstract InputStream open() throws IOException;

    /** Copies everything to a stream in bounded memory, and leaves the stream open. */
    public void writeTo(OutputStream out) throws IOException {
        if (size() <= SMALL) {
            out.write(array());
            return;
        }
        try (InputStream in = open()) {
            byte[] chunk = new byte[CHUNK];
            for (int count; (count = in.read(chunk)) >= 0; ) {
                Failures.stopIfCancelled();
                out.write(chunk, 0, count);
            }
        }
    }

    /** All the bytes, shared: the caller must not change them. */
    @Internal
    public abstract byte[] array();

    /** At least the first {@code byteCount} bytes, if there are that many. */
    byte[] head(int byteCount) throws IOException {
        if (size() <= SMALL) return array();
        try (InputStream in = open()) {
            return in.readNBytes(byteCount);
        }
    }

    /** How much of the heap these contents hold now. */
    @Internal
    public abstract long held();

    /** Whether both hold the same bytes. */
    @Internal
    public boolean sameAs(Contents other) throws IOException {
        if (this == other) return true;
        if (size() != other.size()) return false;
        if (size() <= SMALL) return Arrays.equals(array(), other.array());
        try (InputStream mine = open();
                InputStream theirs = other.open()) {
            while (true) {
                Failures.stopIfCancelled();
                byte[] chunk = mine.readNBytes(CHUNK);
                if (!Arrays.equals(chunk, theirs.readNBytes(CHUNK))) return false;
                if (chunk.length == 0) return true;
            }
        }
    }
}
