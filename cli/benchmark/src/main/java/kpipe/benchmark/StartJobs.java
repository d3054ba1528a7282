package kpipe.benchmark;

import java.nio.file.Files;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How long it takes until a task that only prints has run: with the script compiled, after an edit, and from nothing. */
final class StartJobs {
    private final Bench bench;

    StartJobs(Bench bench) {
        this.bench = bench;
    }

    List<Job> all() {
        Job.Action bothPrinted = () -> bench.checkPrinted("hello");
        Callable<Double> gulp = () -> bench.gulp("print");
        return List.of(
                new Job(
                        "print",
                        "a task that only prints",
                        "gulp",
                        0.5,
                        () -> bench.kpipe("run", "print"),
                        gulp,
                        bothPrinted),
                new Job(
                        "edit",
                        "the same, after an edit",
                        "gulp",
                        1.75,
                        this::warmCompiler,
                        this::editAndPrint,
                        gulp,
                        bothPrinted),
                new Job(
                        "cold",
                        "the same, with an empty cache and CI set",
                        "gulp",
                        20,
                        this::printFromNothing,
                        gulp,
                        bothPrinted));
    }

    private AutoCloseable warmCompiler() throws Exception {
        editAndPrint();
        bench.awaitCompiler();
        return () -> {
            bench.kpipe("cache");
            Matcher memory = Pattern.compile("process \\d+, in (.*)").matcher(bench.log("kpipe"));
            if (memory.find()) System.err.println("The resident compiler holds " + memory.group(1));
        };
    }

    private double editAndPrint() throws Exception {
        Files.writeString(
                bench.path("small.kts"), "@Task fun print() = println(\"hello\\n" + UUID.randomUUID() + "\")\n");
        return bench.kpipe("-f", "small.kts", "run", "print");
    }

    private double printFromNothing() throws Exception {
        ProcessBuilder kpipe = bench.without("empty").kpipeProcess("-f", "small.kts", "run", "print");
        kpipe.environment().put("KPIPE_CACHE_DIR", bench.path("empty").toString());
        kpipe.environment().put("CI", "true");
        return Bench.time(kpipe);
    }
}
