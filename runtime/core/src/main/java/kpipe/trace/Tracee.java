package kpipe.trace;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Looks into the thread that has stopped at a call. A null result means that the call cannot succeed either, because of
 * a bad pointer or descriptor, or because the thread is gone. An exception means that kpipe may not look.
 */
final class Tracee implements AutoCloseable {
    static final int AT_FDCWD = -100;
    static final int AT_EMPTY_PATH = 0x1000;

    private static final int PAGE = 4096;
    private static final int LONGEST_ARGUMENT = 128 << 10;

    /** Compiled only if a program spells a path through its own descriptors. */
    private static final class OwnLinks {
        static final Pattern PATTERN =
                Pattern.compile("(?s)/(?:proc/(?:self|thread-self)/(cwd|root|fd/\\d{1,9})|dev/(fd/\\d{1,9}))(/.*)");
    }

    private final NativeMemory memory = new NativeMemory();
    private final NativeMemory.Block buffer = memory.block(PAGE);
    private final NativeMemory.Block link = memory.block(64);
    private final NativeMemory.Block ranges = memory.block(32);
    private int thread;

    static boolean canReadMemory() {
        try (Tracee self = new Tracee()) {
            self.select((int) Libc.syscall(Syscall.GETPID));
            return self.word(self.link.address()) != null && self.pathOf(AT_FDCWD) != null;
        } catch (IOException e) {
            return false;
        }
    }

    void select(int thread) {
        this.thread = thread;
    }

    /** Its folder in {@code /proc}, with the last slash. */
    String procFolder() {
        return "/proc/" + thread + "/";
    }

    @Nullable
    Long word(long address) throws IOException {
        return transfer(Syscall.PROCESS_VM_READV, address, 8) == 8
                ? buffer.bytes().getLong(0)
                : null;
    }

    /** Does nothing where the memory is read-only. */
    void setWord(long address, long value) throws IOException {
        buffer.bytes().putLong(0, value);
        transfer(Syscall.PROCESS_VM_WRITEV, address, 8);
    }

    /** The bytes of a C string. */
    byte @Nullable [] string(long address) throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream(0);
        ByteBuffer bytes = buffer.bytes();
        while (text.size() <= LONGEST_ARGUMENT) {
            long from = address + text.size();
            // The next page may not be mapped, so no read crosses into it.
            int count = transfer(Syscall.PROCESS_VM_READV, from, PAGE - (int) (from & (PAGE - 1)));
            if (count == 0) return null;
            int length = 0;
            while (length < count && bytes.get(length) != 0) length++;
            text.writeBytes(take(length));
            if (length < count) return text.toByteArray();
        }
        return null;
    }

    /**
     * The absolute form of a path argument.
     *
     * @param folder the descriptor that a relative path starts from
     * @param emptyIsFolder whether an empty or null path stands for the descriptor's own file
     */
    @Nullable
    String path(int folder, long address, boolean emptyIsFolder) throws IOException {
        byte[] bytes = address == 0 ? new byte[0] : string(address);
        if (bytes == null || bytes.length >= PAGE) return null;
        if (bytes.length == 0) return emptyIsFolder ? pathOf(folder) : null;
        String path = decode(bytes);
        if (bytes[0] != '/') return join(pathOf(folder), "/" + path);
        if (!path.startsWith("/proc/") && !path.startsWith("/dev/fd/")) return path;
        Matcher own = OwnLinks.PATTERN.matcher(path);
        return own.matches() ? join(target(own.group(own.group(1) != null ? 1 : 2)), own.group(3)) : path;
    }

    /** The file or folder that a descriptor stands for. Null for pipes and sockets. */
    @Nullable
    String pathOf(int descriptor) throws IOException {
        return target(descriptor == AT_FDCWD ? "cwd" : "fd/" + descriptor);
    }

    boolean isEpoll(String descriptor) throws IOException {
        return readLink("fd/" + descriptor).equals("anon_inode:[eventpoll]");
    }

    private @Nullable String target(String name) throws IOException {
        String target = readLink(name);
        return target.startsWith("/") ? target : null;
    }

    /** Empty if there is no such link in the thread's folder. */
    private String readLink(String name) throws IOException {
        link.bytes().put(0, (procFolder() + name + "\0").getBytes(Libc.NAMES));
        long length = Libc.syscall(Syscall.READLINKAT, AT_FDCWD, link.address(), buffer.address(), PAGE);
        if (length == -Libc.ENOENT || length == -Libc.ESRCH) return "";
        if (length < 0) throw hidden((int) -length);
        return decode(take((int) length));
    }

    private static @Nullable String join(@Nullable String folder, String rest) {
        if (folder == null) return null;
        return folder.equals("/") ? rest : folder + rest;
    }

    private int transfer(Syscall direction, long address, int byteCount) throws IOException {
        ranges.bytes().putLong(0, buffer.address()).putLong(8, byteCount);
        ranges.bytes().putLong(16, address).putLong(24, byteCount);
        long count = Libc.syscall(direction, thread, ranges.address(), 1, ranges.address() + 16, 1);
        if (count == -Libc.EFAULT || count == -Libc.ESRCH) return 0;
        if (count < 0) throw hidden((int) -count);
        return (int) count;
    }

    private byte[] take(int length) {
        byte[] bytes = new byte[length];
        buffer.bytes().get(0, bytes);
        return bytes;
    }

    private static String decode(byte[] bytes) throws IOException {
        String name = new String(bytes, Libc.NAMES);
        if (name.indexOf('\uFFFD') >= 0 && !Arrays.equals(name.getBytes(Libc.NAMES), bytes))
            throw new IOException("it used a file name that is not valid " + Libc.NAMES + ": " + name);
        return name;
    }

    private static IOException hidden(int errno) {
        return new IOException("kpipe may not look into one of its processes ("
                + Libc.failure(errno).getMessage() + ")");
    }

    @Override
    public void close() {
        memory.close();
    }
}
