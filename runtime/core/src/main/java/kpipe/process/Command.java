package kpipe.process;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import kpipe.KpipeException;
import kpipe.disk.Disk;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;

/** The step that sends each file through a program. */
record Command(Programs.Arguments arguments, ExecOptions options) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws Exception {
        if (!file.hasContents()) return file;
        try (FileRun run = new FileRun(arguments, options, file, context)) {
            String program = run.line.program();
            int code = run.run(false);
            String report = run.report();
            String details = report.isEmpty() ? "" : "\n" + report;
            if (code != 0)
                throw new KpipeException(
                        "'" + program + "' exited with code " + code + " on " + file.getOriginPath() + details);
            // A program that is given only {in} and prints nothing edits in place, or only checks.
            boolean isInPlace =
                    run.line.names(CommandLine.IN) && !run.line.names(CommandLine.OUT) && run.output.length() == 0;
            File result = isInPlace ? run.input() : run.output;
            if (!result.isFile())
                throw new KpipeException("'" + program + "' wrote nothing to " + CommandLine.OUT + details);
            if (!report.isEmpty()) run.log(program + " on " + file.getOriginPath() + ": " + report);
            PipeFile made = file.withContents(take(result, TaskScope.of(context).disk()));
            return file.getSourceMap() == null ? made : InlineMap.compose(file, made, run);
        }
    }

    private static Contents take(File result, Disk disk) throws IOException {
        if (result.length() <= Blob.SMALL) return Blob.wrap(Files.readAllBytes(result.toPath()));
        return disk.adopt(
                Files.move(result.toPath(), Path.of(disk.scratch().newPath())).toString());
    }
}
