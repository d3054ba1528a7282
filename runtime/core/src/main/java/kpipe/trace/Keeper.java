package kpipe.trace;

import com.sun.jna.Native;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Map;

/**
 * Keeps a filter's listener served for the processes that outlive their trace. Without a listener, each of their file
 * calls would fail.
 *
 * <p>Beside each traced program waits a shell that holds the listener and reads from a pipe. If the pipe closes without
 * a word, because kpipe has let go or has been killed, the shell starts {@link #main}. That lets every call proceed and
 * ends with the last process under the filter.
 */
final class Keeper {
    private static final int LISTENER = 3;
    private static final String SCRIPT = "read -r dismissed || { \"$@\" & }";

    private final int pid;
    private final int pipe;

    Keeper(int listener, Path folder) throws IOException {
        List<String> command = List.of(
                "sh",
                "-c",
                SCRIPT,
                "kpipe-keeper",
                System.getProperty("java.home") + "/bin/java",
                "-Xmx16m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                locationOf(Keeper.class) + File.pathSeparator + locationOf(Native.class),
                Keeper.class.getName(),
                folder.toAbsolutePath().toString());
        int nothing = Libc.open("/dev/null", Libc.O_RDWR);
        int[] ends = Libc.pipe();
        Map<Integer, Integer> descriptors = Map.of(0, ends[0], 1, nothing, 2, nothing, LISTENER, listener);
        List<byte[]> environment = Spawn.encode(List.of("LC_ALL=C.UTF-8"));
        try (Spawn shell = new Spawn("/bin/sh", Spawn.encode(command), environment, "/", descriptors, true)) {
            pid = shell.start();
            pipe = ends[1];
        } catch (IOException e) {
            Libc.close(ends[1]);
            throw e;
        } finally {
            Libc.close(ends[0]);
            Libc.close(nothing);
        }
    }

    /** Ends the waiting shell, which first starts the keeper if that is needed. */
    void release(boolean needed) {
        if (!needed) Libc.write(pipe, "\n");
        Libc.close(pipe);
        Libc.waitFor(pid);
    }

    private static String locationOf(Class<?> type) throws IOException {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        if (source == null) throw new IOException("the jar of " + type.getName() + " is unknown");
        try {
            return new File(source.getLocation().toURI()).getPath();
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw new IOException(source.getLocation() + " is not a file", e);
        }
    }

    public static void main(String[] args) throws IOException {
        SeccompSupport.loadNativeCode(Path.of(args[0]));
        try (Notifications calls = new Notifications(LISTENER, -1)) {
            while (calls.next()) calls.proceed();
        }
    }
}
