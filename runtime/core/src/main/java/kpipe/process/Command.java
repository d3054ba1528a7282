package kpipe.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import kpipe.KpipeException;
import kpipe.disk.Scratch;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;

/**
 * Sends each file through a program. All three of the program's streams are scratch files, so it can never wait on
 * a full pipe.
 */
record Command(List<String> argv, ExecOptions options) implements FileStep {
    private static final String IN = "{in}";
    private static final String OUT = "{out}";
    private static final int LONGEST_REPORT = 16 << 10;

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException {
        if (!file.hasContents()) return file;
        Scratch scratch = TaskScope.of(context).disk().scratch();
        // Programs go by extensions, so both files have the name of the one in the flow.
        File folder = new File(scratch.newPath());
        File input = new File(folder, "in/" + file.getName());
        File output = new File(folder, "out/" + file.getName());
        File errors = new File(folder, "errors");
        try {
            Files.createDirectories(input.getParentFile().toPath());
            Files.createDirectories(output.getParentFile().toPath());
            try (OutputStream out = new FileOutputStream(input)) {
                file.contents().writeTo(out);
            }
            int code = run(context, input, output, errors);
            String report = tail(errors).replace(input.getPath(), file.getOriginPath());
            if (code != 0)
                throw new KpipeException("'" + argv.get(0) + "' exited with code " + code + " on "
                        + file.getOriginPath() + (report.isEmpty() ? "" : "\n" + report));
            // A program that is given only {in} and prints nothing edits in place, or only checks.
            File result = names(IN) && !names(OUT) && output.length() == 0 ? input : output;
            if (!result.isFile())
                throw new KpipeException(
                        "'" + argv.get(0) + "' wrote nothing to " + OUT + (report.isEmpty() ? "" : "\n" + report));
            if (!report.isEmpty()) context.log(argv.get(0) + " on " + file.getOriginPath() + ": " + report);
            if (result.length() <= 1 << 20) return file.withContents(Blob.wrap(Files.readAllBytes(result.toPath())));
            return file.withContents(TaskScope.of(context)
                    .disk()
                    .adopt(Files.move(result.toPath(), Path.of(scratch.newPath()))
                            .toString()));
        } finally {
            Scratch.removeTree(folder);
        }
    }

    private int run(Context context, File input, File output, File errors) throws IOException {
        Launch launch = new Launch(
                context,
                argv.stream()
                        .map(word -> word.replace(IN, input.getPath()).replace(OUT, output.getPath()))
                        .toList(),
                options);
        ProcessBuilder builder = launch.builder();
        if (!names(IN)) builder.redirectInput(input);
        if (names(OUT)) builder.redirectErrorStream(true).redirectOutput(errors);
        else builder.redirectOutput(output).redirectError(errors);
        try (Child child = launch.start(builder)) {
            child.process().getOutputStream().close();
            return child.waitFor();
        }
    }

    private boolean names(String placeholder) {
        return argv.stream().anyMatch(word -> word.contains(placeholder));
    }

    private static String tail(File report) throws IOException {
        try (InputStream in = new FileInputStream(report)) {
            in.skipNBytes(Math.max(0, report.length() - LONGEST_REPORT));
            return new String(in.readAllBytes(), UTF_8).strip();
        }
    }
}
