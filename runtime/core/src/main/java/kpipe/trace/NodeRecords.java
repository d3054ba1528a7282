package kpipe.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import kpipe.codec.Json;
import kpipe.trace.FileAccess.Flag;
import kpipe.trace.FileAccess.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Makes sense of the lines that {@code preload.cjs} writes. Each is a JSON array of texts: a {@link Kind} and a path,
 * followed by a rename's destination or by {@link Flag}s, or else one of the four records about processes.
 */
final class NodeRecords implements Consumer<String> {
    private static final Pattern NODE = Pattern.compile("(?i)(^|[/\\\\\\s])node(js)?(\\.exe)?(\\s|$)");
    private static final int LONGEST_SHIM = 8 << 10;

    private final Findings findings;
    private final Set<Long> processes = ConcurrentHashMap.newKeySet();
    private boolean nodeRan;
    private @Nullable String unseen;

    NodeRecords(Findings findings) {
        this.findings = findings;
    }

    @Override
    public void accept(String line) {
        List<?> record = (List<?>) Objects.requireNonNull(Json.parse(line));
        String subject = (String) record.get(1);
        switch ((String) record.get(0)) {
            case "process" -> {
                nodeRan = true;
                processes.add(Long.parseLong(subject));
            }
            case "program" -> programStarted(subject);
            case "addon" -> notSeen(subject + " is a native addon");
            case "gap" -> findings.miss(subject);
            case "RENAME" -> findings.report(new FileAccess(Kind.RENAME, subject, Set.of(), (String) record.get(2)));
            default -> {
                Set<Flag> flags = EnumSet.noneOf(Flag.class);
                for (Object flag : record.subList(2, record.size())) flags.add(Flag.valueOf((String) flag));
                findings.report(new FileAccess(Kind.valueOf((String) record.get(0)), subject, flags, null));
            }
        }
    }

    void programStarted(String program) {
        findings.report(new FileAccess(Kind.RUN, program));
        String interpreter = Shebang.interpreter(program);
        if (interpreter != null && interpreter.startsWith("/")) findings.report(new FileAccess(Kind.RUN, interpreter));
        File file = new File(program);
        if (file.isFile() && !isNode(file)) notSeen(file.getName() + " is not a Node program");
    }

    private void notSeen(String reason) {
        if (unseen == null) unseen = reason;
    }

    Coverage coverage() {
        if (!nodeRan) return new Coverage(Coverage.Level.NONE, unseen != null ? unseen : "no Node process reported");
        return unseen == null ? Coverage.COMPLETE : new Coverage(Coverage.Level.NODE_ONLY, unseen);
    }

    /** One that has ended but is not yet collected has no command. */
    boolean isAnyProcessAlive() {
        processes.removeIf(pid ->
                ProcessHandle.of(pid).flatMap(each -> each.info().command()).isEmpty());
        return !processes.isEmpty();
    }

    private static boolean isNode(File program) {
        String line = Shebang.line(program.getPath());
        return NODE.matcher(line != null ? line : program.getName()).find() || isShim(program);
    }

    /** Whether it is one of the small scripts with which pnpm, and npm on Windows, hand a command to Node. */
    private static boolean isShim(File program) {
        if (program.length() > LONGEST_SHIM) return false;
        try (InputStream in = new FileInputStream(program)) {
            String text = new String(in.readAllBytes(), ISO_8859_1);
            return text.contains("exec \"$basedir/node")
                    || text.contains("dp0%\\node.exe")
                    || text.contains("dp0\\node.exe");
        } catch (IOException e) {
            return false;
        }
    }
}
