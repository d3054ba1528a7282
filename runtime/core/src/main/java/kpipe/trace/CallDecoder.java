package kpipe.trace;

import static kpipe.trace.Tracee.AT_EMPTY_PATH;
import static kpipe.trace.Tracee.AT_FDCWD;

import java.io.IOException;
import java.util.Set;
import kpipe.trace.FileAccess.Flag;
import kpipe.trace.FileAccess.Kind;
import org.jspecify.annotations.Nullable;

/** Turns the system call at which a program has stopped into file accesses. */
final class CallDecoder {
    private static final int AT_SYMLINK_NOFOLLOW = 0x100;
    private static final int RENAME_NOREPLACE = 1;
    private static final int RENAME_EXCHANGE = 2;
    private static final Set<Flag> NO_FOLLOW = Set.of(Flag.NO_FOLLOW);

    private final Notifications call;
    private final Tracee tracee;
    private final Findings findings;

    CallDecoder(Notifications call, Tracee tracee, Findings findings) {
        this.call = call;
        this.tracee = tracee;
        this.findings = findings;
    }

    void decode(Syscall name) throws IOException {
        switch (name) {
            case OPEN -> open(path(0), call.argument(1));
            case CREAT -> open(path(0), Libc.O_WRONLY | Libc.O_CREAT | Libc.O_TRUNC);
            case OPENAT -> open(pathAt(0), call.argument(2));
            case OPENAT2 -> {
                Long flags = tracee.word(call.argument(2));
                if (flags != null) open(pathAt(0), flags);
            }
            case TRUNCATE -> open(path(0), call.argument(1) == 0 ? Libc.O_WRONLY | Libc.O_TRUNC : Libc.O_WRONLY);
            case STAT, ACCESS -> report(Kind.PROBE, path(0));
            case LSTAT -> report(Kind.PROBE, path(0), NO_FOLLOW);
            case FACCESSAT -> report(Kind.PROBE, pathAt(0));
            case FSTATAT, FACCESSAT2 -> reportAt(Kind.PROBE, 3);
            case STATX -> reportAt(Kind.PROBE, 2);
            case READLINK -> report(Kind.READ_LINK, path(0));
            case READLINKAT -> report(Kind.READ_LINK, tracee.path(descriptor(0), call.argument(1), true));
            case GETDENTS, GETDENTS64 -> report(Kind.LIST, tracee.pathOf(descriptor(0)));
            case EXECVE, EXECVEAT -> run(program(name));
            case MKDIR -> report(Kind.MAKE_FOLDER, path(0));
            case MKDIRAT -> report(Kind.MAKE_FOLDER, pathAt(0));
            case MKNOD -> report(Kind.MAKE_LINK, path(0));
            case MKNODAT -> report(Kind.MAKE_LINK, pathAt(0));
            case SYMLINK -> report(Kind.MAKE_LINK, path(1));
            case SYMLINKAT -> report(Kind.MAKE_LINK, pathAt(1));
            case LINK -> hardLink(path(0), path(1));
            case LINKAT -> hardLink(pathAt(0), pathAt(2));
            case RENAME -> rename(path(0), path(1), 0);
            case RENAMEAT -> rename(pathAt(0), pathAt(2), 0);
            case RENAMEAT2 -> rename(pathAt(0), pathAt(2), call.argument(4));
            case UNLINK, RMDIR -> report(Kind.REMOVE, path(0));
            case UNLINKAT -> report(Kind.REMOVE, pathAt(0));
            case CHMOD, CHOWN, UTIME, UTIMES -> report(Kind.CHANGE_ATTRIBUTES, path(0));
            case LCHOWN -> report(Kind.CHANGE_ATTRIBUTES, path(0), NO_FOLLOW);
            case FCHMOD -> report(Kind.CHANGE_ATTRIBUTES, tracee.pathOf(descriptor(0)));
            case FCHMODAT, FUTIMESAT -> report(Kind.CHANGE_ATTRIBUTES, pathAt(0, 0));
            case FCHMODAT2, UTIMENSAT -> reportAt(Kind.CHANGE_ATTRIBUTES, 3);
            case FCHOWNAT -> reportAt(Kind.CHANGE_ATTRIBUTES, 4);
            case CHDIR -> report(Kind.ENTER, path(0));
            case FCHDIR -> report(Kind.ENTER, tracee.pathOf(descriptor(0)));
            case CHROOT, PIVOT_ROOT, MOUNT, MOVE_MOUNT, SETNS ->
                findings.miss("it changed its view of the file system, so its paths are not kpipe's");
            case OPEN_BY_HANDLE_AT -> findings.miss("it opened a file by a handle, which has no path");
            default -> throw new IllegalArgumentException(name + " names no file");
        }
    }

    /** The file that an {@code execve} or {@code execveat} is about to run. */
    @Nullable
    String program(Syscall name) throws IOException {
        return name == Syscall.EXECVE ? path(0) : pathAt(0, call.argument(4));
    }

    private void run(@Nullable String program) throws IOException {
        // The kernel opens a script's interpreter itself, and that may be a script too.
        for (int depth = 0; program != null && depth <= Shebang.DEEPEST; depth++) {
            report(Kind.RUN, program);
            String interpreter = Shebang.interpreter(program);
            program = interpreter == null || interpreter.startsWith("/")
                    ? interpreter
                    : tracee.pathOf(AT_FDCWD) + "/" + interpreter;
        }
    }

    private void open(@Nullable String path, long flags) {
        if (path != null) findings.report(OpenFlags.access(path, flags));
    }

    private void hardLink(@Nullable String source, @Nullable String link) {
        report(Kind.READ, source);
        report(Kind.MAKE_LINK, link);
    }

    private void rename(@Nullable String from, @Nullable String to, long bits) {
        if (from == null || to == null) return;
        Set<Flag> flags = Set.of();
        if ((bits & RENAME_NOREPLACE) != 0) flags = Set.of(Flag.EXCLUSIVE);
        if ((bits & RENAME_EXCHANGE) != 0) flags = Set.of(Flag.EXCHANGE);
        findings.report(new FileAccess(Kind.RENAME, from, flags, to));
    }

    /** For a call that starts with a descriptor and a path, and takes the {@code AT_} flags. */
    private void reportAt(Kind kind, int flagsArgument) throws IOException {
        long flags = call.argument(flagsArgument);
        report(kind, pathAt(0, flags), (flags & AT_SYMLINK_NOFOLLOW) != 0 ? NO_FOLLOW : Set.of());
    }

    private void report(Kind kind, @Nullable String path) {
        report(kind, path, Set.of());
    }

    private void report(Kind kind, @Nullable String path, Set<Flag> flags) {
        if (path != null) findings.report(new FileAccess(kind, path, flags, null));
    }

    private @Nullable String path(int argument) throws IOException {
        return tracee.path(AT_FDCWD, call.argument(argument), false);
    }

    /** The path that follows the descriptor in this argument. */
    private @Nullable String pathAt(int argument) throws IOException {
        return tracee.path(descriptor(argument), call.argument(argument + 1), false);
    }

    private @Nullable String pathAt(int argument, long flags) throws IOException {
        long address = call.argument(argument + 1);
        return tracee.path(descriptor(argument), address, address == 0 || (flags & AT_EMPTY_PATH) != 0);
    }

    private int descriptor(int argument) {
        return (int) call.argument(argument);
    }
}
