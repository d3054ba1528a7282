package org.example;

import java.util.Locale;
import kpipe.flow.FileStep;
import kpipe.flow.Plugin;
import kpipe.task.Pipeline;
import kpipe.task.TaskRef;

/** A plugin and a task module, for any script that depends on this jar. */
public final class Shout {
    private Shout() {}

    public static FileStep step() {
        return Plugin.named("kpipe-shout")
                .perFile((file, context) -> file.withText(file.text().toUpperCase(Locale.ROOT)));
    }

    public static TaskRef addTask(Pipeline pipeline, String glob) {
        return pipeline.task("shout")
                .description("Put " + glob + " into capitals")
                .cache(true)
                .does(task -> task.src(glob).pipe(step()).dest("dist"));
    }
}
