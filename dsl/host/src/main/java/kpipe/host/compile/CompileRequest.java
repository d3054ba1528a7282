package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.source.Problem;
import org.jspecify.annotations.Nullable;

/** The sources of one compilation, with the main script last. With the class path they decide its result. */
record CompileRequest(boolean isTest, List<Source> sources) {
    record Source(String text, List<ScriptGraph.Import> imports) {}

    static CompileRequest of(ScriptGraph graph, boolean isTest) {
        List<Source> sources = new ArrayList<>();
        for (int i = 0; i < graph.files().size(); i++)
            sources.add(new Source(graph.files().get(i).text(), graph.importsOf(i)));
        return new CompileRequest(isTest, sources);
    }

    /** Returns the indexes of the modules that a source imports, itself or through others, in ascending order. */
    Set<Integer> below(int index) {
        Set<Integer> below = new TreeSet<>();
        for (int source = index; source >= 0; source--) {
            if (source != index && !below.contains(source)) continue;
            for (ScriptGraph.Import each : sources.get(source).imports()) below.add(each.index());
        }
        return below;
    }

    void writeTo(DataOutputStream out) throws IOException {
        out.writeBoolean(isTest);
        out.writeInt(sources.size());
        for (Source source : sources) {
            Wire.writeText(out, source.text());
            out.writeInt(source.imports().size());
            for (ScriptGraph.Import each : source.imports()) {
                out.writeInt(each.index());
                Wire.writeOptional(out, each.alias());
            }
        }
    }

    static CompileRequest readFrom(DataInputStream in) throws IOException {
        boolean isTest = in.readBoolean();
        List<Source> sources = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            String text = Wire.readText(in);
            List<ScriptGraph.Import> imports = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--)
                imports.add(new ScriptGraph.Import(in.readInt(), Wire.readOptional(in)));
            sources.add(new Source(text, imports));
        }
        return new CompileRequest(isTest, sources);
    }

    /** Returns the file name under which the compiler sees a source, since two modules may share their real name. */
    static String sourceName(int index) {
        return Problem.pathOf(index);
    }

    /** Returns the index of the first source whose name in the compiler this text holds, or -1 if there is none. */
    static int sourceIndex(@Nullable String name) {
        if (name == null) return -1;
        Matcher match = Pattern.compile("KpipeScript(\\d{1,9})\\.kts").matcher(name);
        return match.find() ? Integer.parseInt(match.group(1)) : -1;
    }
}
