package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** From a save to the written output, with both tools watching a copy of the input of their own. */
final class Watching {
    private final Bench bench;
    private final Random random = new Random(1);

    /** Both tools go through their files in some order, so where the saved one lies matters. Each round draws one. */
    private String edited = "";

    Watching(Bench bench) {
        this.bench = bench;
    }

    Job job() {
        return new Job(
                "watch",
                "gzip, from save to output",
                "gulp.watch with since",
                0.20,
                this::start,
                () -> draw().save("kpipe", "out/cached", "Watching for changes"),
                () -> save("gulp", "out/gulp", "Finished 'newer'"),
                () -> Trees.checkEqual(bench.path("out/cached"), bench.path("out/gulp")));
    }

    private AutoCloseable start() throws Exception {
        bench.without("out").copyInput("watched/kpipe").copyInput("watched/gulp");
        Process kpipe =
                bench.kpipeProcess("watch", "cached", "--from", "watched/kpipe").start();
        Process gulp = bench.gulpProcess("watch").start();
        await(() -> count("kpipe", "Watching for changes") > 0 && count("gulp", "armed") > 0);
        return () -> {
            for (Process process : List.of(kpipe, gulp)) {
                process.destroy();
                process.waitFor();
            }
            bench.without("watched");
        };
    }

    private Watching draw() throws IOException {
        List<Path> outputs = Trees.files(bench.path("out/cached"));
        edited = "/" + outputs.get(random.nextInt(outputs.size())).toString().replaceFirst("\\.gz$", "");
        return this;
    }

    private double save(String tool, String out, String idleLine) throws Exception {
        Path output = bench.path(out + edited + ".gz");
        byte[] before = Files.readAllBytes(output);
        long rounds = count(tool, idleLine);
        long start = System.nanoTime();
        bench.append("watched/" + tool + edited, "// saved\n");
        await(() -> !Arrays.equals(before, Files.readAllBytes(output)));
        double seconds = (System.nanoTime() - start) / 1e9;
        await(() -> count(tool, idleLine) > rounds);
        return seconds;
    }

    private long count(String tool, String line) throws IOException {
        return bench.log(tool).lines().filter(each -> each.contains(line)).count();
    }

    private static void await(Callable<Boolean> condition) throws Exception {
        for (long start = System.nanoTime(); !condition.call(); Thread.sleep(2)) {
            if (System.nanoTime() - start > TimeUnit.MINUTES.toNanos(2))
                throw new TimeoutException("a watcher does not answer");
        }
    }
}
