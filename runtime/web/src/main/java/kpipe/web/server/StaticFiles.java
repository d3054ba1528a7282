package kpipe.web.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.net.URLConnection;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import kpipe.codec.Urls;
import kpipe.file.Encoding;
import org.jspecify.annotations.Nullable;

/** Answers requests from one folder, and from nowhere else. */
final class StaticFiles {
    private static final String HTML = "text/html; charset=utf-8";

    /** Those that the JDK does not know, or knows without a charset. */
    private static final Map<String, String> TYPES = Map.ofEntries(
            Map.entry("html", HTML),
            Map.entry("htm", HTML),
            Map.entry("css", "text/css; charset=utf-8"),
            Map.entry("js", "text/javascript; charset=utf-8"),
            Map.entry("mjs", "text/javascript; charset=utf-8"),
            Map.entry("txt", "text/plain; charset=utf-8"),
            Map.entry("json", "application/json"),
            Map.entry("map", "application/json"),
            Map.entry("webmanifest", "application/manifest+json"),
            Map.entry("wasm", "application/wasm"),
            Map.entry("svg", "image/svg+xml"),
            Map.entry("ico", "image/x-icon"),
            Map.entry("webp", "image/webp"),
            Map.entry("avif", "image/avif"),
            Map.entry("woff", "font/woff"),
            Map.entry("woff2", "font/woff2"),
            Map.entry("ttf", "font/ttf"),
            Map.entry("otf", "font/otf"));

    private final Path folder;

    StaticFiles(Path folder) {
        this.folder = folder;
    }

    void serve(HttpExchange exchange) throws IOException {
        String path = Objects.requireNonNullElse(exchange.getRequestURI().getPath(), "");
        Path file = find(path);
        if (file != null && Files.isDirectory(file) && !path.endsWith("/")) {
            String query = exchange.getRequestURI().getRawQuery();
            exchange.getResponseHeaders()
                    .set(
                            "Location",
                            "./" + Urls.encode(path.substring(path.lastIndexOf('/') + 1)) + "/"
                                    + (query == null ? "" : "?" + query));
            exchange.sendResponseHeaders(302, -1);
            return;
        }
        String name = path.endsWith("/") ? path + "index.html" : path;
        file = find(name);
        if (file == null || !Files.isRegularFile(file)) {
            // With the script, so that the page shows a failed build and comes back with the file.
            send(
                    exchange,
                    404,
                    HTML,
                    withScript("<!doctype html><title>Not found</title><p>There is no such file.".getBytes(UTF_8)));
            return;
        }
        String type = TYPES.getOrDefault(
                name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT),
                URLConnection.guessContentTypeFromName(name));
        if (HTML.equals(type)) {
            byte[] page = withScript(Files.readAllBytes(file));
            // A page in another encoding says so itself.
            send(
                    exchange,
                    200,
                    Arrays.equals(new String(page, UTF_8).getBytes(UTF_8), page) ? HTML : "text/html",
                    page);
            return;
        }
        try (FileChannel in = FileChannel.open(file)) {
            if (begin(exchange, 200, type == null ? "application/octet-stream" : type, in.size()))
                Channels.newInputStream(in).transferTo(exchange.getResponseBody());
        }
    }

    static void refuse(HttpExchange exchange, int status, String reason) throws IOException {
        send(exchange, status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
    }

    static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        if (begin(exchange, status, type, body.length))
            exchange.getResponseBody().write(body);
    }

    /** Returns whether a body follows. */
    private static boolean begin(HttpExchange exchange, int status, String type, long byteCount) throws IOException {
        boolean hasBody = byteCount > 0 && exchange.getRequestMethod().equals("GET");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, hasBody ? byteCount : -1);
        return hasBody;
    }

    /** Null for what is missing, hidden, or outside the folder once links are followed. */
    private @Nullable Path find(String path) {
        if (!path.startsWith("/")
                || path.contains("\\")
                || path.replace("/.well-known", "").contains("/.")) return null;
        try {
            Path real = Path.of(folder + path).toRealPath();
            return real.startsWith(folder.toRealPath()) ? real : null;
        } catch (IOException | InvalidPathException e) {
            return null;
        }
    }

    private static byte[] withScript(byte[] page) {
        Encoding encoding = Encoding.of(page, null);
        String bytes = new String(page, ISO_8859_1);
        String tag = new String(encoding.withoutMark().encode(LiveReload.TAG, () -> "the page"), ISO_8859_1);
        int end = bytes.toLowerCase(Locale.ROOT).lastIndexOf("</body>");
        return new StringBuilder(bytes)
                .insert(end < 0 ? bytes.length() : end, tag)
                .toString()
                .getBytes(ISO_8859_1);
    }
}
