package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;

/** kpipe against gulp with the same plugins. The tasks are in plugins.kts and plugins.gulpfile.js. */
final class PluginJobs {
    private static final String OURS = "out/plugins";
    private static final String THEIRS = "out/gulp";

    private final Bench bench;

    PluginJobs(Bench bench) {
        this.bench = bench;
    }

    List<Job> all() {
        List<Job> jobs = new ArrayList<>(of("terser", "gulp-terser on lodash-es", "input/lodash-es/add.js"));
        jobs.addAll(of("postcss", "gulp-postcss on Bootstrap", "input/bootstrap/dist/css/bootstrap-grid.css"));
        return jobs;
    }

    private List<Job> of(String task, String title, String edited) {
        Callable<Double> edit = () -> {
            // At the top, since a sheet must end with the comment that names its map.
            Path file = bench.path(edited);
            Files.writeString(file, "/*! " + UUID.randomUUID() + " */" + Files.readString(file));
            return run(task);
        };
        return List.of(
                job(task, "-whole", title + ", one worker", 1.0, () -> clean(task + "Whole")),
                job(task, "-spread", title + ", per file", 0.8, () -> clean(task)),
                job(task, "-changed", title + ", one file changed", 0.35, edit),
                job(task, "-unchanged", title + ", nothing changed", 0.15, () -> run(task)));
    }

    private Job job(String task, String kind, String title, double target, Callable<Double> ours) {
        Callable<AutoCloseable> setUp = () -> {
            clean(task);
            return () -> {};
        };
        Callable<Double> theirs = () -> {
            ProcessBuilder gulp = bench.without(THEIRS).gulpProcess(task);
            gulp.command().addAll(List.of("--gulpfile", "plugins.gulpfile.js"));
            return Bench.time(gulp);
        };
        return new Job(task + kind, title, "gulp", target, setUp, ours, theirs, this::checkSameCode);
    }

    private double clean(String task) throws Exception {
        bench.without(OURS).without(".kpipe").without("cache/results");
        return run(task);
    }

    private double run(String task) throws Exception {
        return bench.kpipe("-f", "plugins.kts", "run", task);
    }

    /** The two spell a map's sources and its comment differently, so the code and the mappings are compared. */
    private void checkSameCode() throws IOException {
        if (!Trees.files(bench.path(OURS)).equals(Trees.files(bench.path(THEIRS))))
            throw new IllegalStateException("other files");
        for (Path name : Trees.files(bench.path(OURS))) {
            if (!essence(bench.path(OURS + "/" + name)).equals(essence(bench.path(THEIRS + "/" + name))))
                throw new IllegalStateException(name + " differs");
        }
    }

    private static String essence(Path file) throws IOException {
        String text = Files.readString(file);
        if (!file.toString().endsWith(".map"))
            return text.replaceFirst("/[/*]# sourceMappingURL=.*\\s*\\z", "").strip();
        int start = text.indexOf("\"mappings\":\"") + "\"mappings\":\"".length();
        return text.substring(start, text.indexOf('"', start));
    }
}
