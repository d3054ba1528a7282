package kpipe.web.server;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import kpipe.KpipeException;

/** The server behind the proxy: where it is, and how its own address is spelled in what it sends. */
final class Backend {
    private static final Pattern URL =
            Pattern.compile("(?i)(?:(https?)://)?(([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?)/?");
    private static final int CONNECT_MILLIS = 5000;

    /** The host and the port, as the {@code Host} header has them. */
    final String authority;

    final String origin;

    private final boolean isSecure;
    private final String host;
    private final int port;
    private final Pattern ownAddress;

    Backend(String url) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches() || (parts.group(4) != null && Integer.parseInt(parts.group(4)) > 65535)) {
            throw new KpipeException(
                    "the proxy '" + url + "' is not the address of a server",
                    "give a scheme, a host and a port, with no path, as in \"http://127.0.0.1:8000\"");
        }
        isSecure = "https".equalsIgnoreCase(parts.group(1));
        host = parts.group(3).toLowerCase(Locale.ROOT);
        int usualPort = isSecure ? 443 : 80;
        port = parts.group(4) != null ? Integer.parseInt(parts.group(4)) : usualPort;
        authority = port == usualPort ? host : host + ":" + port;
        origin = (isSecure ? "https://" : "http://") + authority;
        String names =
                host.matches("localhost|127\\.0\\.0\\.1") ? "(?:localhost|127\\.0\\.0\\.1)" : Pattern.quote(host);
        // In JSON, the slashes may be escaped.
        ownAddress = Pattern.compile("(?i)(?:(http|ws)s?(?=:))?(:?//|:?\\\\/\\\\/)" + names + "(?::" + port + ")"
                + (port == usualPort ? "?" : "") + "(?![\\w:-]|\\.\\w)");
    }

    /** Puts the address by which the browser knows this server in the place of the backend's own. */
    String relocate(String text, String ownAuthority) {
        return ownAddress.matcher(text).replaceAll("$1$2" + Matcher.quoteReplacement(ownAuthority));
    }

    /** Tries each address of the host, since {@code localhost} may stand for two and the backend listen on one. */
    Socket connect() throws IOException {
        IOException failure = new IOException("it has no address");
        for (InetAddress address : InetAddress.getAllByName(host)) {
            Socket socket = new Socket(java.net.Proxy.NO_PROXY);
            try {
                socket.setTcpNoDelay(true);
                socket.connect(new InetSocketAddress(address, port), CONNECT_MILLIS);
                return isSecure ? secured(socket) : socket;
            } catch (IOException e) {
                socket.close();
                failure = e;
            }
        }
        throw failure;
    }

    private Socket secured(Socket plain) throws IOException {
        SSLSocket socket =
                (SSLSocket) ((SSLSocketFactory) SSLSocketFactory.getDefault()).createSocket(plain, host, port, true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }
}
