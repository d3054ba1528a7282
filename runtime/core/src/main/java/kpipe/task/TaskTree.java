package kpipe.task;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A plan with its names looked up: a task, or a group of trees. A task that stands for a plan has it as its child. */
public final class TaskTree {
    private final @Nullable TaskRef task;
    private final boolean parallel;
    private final List<TaskTree> children;

    TaskTree(@Nullable TaskRef task, boolean parallel, List<TaskTree> children) {
        this.task = task;
        this.parallel = parallel;
        this.children = children;
    }

    /** Null for a group. */
    public @Nullable TaskRef getTask() {
        return task;
    }

    public boolean isParallel() {
        return parallel;
    }

    public List<TaskTree> getChildren() {
        return children;
    }

    /** The task's name, {@code <series>} or {@code <parallel>}. */
    public String getLabel() {
        return task != null ? task.getName() : parallel ? "<parallel>" : "<series>";
    }

    /** The tasks of the tree, each once, in the order in which they are first named. */
    public Set<TaskRef> tasks() {
        Set<TaskRef> tasks = new LinkedHashSet<>();
        addTo(tasks);
        return tasks;
    }

    /** The whole tree on one line, as in {@code build(<series>(clean, copy))}. */
    @Override
    public String toString() {
        StringJoiner members = new StringJoiner(", ", "(", ")").setEmptyValue("");
        for (TaskTree child : children) members.add(child.toString());
        return getLabel() + members;
    }

    private void addTo(Set<TaskRef> tasks) {
        if (task == null || tasks.add(task)) for (TaskTree child : children) child.addTo(tasks);
    }
}
