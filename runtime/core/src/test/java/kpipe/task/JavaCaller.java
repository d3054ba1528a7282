package kpipe.task;

import java.nio.file.Path;
import kpipe.step.Steps;

/** Written in Java, so that the build fails if the API stops being usable from it. */
final class JavaCaller {
    private JavaCaller() {}

    static Pipeline declare(Path root) {
        Pipeline pipeline = Pipeline.create(root);
        Option<String> name = Option.of("siteName", String.class);
        TaskRef clean = pipeline.task("clean").does(task -> task.delete("dist"));
        pipeline.task("pages").option(name).does(task -> {
            task.needs(clean);
            task.src("src/*.txt")
                    .pipe(Steps.replace("@name", task.option(name, "nobody")))
                    .mapFile((file, context) -> file.withText(file.text() + context.readText("footer")))
                    .pipe(Steps.concat("all.txt"))
                    .dest("dist");
        });
        pipeline.task("build", Plan.parallel("pages", "clean"));
        return pipeline;
    }
}
