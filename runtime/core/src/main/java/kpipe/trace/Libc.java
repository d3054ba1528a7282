package kpipe.trace;

import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.charset.Charset;

/**
 * The C library of a 64-bit Linux, where every argument that is used here fits a {@code long}. Functions are called by
 * name, since JNA's mapped interfaces take longer to set up than a short program runs.
 */
final class Libc {
    static final int ENOENT = 2;
    static final int ESRCH = 3;
    static final int EINTR = 4;
    static final int ENOEXEC = 8;
    static final int EFAULT = 14;
    static final int EBUSY = 16;
    static final int ENOSYS = 38;

    static final int O_WRONLY = 1;
    static final int O_RDWR = 2;
    static final int O_CREAT = 0x40;
    static final int O_EXCL = 0x80;
    static final int O_TRUNC = 0x200;
    static final int O_APPEND = 0x400;
    static final int O_CLOEXEC = 0x80000;

    /** The charset in which Java reads and writes file names. */
    static final Charset NAMES = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

    private static final NativeLibrary LIBRARY = NativeLibrary.getProcess();
    private static final Function SYSCALL = LIBRARY.getFunction("syscall");

    private Libc() {}

    /** @throws UnsatisfiedLinkError if this C library lacks it */
    static Function function(String name) {
        return LIBRARY.getFunction(name);
    }

    /** Calls a function that returns an {@code int}. */
    static int call(String name, long... arguments) {
        Object[] boxed = new Object[arguments.length];
        for (int i = 0; i < boxed.length; i++) boxed[i] = arguments[i];
        return function(name).invokeInt(boxed);
    }

    /** Returns the call's result, or its error number negated, as the kernel does. */
    static long syscall(Syscall call, long... arguments) {
        Object[] boxed = {(long) call.number(), 0L, 0L, 0L, 0L, 0L, 0L};
        for (int i = 0; i < arguments.length; i++) boxed[i + 1] = arguments[i];
        long result = SYSCALL.invokeLong(boxed);
        return result == -1 ? -Native.getLastError() : result;
    }

    /** As {@link #syscall}, for a call that must succeed and whose result is small. */
    static int checked(Syscall call, long... arguments) throws IOException {
        long result = syscall(call, arguments);
        if (result < 0) throw failure((int) -result);
        return (int) result;
    }

    /** Opens a file so that no program inherits it by accident. */
    static int open(String path, int flags) throws IOException {
        try (NativeMemory memory = new NativeMemory()) {
            return checked(Syscall.OPENAT, Tracee.AT_FDCWD, memory.string(path), flags | O_CLOEXEC, 0b110_110_110);
        }
    }

    /** Returns the end to read from and the end to write to. */
    static int[] pipe() throws IOException {
        try (NativeMemory memory = new NativeMemory()) {
            NativeMemory.Block ends = memory.block(8);
            checked(Syscall.PIPE2, ends.address(), O_CLOEXEC);
            return new int[] {ends.bytes().getInt(0), ends.bytes().getInt(4)};
        }
    }

    /** Writes a short text. That its reader has gone is no failure. */
    static void write(int descriptor, String text) {
        try (NativeMemory memory = new NativeMemory()) {
            syscall(Syscall.WRITE, descriptor, memory.string(text), text.getBytes(NAMES).length);
        }
    }

    static void close(int descriptor) {
        syscall(Syscall.CLOSE, descriptor);
    }

    /** Waits for a child to end, and returns its exit code, or 128 plus the signal that killed it. */
    static int waitFor(int pid) {
        try (NativeMemory memory = new NativeMemory()) {
            NativeMemory.Block status = memory.block(4);
            long result;
            do result = syscall(Syscall.WAIT4, pid, status.address());
            while (result == -EINTR);
            int word = status.bytes().getInt(0);
            return (word & 0x7f) == 0 ? (word >> 8) & 0xff : 128 + (word & 0x7f);
        }
    }

    /** Worded as the JDK words a failure to start a program. */
    static IOException failure(int errno) {
        return new IOException(
                "error=" + errno + ", " + function("strerror").invokeString(new Object[] {errno}, false));
    }
}
