package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import kpipe.host.install.Installation;

/**
 * The Kotlin compiler, in a JVM that serves this command alone, so that its memory and libraries stay out of the run.
 * It stays warm until it is closed, and ends by itself if this process does.
 */
final class CompilerProcess implements AutoCloseable {
    private final Process process;
    private final DataOutputStream requests;
    private final DataInputStream results;

    CompilerProcess(Installation installation) throws IOException {
        process = new ProcessBuilder(CompilerCommand.of(installation, List.of(), CompilerMain.class))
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
