package kpipe.task;

import java.util.List;
import org.jspecify.annotations.Nullable;

record JavaCode(TaskBody body, List<Option<?>> options) implements TaskCode {
    @Override
    public @Nullable Object run(TaskContext task) throws Exception {
        body.run(task);
        return null;
    }
}
