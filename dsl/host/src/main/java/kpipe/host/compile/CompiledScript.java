package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.Internal;
import kpipe.dsl.function.Signature;
import kpipe.host.source.Diagnostic;
import kpipe.host.source.Problem;
import kpipe.host.source.ScriptFile;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * The classes of a script and its modules, by name.
 *
 * @param scriptClasses the class of each source, in the order of the request
 * @param signatures the functions of each of those classes, in the order in which they are written
 * @param warnings kpipe's own warnings, which are shown each time the script loads
 * @param graph the bytes of a {@link kpipe.cache.key.CodeGraph}, which say what each function can reach
 */
@Internal
public record CompiledScript(
        List<String> scriptClasses,
        Map<String, byte[]> classes,
        Map<String, List<Signature>> signatures,
        List<Problem> warnings,
        ByteString graph) {
    /** Returns a loader that defines these classes afresh, and asks the parent for all others. */
    public ScriptLoader newLoader(ClassLoader parent) {
        return new ScriptLoader(this, parent);
    }

    /** Returns the line of these source files on which a failure happened, or null if its stack names none. */
    public Diagnostic.@Nullable Place placeOf(Throwable failure, List<ScriptFile> files) {
        return new ScriptLines(files, this).find(failure);
    }

    void writeTo(DataOutputStream out) throws IOException {
        Wire.writeBytes(out, graph.toByteArray());
        Wire.writeTexts(out, scriptClasses);
        out.writeInt(classes.size());
        for (Map.Entry<String, byte[]> each : classes.entrySet()) {
            Wire.writeText(out, each.getKey());
            Wire.writeBytes(out, each.getValue());
        }
        for (String name : scriptClasses) {
            List<Signature> functions = signatures.getOrDefault(name, List.of());
            out.writeInt(functions.size());
            for (Signature function : functions) function.writeTo(out);
        }
        Wire.writeProblems(out, warnings);
    }

    static CompiledScript readFrom(DataInputStream in) throws IOException {
        ByteString graph = ByteString.of(Wire.readBytes(in));
        List<String> scriptClasses = Wire.readTexts(in);
        Map<String, byte[]> classes = new LinkedHashMap<>();
        for (int count = in.readInt(); count > 0; count--) classes.put(Wire.readText(in), Wire.readBytes(in));
        Map<String, List<Signature>> signatures = new HashMap<>();
        for (String name : scriptClasses) {
            List<Signature> functions = new ArrayList<>();
            for (int count = in.readInt(); count > 0; count--) functions.add(Signature.readFrom(in));
            signatures.put(name, functions);
        }
        return new CompiledScript(scriptClasses, classes, signatures, Wire.readProblems(in), graph);
    }
}
