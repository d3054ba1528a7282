package kpipe.process;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kpipe.KpipeException;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import kpipe.message.Words;

/** The step that hands each file to a checker. It marks the files that fail, for {@link Verdict} to count. */
record Inspect(Programs.Arguments arguments, ExecOptions options) implements FileStep {
    /** The name of the program that found fault with the file. */
    private static final AttributeKey<String> FAILED = AttributeKey.of("kpipe.inspect.failed", String.class);

    @Override
    public PipeFile apply(PipeFile file, Context context) throws Exception {
        if (!file.hasContents()) return file;
        try (FileRun run = new FileRun(arguments, options, file, context)) {
            int code = run.run(true);
            String report = run.report();
            String heading =
                    run.line.program() + (code == 0 ? "" : " exited with code " + code) + " on " + file.getOriginPath();
            if (code != 0 || !report.isEmpty()) run.log(report.isEmpty() ? heading : heading + ":\n" + report);
            return code == 0 ? file : file.withAttribute(FAILED, run.line.program());
        }
    }

    /** Passes every file on, and fails in the end if any is marked. */
    static final class Verdict implements Stage.Handler<PipeFile, PipeFile> {
        private final Set<String> programs = new LinkedHashSet<>();
        private final List<String> failed = new ArrayList<>();

        @Override
        public void onItem(PipeFile file, Emitter<PipeFile> out) {
            String program = file.getAttributes().get(FAILED);
            if (program != null) {
                programs.add("'" + program + "'");
                failed.add(file.getOriginPath());
            }
            out.emit(file);
        }

        @Override
        public void onEnd(Emitter<PipeFile> out) {
            if (!failed.isEmpty())
                throw new KpipeException(String.join(" and ", programs) + " failed on "
                        + Words.count(failed.size(), "file") + ": " + Words.some(failed));
        }
    }
}
