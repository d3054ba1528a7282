package kpipe.node.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import kpipe.codec.Json;
import kpipe.disk.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Waits for one worker to connect. The protocol has a socket of its own, so that plugins keep the standard streams. It is
 * a Unix socket in a private folder where Node has those, and otherwise a loopback port with a secret.
 */
final class Listener implements AutoCloseable {
    private static final int LONGEST_SOCKET_PATH = 100;

    private final ServerSocketChannel server;
    private final Object address;
    private final String secret;
    private final @Nullable Path folder;

    private Listener(ServerSocketChannel server, Object address, String secret, @Nullable Path folder)
            throws IOException {
        this.server = server;
        this.address = address;
        this.secret = secret;
        this.folder = folder;
        server.configureBlocking(false);
    }

    static Listener open() throws IOException {
        String name = "kpipe-" + Long.toHexString(System.nanoTime())
                + Thread.currentThread().getId();
        Path folder = Path.of(System.getProperty("java.io.tmpdir"), name).toAbsolutePath();
        Path socket = folder.resolve("s");
        if (File.separatorChar != '/' || socket.toString().getBytes(UTF_8).length > LONGEST_SOCKET_PATH)
            return onLoopback();
        Files.createDirectory(
                folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        return new Listener(server.bind(UnixDomainSocketAddress.of(socket)), socket.toString(), "", folder);
    }

    private static Listener onLoopback() throws IOException {
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.INET);
        server.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0));
        return new Listener(
                server, server.socket().getLocalPort(), UUID.randomUUID().toString(), null);
    }

    /** Returns what {@code channel.cjs} needs in order to connect. */
    String invitation() {
        return Json.write(List.of(address, secret));
    }

    /** Returns null if the process ends first. No wait covers both events, so it polls for the moment that Node needs. */
    @Nullable
    SocketChannel accept(Process process) throws IOException, InterruptedException {
        List<Caller> callers = new ArrayList<>();
        try {
            while (process.isAlive()) {
                SocketChannel channel = server.accept();
                if (channel != null) callers.add(new Caller(channel, ByteBuffer.allocate(secret.length())));
                for (int i = 0; i < callers.size(); i++)
                    if (knowsSecret(callers.get(i))) return admit(callers.remove(i));
                Thread.sleep(1);
            }
            return null;
        } finally {
            for (Caller stranger : callers) stranger.channel.close();
        }
    }

    private record Caller(SocketChannel channel, ByteBuffer said) {}

    private boolean knowsSecret(Caller caller) throws IOException {
        caller.channel.configureBlocking(false);
        caller.channel.read(caller.said);
        return !caller.said.hasRemaining() && caller.said.flip().equals(UTF_8.encode(secret));
    }

    private SocketChannel admit(Caller caller) throws IOException {
        caller.channel.configureBlocking(true);
        if (folder == null) caller.channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        return caller.channel;
    }

    @Override
    public void close() throws IOException {
        try (server) {
            if (folder != null) Scratch.removeTree(folder.toFile());
        }
    }
}
