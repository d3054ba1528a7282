package kpipe.flow;

/** Work with no result. It may block; cancellation interrupts it. */
@FunctionalInterface
public interface Action {
    void run() throws Exception;
}
