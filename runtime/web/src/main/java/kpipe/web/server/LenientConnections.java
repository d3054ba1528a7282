package kpipe.web.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.internal.HttpConnection;

/**
 * Connections that accept every URL. Browsers send some that Jetty refuses under any of its settings, such as {@code
 * /100%}, so each URL passes through Jetty in base 64 and reaches the handler as it was written.
 */
final class LenientConnections extends HttpConnectionFactory {
    LenientConnections(HttpConfiguration configuration) {
        super(configuration);
    }

    /** Returns the path and query of a request, as the browser sent them. */
    static String targetOf(Request request) {
        return new String(
                Base64.getUrlDecoder().decode(request.getHttpURI().getPath().substring(1)), UTF_8);
    }

    @Override
    public Connection newConnection(Connector connector, EndPoint endPoint) {
        HttpConnection connection = new HttpConnection(getHttpConfiguration(), connector, endPoint) {
            @Override
            protected HttpStreamOverHTTP1 newHttpStream(String method, String uri, HttpVersion version) {
                String wrapped = Base64.getUrlEncoder().withoutPadding().encodeToString(uri.getBytes(UTF_8));
                return super.newHttpStream(method, "/" + wrapped, version);
            }
        };
        return configure(connection, connector, endPoint);
    }
}
