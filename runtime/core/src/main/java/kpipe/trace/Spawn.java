package kpipe.trace;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * One prepared call of {@code posix_spawn}. {@link ProcessBuilder} cannot take its place: it hands on only three
 * descriptors, and from a thread with a seccomp filter it starts a long-lived thread of the JVM that inherits the
 * filter.
 */
final class Spawn implements AutoCloseable {
    static final String CHANGE_FOLDER = "posix_spawn_file_actions_addchdir_np";

    private static final int F_DUPFD_CLOEXEC = 1030;
    private static final long LAST_DESCRIPTOR = 0xFFFFFFFFL;
    private static final int UNSHARE_AND_MARK_CLOEXEC = 2 | 4;
    private static final int SET_SIGNAL_MASK = 0x08;
    private static final int SET_SESSION = 0x80;

    /** Larger than the C library's structures, whose layout is its own affair. */
    private static final int OPAQUE_BYTES = 512;

    private final NativeMemory memory = new NativeMemory();
    private final List<Integer> copies = new ArrayList<>();
    private final long actions = memory.block(OPAQUE_BYTES).address();
    private final long attributes = memory.block(OPAQUE_BYTES).address();
    private final NativeMemory.Block pid = memory.block(4);
    private final long program;
    private final long arguments;
    private final long environment;
    private final long shell;
    private final long shellArguments;

    /**
     * @param descriptors for each descriptor that the program gets, kpipe's own that it is a copy of
     * @param detached whether it gets a session of its own, beyond the reach of the terminal's signals
     */
    Spawn(
            String program,
            List<byte[]> arguments,
            List<byte[]> environment,
            String folder,
            Map<Integer, Integer> descriptors,
            boolean detached)
            throws IOException {
        this.program = memory.string(program);
        this.arguments = memory.strings(arguments);
        this.environment = memory.strings(environment);
        List<byte[]> throughShell = encode(List.of("/bin/sh", program));
        throughShell.addAll(arguments.subList(Math.min(1, arguments.size()), arguments.size()));
        this.shell = memory.string("/bin/sh");
        this.shellArguments = memory.strings(throughShell);

        Libc.call("posix_spawnattr_init", attributes);
        Libc.call(
                "posix_spawnattr_setsigmask",
                attributes,
                memory.block(OPAQUE_BYTES).address());
        Libc.call("posix_spawnattr_setflags", attributes, SET_SIGNAL_MASK | (detached ? SET_SESSION : 0));
        Libc.call("posix_spawn_file_actions_init", actions);
        Libc.call(CHANGE_FOLDER, actions, memory.string(folder));
        try {
            handOn(descriptors);
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    static boolean isSupported() {
        return Libc.syscall(Syscall.CLOSE_RANGE, LAST_DESCRIPTOR, LAST_DESCRIPTOR, 4) == 0;
    }

    static List<byte[]> encode(List<String> words) {
        List<byte[]> encoded = new ArrayList<>();
        for (String word : words) encoded.add(word.getBytes(Libc.NAMES));
        return encoded;
    }

    /** Each source is first copied above all targets, so that filling one target never overwrites a source. */
    private void handOn(Map<Integer, Integer> descriptors) throws IOException {
        int above = 3;
        for (int target : descriptors.keySet()) above = Math.max(above, target + 1);
        for (Map.Entry<Integer, Integer> each : descriptors.entrySet()) {
            int copy = Libc.checked(Syscall.FCNTL, each.getValue(), F_DUPFD_CLOEXEC, above);
            copies.add(copy);
            Libc.call("posix_spawn_file_actions_adddup2", actions, copy, each.getKey());
        }
    }

    /** Starts the program and returns its id. */
    int start() throws IOException {
        int[] result = {-Libc.ENOSYS};
        Threads.join(Threads.start("spawn", () -> result[0] = startFromDisposableThread()));
        if (result[0] < 0) throw Libc.failure(-result[0]);
        return result[0];
    }

    /**
     * Returns the program's id, or the negated error number. The calling thread must end right afterwards: it gets a
     * table of descriptors of its own, which is the only way to keep all of the JVM's from the program without a race.
     */
    int startFromDisposableThread() {
        long unshared = Libc.syscall(Syscall.CLOSE_RANGE, 0, LAST_DESCRIPTOR, UNSHARE_AND_MARK_CLOEXEC);
        if (unshared < 0) return (int) unshared;
        int errno = Libc.call("posix_spawn", pid.address(), program, actions, attributes, arguments, environment);
        // As in the JDK, a file that is no program and has no #! line is a shell script.
        if (errno == Libc.ENOEXEC)
            errno = Libc.call("posix_spawn", pid.address(), shell, actions, attributes, shellArguments, environment);
        return errno == 0 ? pid.bytes().getInt(0) : -errno;
    }

    @Override
    public void close() {
        for (int copy : copies) Libc.close(copy);
        Libc.call("posix_spawn_file_actions_destroy", actions);
        Libc.call("posix_spawnattr_destroy", attributes);
        memory.close();
    }
}
