package kpipe.host.compile;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.host.install.Installation;
import kpipe.host.resident.ResidentFolder;
import kpipe.host.resident.ResidentServer;
import org.jspecify.annotations.Nullable;

/** The main class of the resident compiler. It compiles texts that it is sent, and never runs a script. */
final class ResidentMain implements ResidentServer.Service {
    static final int HEAP_MEGABYTES = 400;

    private static final ResidentServer.Limits LIMITS =
            new ResidentServer.Limits(Duration.ofMinutes(15), Duration.ofSeconds(3), Duration.ofMinutes(2), 12);

    /** The compiler keeps what it has read from a jar, so it must end when one changes. */
    private final Map<String, String> stamps = new ConcurrentHashMap<>();

    private volatile boolean isSpent;

    private ResidentMain() {
        for (String jar : System.getProperty("java.class.path").split(File.pathSeparator, -1)) isAsBefore(jar);
    }

    /** The arguments are its folder, its identity, and the system's folder for temporary files. */
    public static void main(String[] args) throws IOException, InterruptedException {
        try {
            new ResidentServer(new ResidentFolder(Path.of(args[0])), args[1], new ResidentMain(), LIMITS)
                    .run(Path.of(args[2]));
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    @Override
    public byte @Nullable [] answer(byte[] request) {
        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(request))) {
            List<String> classPath = Wire.readTexts(in);
            // A client in another container may see other files under the same names.
            if (!Wire.readText(in).equals(Installation.stamp(classPath))) return null;
            for (String jar : classPath) isSpent |= !isAsBefore(jar);
            if (isSpent) return null;
            CompileResult result = CompileJob.run(CompileRequest.readFrom(in), classPath);
            // A failure with no place may be this process's fault, so a fresh one gets to try.
            if (result.script() == null
                    && result.problems().stream().anyMatch(each -> each.isError() && each.source() < 0)) return null;
            result.writeTo(new DataOutputStream(answer));
        } catch (IOException e) {
            return null;
        }
        return answer.toByteArray();
    }

    @Override
    public boolean isSpent() {
        return isSpent
                || !isAsBefore(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0])
                || isFull();
    }

    /** The compiler keeps a little of each script that it has seen. */
    private static boolean isFull() {
        if (usedMegabytes() < HEAP_MEGABYTES / 2) return false;
        System.gc();
        return usedMegabytes() > HEAP_MEGABYTES / 2;
    }

    private static long usedMegabytes() {
        return (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) >> 20;
    }

    private boolean isAsBefore(String jar) {
        String stamp = Installation.stamp(List.of(jar));
        String before = stamps.putIfAbsent(jar, stamp);
        return before == null || before.equals(stamp);
    }
}
