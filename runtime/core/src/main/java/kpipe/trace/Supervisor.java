package kpipe.trace;

import java.io.File;
import java.io.IOException;
import kpipe.message.Failures;

/** Answers the calls of the programs under one filter, and reports each before it happens. */
final class Supervisor {
    private static final int IORING_SETUP_SQPOLL = 2;

    private final Notifications call;
    private final Tracee tracee;
    private final Findings findings;
    private final CallDecoder decoder;
    private final Signals signals = new Signals();
    private final SetuidProxy setuid;
    private final boolean privilegesDropped;
    private final int launcher;

    /** @param launcher the id of kpipe's own thread under the filter, whose calls are not the program's */
    Supervisor(Notifications call, Tracee tracee, Findings findings, int launcher, boolean privilegesDropped) {
        this.call = call;
        this.tracee = tracee;
        this.findings = findings;
        this.decoder = new CallDecoder(call, tracee, findings);
        this.setuid = new SetuidProxy(call, tracee);
        this.launcher = launcher;
        this.privilegesDropped = privilegesDropped;
    }

    /** Returns when {@link Notifications#next} ends. */
    void serve() throws IOException {
        try (setuid) {
            while (call.next()) {
                boolean allowed = true;
                try {
                    if (call.thread() != launcher) allowed = examine();
                } catch (IOException e) {
                    findings.miss(String.valueOf(e.getMessage()));
                } catch (RuntimeException e) {
                    findings.miss("the tracer failed: " + Failures.describe(e));
                } finally {
                    if (allowed) call.proceed();
                    else call.refuse(Libc.ENOSYS);
                }
            }
        }
        if (signals.mayInterrupt() && call.wasAnyWithdrawn())
            findings.miss("a signal may have made one of its file calls fail while it waited for the tracer");
    }

    /** Returns whether the call may happen. */
    private boolean examine() throws IOException {
        tracee.select(call.thread());
        setuid.resume();
        Syscall name = Syscall.numbered(call.number());
        if (name == null || call.architecture() != SeccompFilter.NATIVE_ARCHITECTURE) {
            findings.miss("it made 32-bit system calls");
        } else if (name == Syscall.RT_SIGACTION) {
            signals.beforeSetting((int) call.argument(0), call.argument(1), tracee);
        } else if (name == Syscall.IO_URING_SETUP) {
            if (isRingOfLibuv()) return false;
            findings.miss("it used io_uring, whose file accesses cannot be seen");
        } else {
            decoder.decode(name);
            if (privilegesDropped && (name == Syscall.EXECVE || name == Syscall.EXECVEAT)) keepPrivileges(name);
        }
        return true;
    }

    private void keepPrivileges(Syscall name) throws IOException {
        String program = decoder.program(name);
        if (program == null || !SetuidProxy.gainsPrivileges(program)) return;
        boolean kept = name == Syscall.EXECVE && setuid.begin(program);
        findings.miss(SetuidProxy.reason(program) + (kept ? "" : ", and ran without its privileges"));
    }

    /**
     * Node's event library sets up two rings of fixed sizes for an epoll loop, and makes plain calls if it is refused.
     * Another program may have no such fallback, so it gets its ring.
     */
    private boolean isRingOfLibuv() throws IOException {
        Long flags = tracee.word(call.argument(1) + 8);
        if (flags == null || (int) call.argument(0) != ((flags & IORING_SETUP_SQPOLL) != 0 ? 64 : 256)) return false;
        String[] descriptors = new File(tracee.procFolder() + "fd").list();
        if (descriptors == null) return false;
        for (String descriptor : descriptors) if (tracee.isEpoll(descriptor)) return true;
        return false;
    }
}
