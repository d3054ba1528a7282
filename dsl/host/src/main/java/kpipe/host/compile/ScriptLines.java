package kpipe.host.compile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.flow.StepException;
import kpipe.host.source.Diagnostic;
import kpipe.host.source.ScriptFile;
import org.jspecify.annotations.Nullable;

/** Finds the script line behind a failure. */
final class ScriptLines {
    private static final Pattern FILE = Pattern.compile("^\\+ (\\d+) (.*)$", Pattern.MULTILINE);
    private static final Pattern LINES =
            Pattern.compile("^(\\d+)#(\\d+)(?:,(\\d+))?:(\\d+)(?:,(\\d+))?$", Pattern.MULTILINE);

    private final List<ScriptFile> files;
    private final CompiledScript script;

    ScriptLines(List<ScriptFile> files, CompiledScript script) {
        this.files = files;
        this.script = script;
    }

    Diagnostic.@Nullable Place find(Throwable failure) {
        // A step's failure has a trace that was put together for this purpose.
        Throwable cause = failure instanceof StepException ? null : failure.getCause();
        Diagnostic.Place place = cause == null ? null : find(cause);
        for (StackTraceElement frame : failure.getStackTrace()) if (place == null) place = find(frame);
        return place;
    }

    private Diagnostic.@Nullable Place find(StackTraceElement frame) {
        byte[] bytes = script.classes().get(frame.getClassName());
        if (bytes == null) return null;
        // Inlined code has made-up line numbers, which the class explains in a JSR 45 map.
        String text = new String(bytes, ISO_8859_1);
        int start = text.indexOf("SMAP\n");
        if (start < 0) return place(frame.getFileName(), frame.getLineNumber());
        for (String stratum : text.substring(start, text.indexOf("*E\n", start)).split("\\*S ", -1)) {
            Diagnostic.Place place = find(stratum, frame.getLineNumber());
            if (place != null) return place;
        }
        return null;
    }

    private Diagnostic.@Nullable Place find(String stratum, int line) {
        for (Matcher range = LINES.matcher(stratum); range.find(); ) {
            int count = range.group(3) == null ? 1 : Integer.parseInt(range.group(3));
            int stride = range.group(5) == null ? 1 : Integer.parseInt(range.group(5));
            int offset = line - Integer.parseInt(range.group(4));
            if (offset < 0 || offset >= count * stride) continue;
            for (Matcher file = FILE.matcher(stratum); file.find(); ) {
                if (file.group(1).equals(range.group(2)))
                    return place(file.group(2), Integer.parseInt(range.group(1)) + offset / stride);
            }
        }
        return null;
    }

    private Diagnostic.@Nullable Place place(@Nullable String sourceName, int line) {
        int source = CompileRequest.sourceIndex(sourceName);
        return source < 0 || source >= files.size() ? null : files.get(source).place(line, 0, 0);
    }
}
