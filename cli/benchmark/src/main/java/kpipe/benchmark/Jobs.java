package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;

/** What is compared. The tasks themselves are in the benchmark's pipeline.kts and gulpfile.js. */
final class Jobs {
    private static final String EDITED = "/lodash-es/add.js";

    private final Bench bench;

    Jobs(Bench bench) {
        this.bench = bench;
    }

    List<Job> all() {
        return List.of(
                fresh("copy", "copy", "gulp", 0.14),
                fresh("replace", "replace a string", "gulp-replace", 0.14),
                fresh("gzip", "gzip", "gulp-gzip", 0.18),
                fresh("zip", "zip", "gulp-zip", 0.5),
                new Job(
                        "steps",
                        "copy through ten steps",
                        "kpipe's copy",
                        1.15,
                        () -> bench.without("out/steps").kpipe("run", "steps"),
                        ours("copy"),
                        same("out/steps", "out/kpipe")),
                new Job(
                        "first",
                        "gzip, first cached run",
                        "kpipe's gzip",
                        1.6,
                        () -> forgetting().kpipe("run", "cached"),
                        ours("gzip"),
                        same("out/cached", "out/kpipe")),
                incremental("unchanged", "gzip, nothing changed", 0.13, () -> {}),
                incremental("changed", "gzip, one file changed", 0.20, () -> bench.append("input" + EDITED, "\n")),
                new Watching(bench).job(),
                remote(),
                new Job("sass", "Bootstrap's Sass", "gulp-sass", 1, ours("sass"), theirs("sass"), this::checkSass),
                new Job(
                        "terser",
                        "minify lodash-es",
                        "gulp-terser",
                        0.5,
                        ours("minify"),
                        theirs("terser"),
                        this::checkMinified),
                new Job(
                        "esbuild",
                        "minify lodash-es",
                        "gulp-esbuild",
                        1,
                        ours("minify"),
                        theirs("esbuild"),
                        this::checkMinified),
                new RevJob(bench).job(),
                tenfold("copy"),
                tenfold("replace"),
                tenfold("gzip"),
                tenfold("cached"),
                tenfoldChanged(),
                manyTasks());
    }

    /** The same task in both tools, into an empty folder. */
    private Job fresh(String task, String title, String peerName, double target) {
        return new Job(task, title, peerName, target, ours(task), theirs(task), same("out/kpipe", "out/gulp"));
    }

    private Job incremental(String name, String title, double target, Job.Action edit) {
        Callable<Double> ours = () -> {
            edit.run();
            return bench.kpipe("run", "cached");
        };
        Callable<AutoCloseable> setUp = () -> {
            forgetting().without("out/gulp").kpipe("run", "cached");
            return () -> {};
        };
        return new Job(
                name,
                title,
                "gulp-changed",
                target,
                setUp,
                ours,
                () -> bench.gulp("changed"),
                same("out/cached", "out/gulp"));
    }

    private Job remote() {
        SlowCache cache = new SlowCache();
        Callable<AutoCloseable> setUp = () -> {
            cache.start();
            forgetting().kpipe("run", "cached", "--remote-cache", cache.url(), "--remote-cache-write");
            return cache;
        };
        Job.Action check = () -> {
            if (!bench.log("kpipe").contains("restored from the remote cache"))
                throw new IllegalStateException(bench.log("kpipe"));
            same("out/cached", "out/gulp").run();
        };
        return new Job(
                "remote",
                "gzip, from a remote cache",
                "gulp-gzip",
                0.35,
                setUp,
                () -> forgetting().kpipe("run", "cached", "--remote-cache", cache.url()),
                theirs("gzip"),
                check);
    }

    /** Time must grow no faster than the input. */
    private Job tenfold(String task) {
        String out = task.equals("cached") ? "out/cached" : "out/kpipe";
        AtomicInteger written = new AtomicInteger();
        Callable<Double> large = () -> {
            double seconds = forgetting().without(out).kpipe("run", task, "--from", "tenfold");
            written.set(Trees.files(bench.path(out)).size());
            return seconds;
        };
        Job.Action check = () -> {
            if (written.get() != 10 * Trees.files(bench.path(out)).size())
                throw new IllegalStateException("files are missing");
        };
        return new Job(
                task + "10",
                (task.equals("cached") ? "first cached gzip" : task) + ", ten times the input",
                "kpipe, once the input",
                10,
                this::copyTenTimes,
                large,
                () -> forgetting().without(out).kpipe("run", task),
                check);
    }

    private Job tenfoldChanged() {
        return new Job(
                "changed10",
                "one file changed, ten times the input",
                "kpipe, once the input",
                10,
                this::copyTenTimes,
                () -> {
                    bench.append("tenfold/5" + EDITED, "\n");
                    return bench.kpipe("run", "large");
                },
                () -> {
                    bench.append("input" + EDITED, "\n");
                    return bench.kpipe("run", "cached");
                },
                same("out/large/5", "out/cached"));
    }

    /** Time must grow no faster than the number of cached tasks either. */
    private Job manyTasks() {
        Callable<Double> all = () -> forgetting().without("out/many").kpipe("-f", "many.kts", "run", "all");
        Job.Action check = () -> {
            all.call();
            if (Trees.files(bench.path("out/many")).size() != 2000)
                throw new IllegalStateException("files are missing");
        };
        return new Job(
                "tasks10",
                "2,000 cached tasks",
                "kpipe, 200 of them",
                10,
                all,
                () -> forgetting().without("out/many").kpipe("-f", "many.kts", "run", "few"),
                check);
    }

    private AutoCloseable copyTenTimes() throws Exception {
        for (int i = 0; i < 10; i++) bench.copyInput("tenfold/" + i);
        return () -> bench.without("tenfold").without("out");
    }

    private Callable<Double> ours(String task) {
        return () -> bench.without("out/kpipe").kpipe("run", task);
    }

    private Callable<Double> theirs(String task) {
        return () -> bench.without("out/gulp").gulp(task);
    }

    private Job.Action same(String ours, String theirs) {
        return () -> Trees.checkEqual(bench.path(ours), bench.path(theirs));
    }

    /** As in a fresh checkout, but for the compiled script. */
    private Bench forgetting() throws Exception {
        return bench.without("out/cached").without(".kpipe").without("cache/results");
    }

    /** The command ends its output with a newline, and the library does not. */
    private void checkSass() throws IOException {
        if (!Files.readString(bench.path("out/kpipe/bootstrap.css"))
                .strip()
                .equals(Files.readString(bench.path("out/gulp/bootstrap.css")).strip())) {
            throw new IllegalStateException("the stylesheets differ");
        }
    }

    /** Minifiers differ in their bytes, so both must have written the same files, and both libraries must work. */
    private void checkMinified() throws Exception {
        if (!Trees.files(bench.path("out/kpipe")).equals(Trees.files(bench.path("out/gulp"))))
            throw new IllegalStateException("other files");
        Files.writeString(bench.path("out/package.json"), "{\"type\":\"module\"}");
        for (String tool : List.of("kpipe", "gulp")) {
            Bench.time(bench.process(
                    tool,
                    "node",
                    "-e",
                    "import('./out/" + tool + "/lodash.js').then(_ => console.log(_.camelCase('it works')))"));
        }
        bench.checkPrinted("itWorks");
    }
}
