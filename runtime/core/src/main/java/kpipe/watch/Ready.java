package kpipe.watch;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says how to tell that a service is ready. It is immutable. */
public final class Ready {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(1);

    final @Nullable Pattern line;
    final Callable<Boolean> check;
    final Duration timeout;

    private Ready(@Nullable Pattern line, Callable<Boolean> check, Duration timeout) {
        this.line = line;
        this.check = check;
        this.timeout = timeout;
    }

    /** Counts a service as ready as soon as its program has started. */
    public static Ready onceStarted() {
        return onceTrue(() -> true);
    }

    /** Counts a service as ready once the pattern is found in a line that its program prints. */
    public static Ready onOutput(Pattern line) {
        return new Ready(line, () -> true, DEFAULT_TIMEOUT);
    }

    /** Counts a service as ready once something accepts connections on this port of the loopback address. */
    public static Ready onPort(int port) {
        return onceTrue(() -> {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return true;
            } catch (IOException e) {
                return false;
            }
        });
    }

    /** Counts a service as ready once the check, which is called repeatedly, returns true. */
    public static Ready onceTrue(Callable<Boolean> check) {
        return new Ready(null, check, DEFAULT_TIMEOUT);
    }

    /** Returns a copy that waits this long before it fails. The default is a minute. */
    public Ready timeout(Duration timeout) {
        return new Ready(line, check, timeout);
    }
}
