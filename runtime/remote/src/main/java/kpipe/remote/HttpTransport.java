package kpipe.remote;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import kpipe.file.Contents;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Makes the HTTP requests of one run to one cache. Each request may take a second, plus the time that its bytes need at
 * 64 kB/s. Any time beyond that is charged to one allowance for the whole run, and once that is spent every request
 * fails. So no server can hold up a build for long.
 */
final class HttpTransport {
    /** The server did not answer, or too slowly. */
    static final class Unreachable extends IOException {
        Unreachable(String reason) {
            super(reason);
        }
    }

    private static final long FREE_MILLIS = 1000;
    private static final long ALLOWANCE_MILLIS = 4000;
    private static final long STALL_MILLIS = 4000;
    private static final int BYTES_PER_MILLI = 64;
    private static final int MOST_REDIRECTS = 5;

    private final URI base;
    private final @Nullable String authorization;
    private final AtomicLong overrun = new AtomicLong();

    HttpTransport(URI base, @Nullable String authorization) {
        this.base = base;
        this.authorization = authorization;
    }

    /** Copies at most {@code limit} bytes to {@code out}, or returns false if the server has nothing at the path. */
    boolean get(String path, long limit, OutputStream out) throws IOException {
        return request(new Exchange("GET", null, limit, out), path);
    }

    boolean has(String path) throws IOException {
        return request(new Exchange("HEAD", null, 0, OutputStream.nullOutputStream()), path);
    }

    void put(String path, Contents body) throws IOException {
        if (!request(new Exchange("PUT", body, 1 << 16, OutputStream.nullOutputStream()), path))
            throw new IOException("it answered PUT with status 404");
    }

    @Override
    public String toString() {
        return base.toString();
    }

    /**
     * Runs an exchange on a thread of its own, which is abandoned if it takes too long. A socket can neither be
     * interrupted nor be given a time limit for writing.
     */
    private boolean request(Exchange exchange, String path) throws IOException {
        java.util.concurrent.FutureTask<Boolean> answer =
                new java.util.concurrent.FutureTask<>(() -> exchange.run(base.resolve(path)));
        Thread thread = new Thread(answer, "kpipe remote cache");
        thread.setDaemon(true);
        thread.start();
        long start = System.nanoTime();
        long charged = 0;
        try {
            while (overrun.get() <= ALLOWANCE_MILLIS) {
                try {
                    return answer.get(100, TimeUnit.MILLISECONDS);
                } catch (TimeoutException e) {
                    long late = (System.nanoTime() - start) / 1_000_000
                            - FREE_MILLIS
                            - exchange.moved.get() / BYTES_PER_MILLI;
                    // Bytes that came quickly earn time, so a server that then stalls is charged for the stall by
                    // itself.
                    late = Math.max(late, (System.nanoTime() - exchange.lastMove) / 1_000_000 - STALL_MILLIS);
                    if (late > charged) overrun.addAndGet(late - charged);
                    charged = Math.max(charged, late);
                }
            }
            throw new Unreachable("it is too slow");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException io
                    ? io
                    : new IOException(Failures.describe(Objects.requireNonNullElse(e.getCause(), e)), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.cancelled();
        } finally {
            answer.cancel(true);
        }
    }

    private final class Exchange {
        final AtomicLong moved = new AtomicLong();
        volatile long lastMove = System.nanoTime();
        private final String method;
        private final @Nullable Contents body;
        private final long limit;
        private final OutputStream out;

        Exchange(String method, @Nullable Contents body, long limit, OutputStream out) {
            this.method = method;
            this.body = body;
            this.limit = limit;
            this.out = out;
        }

        boolean run(URI first) throws IOException {
            URI target = first;
            for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
                HttpURLConnection connection = send(target);
                int status = connection.getResponseCode();
                String location = status / 100 == 3 ? connection.getHeaderField("Location") : null;
                try (InputStream in = status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
                    if (status / 100 == 2) copy(Objects.requireNonNull(in), out, limit);
                }
                if (status / 100 == 2 || status == 404) return status != 404;
                if (location == null)
                    throw new IOException("it answered " + method + " with status " + status
                            + (status == 401 || status == 403 ? "; check the credentials" : ""));
                URI next = target.resolve(location);
                if (!"https".equals(next.getScheme()) && !target.getScheme().equals(next.getScheme()))
                    throw new IOException("it redirects to an address that is less secure");
                target = next;
            }
            throw new IOException("it redirects without end");
        }

        private HttpURLConnection send(URI target) throws IOException {
            HttpURLConnection connection = (HttpURLConnection) target.toURL().openConnection();
            connection.setRequestMethod(method);
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout(10_000);
            connection.setReadTimeout(60_000);
            connection.setRequestProperty("Accept", "application/octet-stream");
            boolean sameOrigin = base.getScheme().equals(target.getScheme())
                    && base.getRawAuthority().equalsIgnoreCase(target.getRawAuthority());
            if (authorization != null && sameOrigin) connection.setRequestProperty("Authorization", authorization);
            if (body != null) {
                connection.setDoOutput(true);
                connection.setRequestProperty("Content-Type", "application/octet-stream");
                connection.setFixedLengthStreamingMode(body.size());
            }
            try {
                connection.connect();
            } catch (IOException e) {
                throw new Unreachable(
                        e instanceof java.net.UnknownHostException ? "its host is unknown" : Failures.reason(e));
            }
            if (body == null) return connection;
            try (InputStream in = body.open();
                    OutputStream request = connection.getOutputStream()) {
                copy(in, request, Long.MAX_VALUE);
            }
            return connection;
        }

        private void copy(InputStream from, OutputStream to, long most) throws IOException {
            byte[] chunk = new byte[1 << 16];
            long total = 0;
            for (int count; (count = from.read(chunk)) >= 0; ) {
                Failures.stopIfCancelled();
                total += count;
                if (total > most) throw new IOException("it sent more than it should");
                to.write(chunk, 0, count);
                moved.addAndGet(count);
                lastMove = System.nanoTime();
            }
        }
    }
}
