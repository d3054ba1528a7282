package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The work folder, and the two tools in it. */
final class Bench {
    private static final List<String> PACKAGES = List.of("@fortawesome/fontawesome-free", "bootstrap", "lodash-es");

    private final Path launcher;
    private final Path folder;
    private final AtomicLong peakKilobytes = new AtomicLong();

    Bench(Path launcher, Path folder) {
        this.launcher = launcher;
        this.folder = folder;
    }

    Path path(String relative) {
        return folder.resolve(relative);
    }

    /** Returns the number of files. */
    int prepareInput() throws Exception {
        without("input").without("out").without(".kpipe");
        Files.createDirectories(path("input"));
        for (String name : PACKAGES) time(process("cp", "cp", "-R", "node_modules/" + name, "input/"));
        return Trees.files(path("input")).size();
    }

    /** Removes a folder, and waits for the disk, so that neither tool pays for what came before it. */
    Bench without(String relative) throws Exception {
        time(process("rm", "rm", "-rf", relative));
        time(process("sync", "sync"));
        return this;
    }

    Bench copyInput(String relative) throws Exception {
        Files.createDirectories(without(relative).path(relative));
        time(process("cp", "cp", "-R", "input/.", relative));
        return this;
    }

    String log(String tool) throws IOException {
        return Files.readString(path(tool + ".log"));
    }

    /** The most memory that a run of kpipe has held since the last call, in MB; 0 where the system does not tell. */
    long takePeak() {
        return peakKilobytes.getAndSet(0) * 1024 / 1_000_000;
    }

    void append(String relative, String text) throws IOException {
        Files.writeString(path(relative), text, StandardOpenOption.APPEND);
    }

    double kpipe(String... arguments) throws Exception {
        return time(kpipeProcess(arguments), process -> {
            try {
                String status = Files.readString(Path.of("/proc/" + process.pid() + "/status"));
                Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)").matcher(status);
                if (peak.find()) peakKilobytes.accumulateAndGet(Long.parseLong(peak.group(1)), Math::max);
            } catch (IOException e) {
                // It has ended, or this is not Linux.
            }
        });
    }

    /** Waits until the resident compiler, if there is one, has warmed up and takes no more time from others. */
    void awaitCompiler() throws Exception {
        while (true) {
            ProcessBuilder status =
                    kpipeProcess("cache").redirectOutput(path("cache.log").toFile());
            time(status);
            if (!log("cache").contains("warming up")) return;
            Thread.sleep(500);
        }
    }

    double gulp(String task) throws Exception {
        return time(gulpProcess(task));
    }

    ProcessBuilder kpipeProcess(String... arguments) {
        ProcessBuilder builder = process("kpipe", launcher.toString());
        builder.command().addAll(List.of(arguments));
        builder.environment().put("KPIPE_CACHE_DIR", path("cache").toString());
        builder.environment().keySet().removeAll(List.of("CI", "KPIPE_COMPILER"));
        return builder;
    }

    ProcessBuilder gulpProcess(String task) {
        return process("gulp", "node", "node_modules/gulp/bin/gulp.js", task);
    }

    void checkPrinted(String line) throws IOException {
        for (String log : List.of("kpipe.log", "gulp.log")) {
            if (!Files.readAllLines(path(log)).contains(line)) throw new IllegalStateException(log + " lacks " + line);
        }
    }

    ProcessBuilder process(String log, String... command) {
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(path(log + ".log").toFile());
    }

    static double time(ProcessBuilder builder) throws Exception {
        return time(builder, process -> {});
    }

    private static double time(ProcessBuilder builder, Consumer<Process> meanwhile) throws Exception {
        long start = System.nanoTime();
        Process process = builder.start();
        while (!process.waitFor(40, TimeUnit.MILLISECONDS)) meanwhile.accept(process);
        int code = process.exitValue();
        double seconds = (System.nanoTime() - start) / 1e9;
        if (code == 0) return seconds;
        throw new IllegalStateException(builder.command() + " failed:\n"
                + Files.readString(builder.redirectOutput().file().toPath()));
    }
}
