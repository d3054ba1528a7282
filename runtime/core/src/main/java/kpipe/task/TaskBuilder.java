package kpipe.task;

import java.util.ArrayList;
import java.util.List;

/** Describes a task, which exists once {@code does} is called. */
public final class TaskBuilder {
    private final Pipeline pipeline;
    private final String name;
    private final List<Option<?>> options = new ArrayList<>();
    private String description = "";
    private boolean cache;

    TaskBuilder(Pipeline pipeline, String name) {
        this.pipeline = pipeline;
        this.name = name;
    }

    public TaskBuilder description(String description) {
        this.description = description;
        return this;
    }

    /** Promises that the task depends only on what it reads through kpipe, so that it can be skipped. */
    public TaskBuilder cache(boolean cache) {
        this.cache = cache;
        return this;
    }

    public TaskBuilder option(Option<?> option) {
        options.add(option);
        return this;
    }

    public TaskRef does(TaskBody body) {
        return runs(new JavaCode(body, List.copyOf(options)));
    }

    /** Gives a plan this name. */
    public TaskRef does(Plan plan) {
        plan.markUsed();
        return runs(new TaskCode() {
            @Override
            public Object run(TaskContext task) {
                return plan;
            }

            @Override
            public boolean isPlan() {
                return true;
            }
        });
    }

    TaskRef runs(TaskCode code) {
        return pipeline.declare(name, description, cache, code);
    }
}
