package kpipe.flow;

/** A piece of work with no result. It may block, and cancellation interrupts it. */
@FunctionalInterface
public interface Action {
    /** Does the work. Whatever it throws fails the flow. */
    void run() throws Exception;
}
