package org.example;

import java.nio.file.Path;
import kpipe.flow.FileFilter;
import kpipe.step.Expect;
import kpipe.step.Steps;
import kpipe.task.Event;
import kpipe.task.Pipeline;
import kpipe.task.Plan;
import kpipe.task.RunOptions;
import kpipe.task.TaskRef;

/** A plain Java program that declares and runs tasks. It needs kpipe-core, and no Kotlin compiler. */
public final class Build {
    private Build() {}

    public static void main(String[] args) {
        try (Pipeline pipeline = Pipeline.create(Path.of(""))) {
            pipeline.on(event -> {
                if (event instanceof Event.FileWritten file) System.out.println("wrote " + file.path());
                if (event instanceof Event.TaskSkipped skipped) System.out.println("skipped " + skipped.task());
            });
            TaskRef pages = pipeline.task("pages")
                    .cache(true)
                    .does(task -> task.src("pages/**")
                            .only(FileFilter.of("*.txt"), texts -> texts.pipe(Steps.mapText(String::strip)))
                            .dest("dist"));
            TaskRef check = pipeline.task("check")
                    .does(task -> task.src("dist/**")
                            .pipe(Expect.files().fileContaining("*.txt", "Java"))
                            .drain());
            pipeline.run(Plan.series(pages, check), RunOptions.defaults());
        }
    }
}
