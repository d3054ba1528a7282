package kpipe.trace;

import java.util.EnumSet;
import java.util.Set;
import kpipe.trace.FileAccess.Flag;
import kpipe.trace.FileAccess.Kind;

/** Says what an {@code open} with Linux's flags does to its path. */
final class OpenFlags {
    private static final int O_DIRECTORY = Syscall.ARM ? 0x4000 : 0x10000;
    private static final int O_NOFOLLOW = Syscall.ARM ? 0x8000 : 0x20000;
    private static final int O_PATH = 0x200000;

    private OpenFlags() {}

    static FileAccess access(String path, long bits) {
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        if ((bits & O_NOFOLLOW) != 0) flags.add(Flag.NO_FOLLOW);
        // O_TMPFILE includes O_DIRECTORY. Its file has no name until a link is made.
        if ((bits & (O_DIRECTORY | O_PATH)) != 0) return new FileAccess(Kind.PROBE, path, flags, null);
        if ((bits & (Libc.O_WRONLY | Libc.O_RDWR | Libc.O_CREAT | Libc.O_TRUNC)) == 0)
            return new FileAccess(Kind.READ, path, flags, null);
        if ((bits & Libc.O_WRONLY) == 0) flags.add(Flag.ALSO_READ);
        if ((bits & Libc.O_CREAT) != 0) flags.add(Flag.CREATE);
        if ((bits & Libc.O_TRUNC) != 0) flags.add(Flag.TRUNCATE);
        if ((bits & Libc.O_APPEND) != 0) flags.add(Flag.APPEND);
        if ((bits & Libc.O_EXCL) != 0) flags.add(Flag.EXCLUSIVE);
        return new FileAccess(Kind.WRITE, path, flags, null);
    }
}
