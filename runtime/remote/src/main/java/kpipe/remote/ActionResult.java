package kpipe.remote;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.message.Words;

/** The part of the Remote Execution API's {@code ActionResult} that a cache needs: files by name, each with a digest. */
record ActionResult(Map<String, Digest> files) {
    private static final int OUTPUT_FILES = 2;
    private static final int PATH = 1;
    private static final int DIGEST = 2;
    private static final int HASH = 1;
    private static final int SIZE_BYTES = 2;

    private static final int MOST_FILES = 20_000;
    private static final long MOST_BYTES = 10_000_000_000L;

    record Digest(String hash, long size) {}

    byte[] toBytes() {
        BytesOut out = new BytesOut();
        files.forEach((path, digest) -> out.field(
                OUTPUT_FILES,
                new BytesOut()
                        .field(PATH, path)
                        .field(DIGEST, new BytesOut().field(HASH, digest.hash()).field(SIZE_BYTES, digest.size()))));
        return out.toArray();
    }

    static ActionResult parse(byte[] bytes) throws IOException {
        Map<String, Digest> files = new LinkedHashMap<>();
        long total = 0;
        for (BytesIn.Message file : new BytesIn(bytes).message().messages(OUTPUT_FILES)) {
            BytesIn.Message digest = file.message(DIGEST);
            long size = digest.number(SIZE_BYTES);
            if (!digest.text(HASH).matches("[0-9a-f]{64}") || size < 0)
                throw new IOException("an entry has a damaged digest");
            if (size > MOST_BYTES - total || files.size() == MOST_FILES)
                throw new IOException("an entry is larger than " + Words.size(MOST_BYTES));
            total += size;
            files.put(file.text(PATH), new Digest(digest.text(HASH), size));
        }
        if (files.isEmpty()) throw new IOException("an entry names no file");
        return new ActionResult(files);
    }
}
