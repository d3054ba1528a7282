package kpipe.watch;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How to tell that a service is ready. Immutable. */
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

    public static Ready onceStarted() {
        return onceTrue(() -> true);
    }

    /** Once the pattern is found in a line that the program prints. */
    public static Ready onOutput(Pattern line) {
        return new Ready(line, () -> true, DEFAULT_TIMEOUT);
    }

    /** Once something accepts connections on this port of the loopback address. */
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

    /** Once the check, which is asked again and again, says so. */
    public static Ready onceTrue(Callable<Boolean> check) {
        return new Ready(null, check, DEFAULT_TIMEOUT);
    }

    /** How long to wait; by default a minute. */
    public Ready timeout(Duration timeout) {
        return new Ready(line, check, timeout);
    }
}
