package kpipe.trace;

import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Linux's system calls, each with its number on x86-64 and on arm64. The number is -1 where there is no such call. */
enum Syscall {
    // The filter stops a program at these.
    OPEN(2, -1),
    CREAT(85, -1),
    OPENAT(257, 56),
    OPENAT2(437, 437),
    STAT(4, -1),
    LSTAT(6, -1),
    FSTATAT(262, 79),
    STATX(332, 291),
    ACCESS(21, -1),
    FACCESSAT(269, 48),
    FACCESSAT2(439, 439),
    READLINK(89, -1),
    READLINKAT(267, 78),
    GETDENTS(78, -1),
    GETDENTS64(217, 61),
    EXECVE(59, 221),
    EXECVEAT(322, 281),
    TRUNCATE(76, 45),
    MKDIR(83, -1),
    MKDIRAT(258, 34),
    MKNOD(133, -1),
    MKNODAT(259, 33),
    SYMLINK(88, -1),
    SYMLINKAT(266, 36),
    LINK(86, -1),
    LINKAT(265, 37),
    RENAME(82, -1),
    RENAMEAT(264, 38),
    RENAMEAT2(316, 276),
    UNLINK(87, -1),
    UNLINKAT(263, 35),
    RMDIR(84, -1),
    CHMOD(90, -1),
    FCHMOD(91, 52),
    FCHMODAT(268, 53),
    FCHMODAT2(452, 452),
    CHOWN(92, -1),
    LCHOWN(94, -1),
    FCHOWNAT(260, 54),
    UTIME(132, -1),
    UTIMES(235, -1),
    FUTIMESAT(261, -1),
    UTIMENSAT(280, 88),
    CHDIR(80, 49),
    FCHDIR(81, 50),
    CHROOT(161, 51),
    PIVOT_ROOT(155, 41),
    MOUNT(165, 40),
    MOVE_MOUNT(429, 429),
    SETNS(308, 268),
    OPEN_BY_HANDLE_AT(304, 265),
    IO_URING_SETUP(425, 425),
    RT_SIGACTION(13, 134),

    // The tracer only makes these itself.
    WRITE(1, 64),
    CLOSE(3, 57),
    CLOSE_RANGE(436, 436),
    FCNTL(72, 25),
    IOCTL(16, 29),
    PPOLL(271, 73),
    PIPE2(293, 59),
    WAIT4(61, 260),
    KILL(62, 129),
    PRCTL(157, 167),
    SECCOMP(317, 277),
    GETPID(39, 172),
    GETTID(186, 178),
    GETEUID(107, 175),
    GETEGID(108, 177),
    GETXATTR(191, 8),
    PROCESS_VM_READV(310, 270),
    PROCESS_VM_WRITEV(311, 271),
    PIDFD_OPEN(434, 434),
    PIDFD_GETFD(438, 438),
    MEMFD_CREATE(319, 279);

    static final boolean ARM = System.getProperty("os.arch").equals("aarch64");

    private static final @Nullable Syscall[] BY_NUMBER = new Syscall[512];

    static {
        for (Syscall call : traced()) BY_NUMBER[call.number()] = call;
    }

    private final int x86;
    private final int arm;

    Syscall(int x86, int arm) {
        this.x86 = x86;
        this.arm = arm;
    }

    int number() {
        return ARM ? arm : x86;
    }

    /** The calls that the filter stops at on this processor. */
    static Set<Syscall> traced() {
        Set<Syscall> calls = EnumSet.noneOf(Syscall.class);
        for (Syscall call : EnumSet.range(OPEN, RT_SIGACTION)) if (call.number() >= 0) calls.add(call);
        return calls;
    }

    /** Null unless it is one of {@link #traced}. */
    static @Nullable Syscall numbered(int number) {
        return number >= 0 && number < BY_NUMBER.length ? BY_NUMBER[number] : null;
    }
}
