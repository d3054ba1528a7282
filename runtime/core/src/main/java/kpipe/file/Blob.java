package kpipe.file;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.codec.Sha256;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** {@link Contents} as the runtime sees them: with their digest, and with access to bytes that are not copied. */
@Internal
public abstract class Blob extends Contents {
    /** Up to this size contents are handled whole, and past it they are streamed. */
    public static final int SMALL = 1 << 20;

    static final int CHUNK = 128 << 10;

    private volatile @Nullable String digest;

    protected Blob() {}

    /** All contents are blobs, since no other class can extend {@link Contents}. */
    public static Blob of(Contents contents) {
        return (Blob) contents;
    }

    /** Returns the file's contents, and fails as {@link PipeFile#contents} does if it has none. */
    public static Blob of(PipeFile file) {
        return of(file.contents());
    }

    /** Takes the array over: the caller must not change it afterwards. */
    public static Blob wrap(byte[] bytes) {
        return new MemoryContents(bytes);
    }

    /** Returns contents whose size and digest are known, and which are fetched only if their bytes are needed. */
    public static Blob late(long size, String digest, Supplier<Contents> fetch) {
        return new LateContents(size, fetch).known(digest);
    }

    /** Returns a range of one of kpipe's own files, which must stay as it is. */
    public static Blob slice(String path, long offset, long size) {
        return new SliceContents(path, offset, size);
    }

    /** Returns all the bytes. The array is shared, so the caller must not change it. */
    public abstract byte[] array();

    /** Returns how many bytes of the heap these contents hold now. */
    public abstract long held();

    /** Spares these contents from working out their digest, if it is given, and returns them. */
    public final Blob known(@Nullable String theirDigest) {
        digest = theirDigest;
        return this;
    }

    /** Returns null if the digest has not been worked out yet. */
    public final @Nullable String knownDigest() {
        return digest;
    }

    /** Returns the SHA-256 of the bytes, in hexadecimal. */
    public final String digest() {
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

    /** Returns whether both hold the same bytes. */
    public final boolean sameAs(Contents other) throws IOException {
        if (this == other) return true;
        if (size() != other.size()) return false;
        if (size() <= SMALL) return Arrays.equals(array(), of(other).array());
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

    /** Returns the same bytes, with none of what was loaded from the disk, and no share in what will be. */
    protected Blob unloaded() {
        return this;
    }

    /** Returns at least the first {@code byteCount} bytes, if there are that many. */
    final byte[] head(int byteCount) throws IOException {
        if (size() <= SMALL) return array();
        try (InputStream in = open()) {
            return in.readNBytes(byteCount);
        }
    }
}
