package kpipe.task;

/**
 * What a task written in Java does. It may block; cancellation interrupts it. It is {@code Serializable} only because
 * that is what gives a lambda a lasting name, which the key of a cached task needs.
 */
@FunctionalInterface
public interface TaskBody extends java.io.Serializable {
    void run(TaskContext task) throws Exception;
}
