package kpipe.trace;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The program, in classic BPF, with which the kernel picks the calls to report. A filter belongs to the thread that
 * installs it and to all that this thread starts, and can never be removed.
 */
final class SeccompFilter {
    /** The kernel's name for this processor's own calling convention. */
    static final int NATIVE_ARCHITECTURE = Syscall.ARM ? 0xC00000B7 : 0xC000003E;

    private static final int LOAD = 0x20;
    private static final int AND = 0x54;
    private static final int IF_EQUAL = 0x15;
    private static final int IF_ABOVE = 0x25;
    private static final int IF_AT_LEAST = 0x35;
    private static final int IF_ANY_BIT = 0x45;
    private static final int RETURN = 0x06;
    private static final int ALLOW = 0x7fff0000;
    private static final int NOTIFY = 0x7fc00000;

    private static final int NUMBER = 0;
    private static final int ARCHITECTURE = 4;
    private static final int X32_BIT = 0x40000000;

    private static final int PR_SET_NO_NEW_PRIVS = 38;
    private static final int SET_MODE_FILTER = 1;
    private static final int FLAG_SPEC_ALLOW = 4;
    private static final int FLAG_NEW_LISTENER = 8;
    private static final int FLAG_WAIT_KILLABLE_RECV = 32;
    private static final int EACCES = 13;
    private static final int EINVAL = 22;

    private record Instruction(int code, int skipIfTrue, int skipIfFalse, int operand) {}

    private final List<Instruction> program = new ArrayList<>();
    private final long address;
    private boolean droppedPrivileges;

    /** The filter can be installed until the memory is closed. */
    SeccompFilter(NativeMemory memory) {
        add(LOAD, 0, 0, ARCHITECTURE);
        int branch = program.size();
        stopAt32BitPathCalls();
        program.add(branch, new Instruction(IF_EQUAL, program.size() - branch, 0, NATIVE_ARCHITECTURE));
        stopAtTracedCalls();

        NativeMemory.Block block = memory.block(16 + 8 * program.size());
        ByteBuffer bytes = block.bytes().putLong(program.size()).putLong(block.address() + 16);
        for (Instruction each : program) {
            bytes.putShort((short) each.code).put((byte) each.skipIfTrue).put((byte) each.skipIfFalse);
            bytes.putInt(each.operand);
        }
        address = block.address();
    }

    /** Installs a filter on a thread that ends at once. Returns 0, or the negated error number. */
    static int tryOut() {
        int[] result = {-Libc.ENOSYS};
        try (NativeMemory memory = new NativeMemory()) {
            SeccompFilter filter = new SeccompFilter(memory);
            Threads.join(Threads.start("probe", () -> {
                result[0] = filter.install();
                if (result[0] >= 0) Libc.close(result[0]);
            }));
        }
        return Math.min(result[0], 0);
    }

    /** Installs it on the current thread. Returns the listener's descriptor, or the negated error number. */
    int install() {
        int listener = installAsPermitted();
        if (listener != -EACCES) return listener;
        // Without CAP_SYS_ADMIN, the kernel wants a promise that no program under the filter gains privileges.
        droppedPrivileges = true;
        Libc.syscall(Syscall.PRCTL, PR_SET_NO_NEW_PRIVS, 1);
        return installAsPermitted();
    }

    /** Whether setuid has no effect under the installed filter. */
    boolean hasDroppedPrivileges() {
        return droppedPrivileges;
    }

    private int installAsPermitted() {
        int flags = FLAG_NEW_LISTENER | FLAG_SPEC_ALLOW;
        // Since Linux 5.19, a signal need not interrupt a call that the tracer has begun to look at.
        long result = Libc.syscall(Syscall.SECCOMP, SET_MODE_FILTER, flags | FLAG_WAIT_KILLABLE_RECV, address);
        return (int) (result == -EINVAL ? Libc.syscall(Syscall.SECCOMP, SET_MODE_FILTER, flags, address) : result);
    }

    private void stopAtTracedCalls() {
        add(LOAD, 0, 0, NUMBER);
        add(AND, 0, 0, ~X32_BIT);
        for (Syscall call : Syscall.traced()) {
            int branch = program.size();
            switch (call) {
                case FSTATAT -> stopUnlessOnDescriptor(3);
                case STATX -> stopUnlessOnDescriptor(2);
                case RT_SIGACTION -> stopAtSignals();
                default -> add(RETURN, 0, 0, NOTIFY);
            }
            program.add(branch, new Instruction(IF_EQUAL, 0, program.size() - branch, call.number()));
        }
        add(RETURN, 0, 0, ALLOW);
    }

    /** C libraries spell {@code fstat} as these calls with an empty path, and the file's opening was seen already. */
    private void stopUnlessOnDescriptor(int flagsArgument) {
        loadArgument(0);
        add(IF_EQUAL, 3, 0, Tracee.AT_FDCWD);
        loadArgument(flagsArgument);
        add(IF_ANY_BIT, 0, 1, Tracee.AT_EMPTY_PATH);
        add(RETURN, 0, 0, ALLOW);
        add(RETURN, 0, 0, NOTIFY);
    }

    private void stopAtSignals() {
        loadArgument(0);
        for (int signal : Signals.WATCHED) stopAtRange(signal, signal);
        add(RETURN, 0, 0, ALLOW);
    }

    /** These are not decoded. Seeing one is enough to know that the trace is incomplete. */
    private void stopAt32BitPathCalls() {
        add(LOAD, 0, 0, NUMBER);
        int[] common = {5, 5, 8, 12, 15, 15, 33, 33, 38, 40, 83, 85, 92, 92, 106, 107, 193, 196, 437, 439};
        for (int i = 0; i < common.length; i += 2) stopAtRange(common[i], common[i + 1]);
        // From openat to faccessat, and statx.
        stopAtRange(Syscall.ARM ? 322 : 295, Syscall.ARM ? 334 : 307);
        stopAtRange(Syscall.ARM ? 397 : 383, Syscall.ARM ? 397 : 383);
        add(RETURN, 0, 0, ALLOW);
    }

    private void stopAtRange(int first, int last) {
        add(IF_AT_LEAST, 0, 2, first);
        add(IF_ABOVE, 1, 0, last);
        add(RETURN, 0, 0, NOTIFY);
    }

    /** Loads its lower half. */
    private void loadArgument(int index) {
        add(LOAD, 0, 0, 16 + 8 * index);
    }

    private void add(int code, int skipIfTrue, int skipIfFalse, int operand) {
        program.add(new Instruction(code, skipIfTrue, skipIfFalse, operand));
    }
}
