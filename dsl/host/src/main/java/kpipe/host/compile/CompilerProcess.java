package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import kpipe.host.install.ClassArchive;
import kpipe.host.install.Installation;

/**
 * The Kotlin compiler, in a JVM of its own. There it gets the settings that suit a short, heavy job, and its memory
 * and libraries stay out of the run. It stays warm until it is closed, and ends by itself if this process does.
 */
final class CompilerProcess implements AutoCloseable {
    private final Process process;
    private final DataOutputStream requests;
    private final DataInputStream results;

    CompilerProcess(Installation installation, Consumer<String> tell) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Installation.java(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Xms256m",
                "-Xss16m",
                "-Xlog:disable",
                "-XX:+DisplayVMOutputToStderr",
                "-Djava.awt.headless=true"));
        // Large pages save a tenth of a compilation. Only a JVM on Linux knows the option.
        if (new File("/sys/kernel/mm/transparent_hugepage").isDirectory()) command.add("-XX:+UseTransparentHugePages");
        File archive = ClassArchive.forCompiler(installation, tell);
        if (archive != null)
            command.addAll(List.of(
                    "-XX:SharedArchiveFile=" + archive,
                    "-XX:+VerifySharedSpaces",
                    "-XX:+UnlockDiagnosticVMOptions",
                    "-XX:ArchiveRelocationMode=0"));
        // The build records here which classes to archive.
        String classList = System.getProperty("kpipe.compilerClassList");
        if (classList != null) command.add("-XX:DumpLoadedClassList=" + classList);
        command.addAll(List.of(
                "-cp",
                String.join(File.pathSeparator, installation.compilerClassPath()),
                CompilerMain.class.getName()));
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        requests = new DataOutputStream(process.getOutputStream());
        results = new DataInputStream(process.getInputStream());
    }

    CompileResult compile(CompileRequest request, List<String> classPath) throws IOException {
        Wire.writeTexts(requests, classPath);
        request.writeTo(requests);
        requests.flush();
        return CompileResult.readFrom(results);
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
