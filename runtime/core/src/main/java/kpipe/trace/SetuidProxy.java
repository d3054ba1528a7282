package kpipe.trace;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Lets a traced process run a setuid program such as {@code sudo}, which could gain no privileges under the filter.
 *
 * <p>kpipe starts that program itself, outside the filter, with the process's arguments, environment, folder and
 * descriptors. The process runs a small script instead, which passes signals on and exits with the program's code. So
 * nothing has to be run twice.
 *
 * <p>A listener cannot change a call's arguments, so the script's path is written over the program's in the process's
 * memory. After a {@code vfork} that memory is the parent's too, and the parent is stopped until it has been restored.
 */
final class SetuidProxy implements AutoCloseable {
    private static final int SETUID = 1 << 11;
    private static final int SETGID_AND_GROUP_EXECUTE = 1 << 10 | 1 << 3;
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    /** Reads the program's id and then its exit code. A trap interrupts the second read, which is then repeated. */
    private static final String SCRIPT = """
            #!/bin/sh
            { read -r pid || exit 126
              for s in HUP INT QUIT TERM USR1 USR2; do trap "again=1; kill -$s $pid 2>/dev/null" $s; done
              until again=; read -r code; do [ -n "$again" ] || exit 126; done
            } < /dev/fd/PIPE
            exit "$code"
            """;

    /** An {@code execve} that has been redirected, until its thread makes its next call. */
    private static final class Pending {
        final List<Integer> opened = new ArrayList<>();
        final List<Runnable> undo = new ArrayList<>();
        final List<Spawn> program = new ArrayList<>();
        String script = "";
        int report = -1;

        int own(int descriptor) {
            opened.add(descriptor);
            return descriptor;
        }

        void close() {
            undo.forEach(Runnable::run);
            program.forEach(Spawn::close);
            opened.forEach(Libc::close);
        }
    }

    private final Notifications call;
    private final Tracee tracee;
    private final Map<Integer, Pending> pending = new HashMap<>();

    SetuidProxy(Notifications call, Tracee tracee) {
        this.call = call;
        this.tracee = tracee;
    }

    /** Whether running this file would give a process another user, another group or capabilities. */
    static boolean gainsPrivileges(String program) {
        try (NativeMemory memory = new NativeMemory()) {
            Path file = Path.of(program);
            if (!Files.isRegularFile(file) || !Files.isExecutable(file)) return false;
            int mode = (int) Files.getAttribute(file, "unix:mode");
            long user = Libc.syscall(Syscall.GETEUID);
            if ((mode & SETUID) != 0 && (int) Files.getAttribute(file, "unix:uid") != user) return true;
            if ((mode & SETGID_AND_GROUP_EXECUTE) == SETGID_AND_GROUP_EXECUTE
                    && (int) Files.getAttribute(file, "unix:gid") != Libc.syscall(Syscall.GETEGID)) return true;
            return user != 0
                    && Libc.syscall(Syscall.GETXATTR, memory.string(program), memory.string("security.capability")) > 0;
        } catch (IOException e) {
            return false;
        }
    }

    static String reason(String program) {
        return program + " is a setuid program, which cannot be traced";
    }

    /** Redirects the current {@code execve}. Returns false, with the call unchanged, if that cannot be done. */
    boolean begin(String program) {
        Pending next = new Pending();
        try {
            int process = Integer.parseInt(field("status", "Tgid"));
            List<byte[]> arguments = strings(call.argument(1));
            List<byte[]> environment = strings(call.argument(2));
            String folder = tracee.procFolder() + "cwd";
            next.program.add(new Spawn(program, arguments, environment, folder, descriptors(process, next), false));
            next.script = giveScript(next);
            byte[] path = (next.script + "\0").getBytes(Libc.NAMES);
            if (overlaps(path.length, call.argument(1), arguments)
                    || overlaps(path.length, call.argument(2), environment))
                throw new IOException("there is no room for the script's path");
            overwritePath(path, process, next);
            // A thread that runs a program takes on its process's id.
            pending.put(process, next);
            return true;
        } catch (IOException e) {
            next.close();
            return false;
        }
    }

    /** Starts the real program, if the current call is the first since its process was redirected. */
    void resume() throws IOException {
        Pending redirected = pending.isEmpty() ? null : pending.remove(call.thread());
        if (redirected == null) return;
        try {
            String commandLine = new String(Files.readAllBytes(Path.of(tracee.procFolder(), "cmdline")), Libc.NAMES);
            if (!commandLine.startsWith("/bin/sh\0" + redirected.script + "\0")) return;
            int pid = redirected.program.get(0).start();
            int report = redirected.report;
            redirected.opened.remove((Integer) report);
            Libc.write(report, pid + "\n");
            Threads.start("setuid", () -> {
                Libc.write(report, Libc.waitFor(pid) + "\n");
                Libc.close(report);
            });
        } finally {
            redirected.close();
        }
    }

