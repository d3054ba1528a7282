package kpipe.host.compile;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.List;

/** The main class of the compiler's process. It answers requests from standard input until that ends. */
final class CompilerMain {
    private CompilerMain() {}

    public static void main(String[] args) throws IOException {
        DataInputStream requests = new DataInputStream(System.in);
        DataOutputStream results =
                new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        System.setOut(System.err);
        try {
            while (true) {
                List<String> classPath = Wire.readTexts(requests);
                CompileJob.run(CompileRequest.readFrom(requests), classPath).writeTo(results);
                results.flush();
            }
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }
}
