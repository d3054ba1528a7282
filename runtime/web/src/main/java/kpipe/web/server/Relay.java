package kpipe.web.server;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.Executor;
import org.eclipse.jetty.io.AbstractConnection;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.util.Blocker;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/** Carries the bytes of a WebSocket between the browser and the backend, until either of them hangs up. */
final class Relay extends AbstractConnection implements Connection.UpgradeTo {
    private static final int BUFFER_BYTES = 16 << 10;

    private final BackendConnection backend;
    private final OutputStream toBackend;
    private final Set<BackendConnection> open;

    private Relay(EndPoint browser, Executor threads, BackendConnection backend, Set<BackendConnection> open)
            throws IOException {
        super(browser, threads);
        this.backend = backend;
        this.toBackend = backend.rawOutput();
        this.open = open;
    }

    /** Has the relay take over the browser's connection once the response is sent. It leaves the set when it closes. */
    static void open(Exchange exchange, BackendConnection backend, Set<BackendConnection> open) throws IOException {
        EndPoint browser =
                exchange.request.getConnectionMetaData().getConnection().getEndPoint();
        Executor threads = exchange.request.getComponents().getExecutor();
        exchange.response.getHeaders().put("Connection", "Upgrade").put("Upgrade", "websocket");
        exchange.request.setAttribute(
                HttpStream.UPGRADE_CONNECTION_ATTRIBUTE, new Relay(browser, threads, backend, open));
    }

    @Override
    public void onUpgradeTo(ByteBuffer sentEarly) {
        try {
            BufferUtil.writeTo(sentEarly, toBackend);
        } catch (IOException backendLeft) {
            close();
        }
    }

    @Override
    public void onOpen() {
        super.onOpen();
        fillInterested();
        getExecutor().execute(this::copyToBrowser);
    }

    @Override
    public void onFillable() {
        ByteBuffer buffer = BufferUtil.allocate(BUFFER_BYTES);
        try {
            int count;
            while ((count = getEndPoint().fill(buffer)) > 0) {
                BufferUtil.writeTo(buffer, toBackend);
                BufferUtil.clear(buffer);
            }
            if (count == 0) fillInterested();
            else close();
        } catch (IOException oneSideLeft) {
            close();
        }
    }

    @Override
    public void onClose(@Nullable Throwable cause) {
        super.onClose(cause);
        open.remove(backend);
        backend.abort();
    }

    private void copyToBrowser() {
        byte[] buffer = new byte[BUFFER_BYTES];
        try (InputStream in = backend.rawInput()) {
            for (int count; (count = in.read(buffer)) >= 0; ) {
                try (Blocker.Callback written = Blocker.callback()) {
                    getEndPoint().write(written, ByteBuffer.wrap(buffer, 0, count));
                    written.block();
                }
            }
        } catch (IOException oneSideLeft) {
            // The other side is told by the close below.
        } finally {
            close();
        }
    }
}
