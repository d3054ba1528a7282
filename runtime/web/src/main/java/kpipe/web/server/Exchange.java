package kpipe.web.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Objects;
import kpipe.codec.Urls;
import kpipe.file.Encoding;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.unbescape.html.HtmlEscape;

/** A request and its response. Each method blocks until it is done. */
final class Exchange {
    static final String HTML = "text/html; charset=utf-8";

    final Request request;
    final Response response;

    /** The path and the query as they were sent. */
    final String target;

    /** The path with its escapes undone. */
    final String path;

    Exchange(Request request, Response response) {
        this.request = request;
        this.response = response;
        target = LenientConnections.targetOf(request);
        path = Urls.decode(target.substring(0, target.length() - query().length()));
    }

    /** Returns the query with its question mark, or nothing. */
    String query() {
        return target.contains("?") ? target.substring(target.indexOf('?')) : "";
    }

    /** Returns a header of the request, which is empty if it is missing. */
    String header(String name) {
        return Objects.requireNonNullElse(request.getHeaders().get(name), "");
    }

    boolean isHead() {
        return request.getMethod().equals("HEAD");
    }

    boolean opensWebSocket() {
        return header("Upgrade").equalsIgnoreCase("websocket");
    }

    boolean onlyReads() {
        return (isHead() || request.getMethod().equals("GET")) && !opensWebSocket();
    }

    /** Whether the URL may be one of an application's pages. A missing script or image must stay an error. */
    boolean mayBeRoute() {
        String accepted = header("Accept");
        if (accepted.contains("text/html")) return true;
        return (accepted.isEmpty() || accepted.equals("*/*")) && path.lastIndexOf('.') < path.lastIndexOf('/');
    }

    /** Starts a response of the server's own. A length of -1 stands for one that is not known. */
    void begin(int status, String type, long byteCount) {
        response.setStatus(status);
        response.getHeaders().put("Cache-Control", "no-store");
        response.getHeaders().put("X-Content-Type-Options", "nosniff");
        response.getHeaders().put("Content-Type", type);
        if (byteCount >= 0) response.getHeaders().put("Content-Length", byteCount);
    }

    /** Sends bytes of the body at once. The last are marked, so that they need no packet after them. */
    void write(byte[] bytes, int byteCount, boolean isLast) throws IOException {
        Content.Sink.write(response, isLast, ByteBuffer.wrap(bytes, 0, byteCount));
    }

    /** Sends at most so many bytes of a stream as the body, each piece as soon as it has come. */
    void write(InputStream in, long byteCount) throws IOException {
        byte[] buffer = new byte[64 << 10];
        for (long left = isHead() ? 0 : byteCount; left > 0; ) {
            int count = in.read(buffer, 0, (int) Math.min(buffer.length, left));
            if (count < 0) return;
            left -= count;
            write(buffer, count, left == 0);
        }
    }

    void send(int status, String type, byte[] body) throws IOException {
        begin(status, type, body.length);
        write(body, body.length, true);
    }

    void refuse(int status, String reason) throws IOException {
        if (status == 405) response.getHeaders().put("Allow", "GET, HEAD");
        send(status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
    }

    /** Sends a page with a text. It has the script, so that it shows a failed build and comes back with the file. */
    void sendNotice(int status, String title, String text, String moreMarkup) throws IOException {
        String page =
                "<!doctype html><title>" + title + "</title>" + moreMarkup + "<p>" + HtmlEscape.escapeHtml5Xml(text);
        send(status, HTML, withScript(page.getBytes(UTF_8)));
    }

    /** Adds the script that reloads a page, unless the markup is a piece that another script has asked for. */
    byte[] withScript(byte[] page) {
        if (header("Sec-Fetch-Dest").equals("empty")
                && !header("Sec-Fetch-Mode").equals("navigate")) return page;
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
