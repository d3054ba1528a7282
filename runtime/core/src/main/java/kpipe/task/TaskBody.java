package kpipe.task;

/** What a task written in Java does. It may block; cancellation interrupts it. */
@FunctionalInterface
public interface TaskBody {
    void run(TaskContext task) throws Exception;
}
