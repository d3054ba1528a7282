package kpipe.trace;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A seccomp listener: the calls at which programs have stopped, one at a time. For the use of one thread. */
final class Notifications implements AutoCloseable {
    private static final long RECEIVE = 0xC0502100L;
    private static final long SEND = 0xC0182101L;
    private static final long ADD_DESCRIPTOR = 0x40182103L;
    private static final long SET_FLAGS = 0x40082104L;
    private static final int SYNC_WAKE_UP = 1;
    private static final int CONTINUE = 1;
    private static final short POLLIN = 1;
    private static final short POLLERR = 8;
    private static final int CALL_BYTES = 80;

    private final NativeMemory memory = new NativeMemory();
    private final NativeMemory.Block call = memory.block(CALL_BYTES);
    private final NativeMemory.Block answer = memory.block(24);
    private final NativeMemory.Block waits = memory.block(16);
    private final int listener;
    private boolean received;
    private long lastId;
    private boolean withdrawn;
    private boolean stopped;

    /**
     * Closes neither descriptor.
     *
     * @param stop a descriptor that ends {@link #next} when it becomes readable or its other end closes; -1 for none
     */
    Notifications(int listener, int stop) {
        this.listener = listener;
        waits.bytes().putInt(0, listener).putShort(4, POLLIN).putInt(8, stop).putShort(12, POLLIN);
        // Since Linux 6.6, the program and the tracer can take turns on one core, which spares two wake-ups a call.
        Libc.syscall(Syscall.IOCTL, listener, SET_FLAGS, SYNC_WAKE_UP);
    }

    /** Waits for a call. Returns false once no process is left under the filter, or on being stopped. */
    boolean next() throws IOException {
        while (true) {
            long ready = Libc.syscall(Syscall.PPOLL, waits.address(), 2);
            if (ready == -Libc.EINTR) continue;
            if (ready < 0) throw Libc.failure((int) -ready);
            short events = waits.bytes().getShort(6);
            // The kernel reports an error when a signal interrupts its wait for the listener's lock.
            if (events == POLLERR) continue;
            if (events != 0 && (events & POLLIN) == 0) return false;
            stopped = waits.bytes().getShort(14) != 0;
            if (stopped) return false;
            if (receive()) return true;
        }
    }

    private boolean receive() throws IOException {
        for (int offset = 0; offset < CALL_BYTES; offset += 8) call.bytes().putLong(offset, 0);
        long result = Libc.syscall(Syscall.IOCTL, listener, RECEIVE, call.address());
        if (result == -Libc.ENOENT || result == -Libc.EINTR) return false;
        if (result < 0) throw Libc.failure((int) -result);
        long id = call.bytes().getLong(0);
        withdrawn |= received && id != lastId + 1;
        received = true;
        lastId = id;
        return true;
    }

    /** Whether {@link #next} ended while processes were still under the filter. */
    boolean wasStopped() {
        return stopped;
    }

    /** Whether a signal has taken a program out of a call before it was received. The kernel numbers calls in order. */
    boolean wasAnyWithdrawn() {
        return withdrawn;
    }

    /** The id of the thread that made the current call. */
    int thread() {
        return call.bytes().getInt(8);
    }

    int number() {
        return call.bytes().getInt(16);
    }

    int architecture() {
        return call.bytes().getInt(20);
    }

    long argument(int index) {
        return call.bytes().getLong(32 + 8 * index);
    }

    /** Lets the current call happen. */
    void proceed() {
        send(0, CONTINUE);
    }

    /** Makes the current call fail. */
    void refuse(int errno) {
        send(-errno, 0);
    }

    /** Gives the calling process a copy of one of kpipe's descriptors, and returns its number there. */
    int addDescriptor(int descriptor) throws IOException {
        answer.bytes().putLong(0, lastId).putInt(8, 0).putInt(12, descriptor).putLong(16, 0);
        return Libc.checked(Syscall.IOCTL, listener, ADD_DESCRIPTOR, answer.address());
    }

    private void send(int error, int flags) {
        ByteBuffer bytes = answer.bytes();
        bytes.putLong(0, lastId).putLong(8, 0).putInt(16, error).putInt(20, flags);
        // Any other failure means that the process has been killed meanwhile.
        long result;
        do result = Libc.syscall(Syscall.IOCTL, listener, SEND, answer.address());
        while (result == -Libc.EINTR);
    }

    @Override
    public void close() {
        memory.close();
    }
}
