package kpipe.remote;

import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.cache.store.RemoteCache;
import kpipe.codec.Sha256;
import kpipe.codec.Urls;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.flow.Coroutines;
import kpipe.flow.SideBySide;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes a remote cache for one run. It warns at most once, and after a failed read it treats every key as a
 * miss.
 */
final class ActionCache implements RemoteCache {
    private static final int TRANSFERS = 8;
    private static final int LARGEST_ENTRY = 4 << 20;

    private final HttpTransport http;
    private final boolean writable;
    private final Consumer<String> warn;
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile boolean readsFailed;
    private volatile boolean writesFailed;

    ActionCache(HttpTransport http, boolean writable, Consumer<String> warn) {
        this.http = http;
        this.writable = writable;
        this.warn = warn;
    }

    @Override
    public @Nullable Map<String, Path> get(String key, Callable<Path> newFile) {
        if (readsFailed) return null;
        try {
            ByteArrayOutputStream entry = new ByteArrayOutputStream();
            if (!http.get("ac/" + key, LARGEST_ENTRY, entry)) return null;
            Map<String, Path> files = new ConcurrentHashMap<>();
            each(
                    ActionResult.parse(entry.toByteArray()).files(),
                    (name, digest) -> files.put(name, download(digest, newFile.call())));
            return files;
        } catch (Exception e) {
            readsFailed = true;
            // Writing can replace a damaged entry, so only a server that does not answer stops the writes too.
            writesFailed |= e instanceof HttpTransport.Unreachable;
            fault("cannot be read", e);
            return null;
        }
    }

    @Override
    public boolean isWritable() {
        return writable && !writesFailed;
    }

    @Override
    public void put(String key, Map<String, Contents> files) {
        if (!isWritable()) return;
        try {
            Map<String, ActionResult.Digest> digests = new ConcurrentHashMap<>();
            each(files, (name, contents) -> {
                String hash = Blob.of(contents).digest();
                // After a fault, the server's copy may be the damaged one.
                if (warned.get() || !http.has("cas/" + hash)) http.put("cas/" + hash, contents);
                digests.put(name, new ActionResult.Digest(hash, contents.size()));
            });
            http.put("ac/" + key, Blob.wrap(new ActionResult(new TreeMap<>(digests)).toBytes()));
        } catch (Exception e) {
            writesFailed = true;
            readsFailed |= e instanceof HttpTransport.Unreachable;
            fault("cannot be written", e);
        }
    }

    @Override
    public void refuse(String reason) {
        fault("gave a result that was refused", new KpipeException(reason));
    }

    private Path download(ActionResult.Digest digest, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            if (!http.get("cas/" + digest.hash(), digest.size(), out))
                throw new IOException("a blob that an entry names is missing");
        }
        try (InputStream in = new FileInputStream(file.toFile())) {
            if (!Sha256.of(in).equals(digest.hash())) throw new IOException("a blob does not have its hash");
        }
        return file;
    }

    private interface Transfer<T> {
        void run(String name, T value) throws Exception;
    }

    private static <T> void each(Map<String, T> files, Transfer<T> transfer) {
        SideBySide.forEach(List.copyOf(files.entrySet()), TRANSFERS, file -> {
            try {
                transfer.run(file.getKey(), file.getValue());
            } catch (Exception e) {
                throw Coroutines.rethrow(e);
            }
        });
    }

    private void fault(String what, Exception cause) {
        if (Coroutines.isCancelled()) throw Failures.cancelled();
        if (warned.getAndSet(true)) return;
        String reason = cause instanceof IOException io ? Failures.reason(io) : Failures.describe(cause);
        warn.accept("the remote cache " + http + " " + what + ", so the work is done here: "
                + Urls.redact(reason).replaceAll("\\p{Cntrl}", "?"));
    }
}
