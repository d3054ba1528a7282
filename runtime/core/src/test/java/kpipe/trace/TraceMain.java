package kpipe.trace;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Traces a command in a JVM of its own, for tests that kill or confine the tracer. The cache folder comes first. */
final class TraceMain {
    private TraceMain() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Tracer tracer = Tracer.choose(System.getenv(Tracer.SETTING), Path.of(args[0]));
        Trace trace = tracer.start(new ProcessBuilder(List.of(args).subList(1, args.length)).inheritIO(), access -> {});
        int code = trace.process().waitFor();
        Coverage coverage = trace.finish();
        System.out.println(tracer.method() + " " + coverage.level() + " " + code);
        System.out.println(coverage.reason().isEmpty() ? tracer.limitation() : coverage.reason());
    }
}
