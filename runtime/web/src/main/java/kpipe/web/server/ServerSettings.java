package kpipe.web.server;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** The values of a {@code ServeOptions}, in the form in which the server reads them. */
@Internal
public record ServerSettings(
        String host,
        int port,
        @Nullable String proxy,
        @Nullable String fallback) {}