    /** Returns the script's path as the process sees it. */
    private String giveScript(Pending next) throws IOException {
        int[] ends = Libc.pipe();
        next.report = next.own(ends[1]);
        int pipe = call.addDescriptor(next.own(ends[0]));
        try (NativeMemory memory = new NativeMemory()) {
            int script = next.own(Libc.checked(Syscall.MEMFD_CREATE, memory.string("kpipe-setuid"), 1));
            Libc.write(script, SCRIPT.replace("PIPE", Integer.toString(pipe)));
            return "/dev/fd/" + call.addDescriptor(script);
        }
    }

    private void overwritePath(byte[] path, int process, Pending next) throws IOException {
        long address = call.argument(0);
        int parent = Integer.parseInt(field("status", "PPid"));
        byte[] original = peek(process, address, path.length);
        poke(process, address, path);
        if (parent == Libc.syscall(Syscall.GETPID) || !holds(parent, address, path)) return;
        Libc.syscall(Syscall.KILL, parent, SIGSTOP);
        next.undo.add(() -> {
            try {
                poke(parent, address, original);
            } catch (IOException ignored) {
                // The parent has been killed.
            }
            Libc.syscall(Syscall.KILL, parent, SIGCONT);
        });
    }

    /** Whether a path of this length would reach into an array of pointers that the kernel has yet to read. */
    private boolean overlaps(int length, long array, List<byte[]> strings) {
        long path = call.argument(0);
        return path < array + 8L * (strings.size() + 1) && array < path + length;
    }

    private List<byte[]> strings(long array) throws IOException {
        List<byte[]> strings = new ArrayList<>();
        if (array == 0) return strings;
        for (long at = array; ; at += 8) {
            long address = Objects.requireNonNullElse(tracee.word(at), 0L);
            byte[] string = address == 0 ? null : tracee.string(address);
            if (string == null) break;
            strings.add(string);
        }
        return strings;
    }

    /** Copies of the descriptors that would survive the {@code execve}, by their numbers in the process. */
    private Map<Integer, Integer> descriptors(int process, Pending next) throws IOException {
        Map<Integer, Integer> copies = new HashMap<>();
        int handle = next.own(Libc.checked(Syscall.PIDFD_OPEN, process));
        try (DirectoryStream<Path> all = Files.newDirectoryStream(Path.of(tracee.procFolder(), "fd"))) {
            for (Path each : all) {
                int number = Integer.parseInt(each.getFileName().toString());
                int flags = Integer.parseInt(field("fdinfo/" + number, "flags"), 8);
                if ((flags & Libc.O_CLOEXEC) != 0) continue;
                long copy = Libc.syscall(Syscall.PIDFD_GETFD, handle, number);
                // Containers often refuse that call. Pipes and terminals have no position, so they can be opened anew.
                if (copy < 0 && Files.isRegularFile(each)) throw Libc.failure((int) -copy);
                copies.put(number, next.own(copy >= 0 ? (int) copy : Libc.open(each.toString(), flags)));
            }
        }
        return copies;
    }

    private String field(String file, String name) throws IOException {
        for (String line : Files.readAllLines(Path.of(tracee.procFolder(), file), StandardCharsets.ISO_8859_1))
            if (line.startsWith(name + ":"))
                return line.substring(name.length() + 1).strip();
        throw new IOException(file + " has no " + name);
    }

    private static boolean holds(int process, long address, byte[] bytes) {
        try {
            return Arrays.equals(peek(process, address, bytes.length), bytes);
        } catch (IOException e) {
            return false;
        }
    }

    private static byte[] peek(int process, long address, int length) throws IOException {
        try (RandomAccessFile memory = new RandomAccessFile("/proc/" + process + "/mem", "r")) {
            byte[] bytes = new byte[length];
            memory.seek(address);
            memory.readFully(bytes);
            return bytes;
        }
    }

    /** Unlike {@link Tracee#setWord}, this reaches a program's constants too. */
    private static void poke(int process, long address, byte[] bytes) throws IOException {
        try (RandomAccessFile memory = new RandomAccessFile("/proc/" + process + "/mem", "rw")) {
            memory.seek(address);
            memory.write(bytes);
        }
    }

    @Override
    public void close() {
        for (Pending each : pending.values()) each.close();
    }
}
