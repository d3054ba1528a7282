package kpipe.web.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import org.apache.http.HttpEntityEnclosingRequest;
import org.apache.http.HttpException;
import org.apache.http.HttpRequest;
import org.apache.http.HttpResponse;
import org.apache.http.impl.DefaultBHttpClientConnection;
import org.apache.http.impl.io.IdentityInputStream;

/** A connection to the backend, for one request. Unlike the JDK's client, it sends any URL and header as it is given. */
final class BackendConnection extends DefaultBHttpClientConnection {
    BackendConnection(Socket socket) throws IOException {
        super(16 << 10, ISO_8859_1.newDecoder(), ISO_8859_1.newEncoder(), null);
        bind(socket);
    }

    /** Returns the response, whose body is still to be read. */
    HttpResponse send(HttpRequest request) throws IOException, HttpException {
        sendRequestHeader(request);
        try {
            if (request instanceof HttpEntityEnclosingRequest upload) sendRequestEntity(upload);
            flush();
        } catch (IOException cutOff) {
            // A backend may refuse an upload and hang up before it has read all of it.
            if (!isResponseAvailable(1)) throw cutOff;
        }
        HttpResponse response;
        int status;
        do {
            response = receiveResponseHeader();
            status = response.getStatusLine().getStatusCode();
        } while (status < 200 && status != 101);
        boolean hasBody =
                !request.getRequestLine().getMethod().equals("HEAD") && status > 101 && status != 204 && status != 304;
        if (hasBody) receiveResponseEntity(response);
        return response;
    }

    /** Returns all that the backend sends after a response that switched protocols. */
    InputStream rawInput() {
        return new IdentityInputStream(getSessionInputBuffer());
    }

    OutputStream rawOutput() throws IOException {
        return getSocket().getOutputStream();
    }

    /** Ends the connection at once, whatever other threads are doing with it. */
    void abort() {
        try {
            shutdown();
        } catch (IOException alreadyBroken) {
            // It is closed either way.
        }
    }
}
