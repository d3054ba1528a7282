package kpipe.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.Map;
import kpipe.codec.Urls;
import kpipe.task.RunFields;
import kpipe.task.RunOptions;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/**
 * A remote cache on an HTTP server, which a run uses once it is {@linkplain #addTo added to its options}. It is
 * immutable. Credentials come from the environment: {@code KPIPE_REMOTE_CACHE_TOKEN}, or {@code
 * KPIPE_REMOTE_CACHE_USER} with {@code KPIPE_REMOTE_CACHE_PASSWORD}.
 */
public final class HttpCache {
    private final URI base;
    private final @Nullable String authorization;
    private final boolean writable;

    private HttpCache(URI base, @Nullable String authorization, boolean writable) {
        this.base = base;
        this.authorization = authorization;
        this.writable = writable;
    }

    /**
     * Returns a cache that is only read, until {@link #writable} says otherwise. It makes no connection yet.
     *
     * @throws UsageException unless the URL is an http or https URL without a query
     */
    public static HttpCache at(String url) {
        return at(url, System.getenv());
    }

    static HttpCache at(String url, Map<String, String> environment) {
        try {
            URI given = new URI(url);
            if (url.matches("https?://[^?#]+") && given.getHost() != null) {
                return new HttpCache(
                        new URI(Urls.redact(url).replaceFirst("/*$", "/")),
                        authorization(given.getUserInfo(), environment),
                        false);
            }
        } catch (URISyntaxException e) {
            // The exception's message would show any credentials in the URL, so it is dropped.
        }
        throw new UsageException(
                "the remote cache's address is not an http or https URL without a query",
                "write it as https://cache.example.com/kpipe");
    }

    /** Returns a copy that does or does not also store the result of each cached task that runs. */
    public HttpCache writable(boolean writes) {
        return new HttpCache(base, authorization, writes);
    }

    /**
     * Returns a copy of the options with this cache. If the server fails, the run warns once and does the work itself.
     */
    public RunOptions addTo(RunOptions options) {
        return RunFields.of(options)
                .remote(warn -> new ActionCache(new HttpTransport(base, authorization), writable, warn));
    }

    private static @Nullable String authorization(@Nullable String inUrl, Map<String, String> environment) {
        String token = environment.getOrDefault("KPIPE_REMOTE_CACHE_TOKEN", "").strip();
        if (!token.matches("[!-~]*"))
            throw new UsageException("KPIPE_REMOTE_CACHE_TOKEN holds a character that no token can", null);
        if (!token.isEmpty()) return "Bearer " + token;
        String user = environment.getOrDefault("KPIPE_REMOTE_CACHE_USER", "");
        String login =
                user.isEmpty() ? inUrl : user + ":" + environment.getOrDefault("KPIPE_REMOTE_CACHE_PASSWORD", "");
        return login == null ? null : "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
    }
}
