package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import kpipe.host.source.Problem;
import org.jspecify.annotations.Nullable;

/** The compiler's answer. There is no script if any problem is an error. */
record CompileResult(List<Problem> problems, @Nullable CompiledScript script) {
    void writeTo(DataOutputStream out) throws IOException {
        Wire.writeProblems(out, problems);
        out.writeBoolean(script != null);
        if (script != null) script.writeTo(out);
    }

    static CompileResult readFrom(DataInputStream in) throws IOException {
        return new CompileResult(Wire.readProblems(in), in.readBoolean() ? CompiledScript.readFrom(in) : null);
    }
}
