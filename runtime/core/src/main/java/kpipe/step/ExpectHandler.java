package kpipe.step;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;
import kpipe.glob.GlobList;
import kpipe.message.Failures;
import kpipe.message.Words;
import org.jspecify.annotations.Nullable;

/** Handles one run of {@code expect}: it collects the faults, and reports them all at the end. */
final class ExpectHandler implements Stage.Handler<PipeFile, PipeFile> {
    private final Expect expect;
    private final Context context;
    private final @Nullable Predicate<PipeFile> listed;
    private final Map<String, Predicate<PipeFile>> patterns = new HashMap<>();
    private final Set<String> missing = new LinkedHashSet<>();
    private final List<String> faults = new ArrayList<>();
    private final boolean acceptsAny;
    private int fileCount;

    ExpectHandler(Expect expect, Context context) {
        this.expect = expect;
        this.context = context;
        listed = expect.globs.isEmpty() ? null : context.matcher(expect.globs);
        for (String glob : expect.globs) if (!GlobList.isExclusion(glob)) missing.add(glob);
        for (Expect.Rule rule : expect.rules) if (rule.glob() != null) missing.add(rule.glob());
        for (String glob : missing) patterns.put(glob, context.matcher(List.of(glob)));
        acceptsAny = listed == null && missing.isEmpty() && !expect.rules.isEmpty();
    }

    @Override
    public void onItem(PipeFile file, Emitter<PipeFile> out) throws Exception {
        fileCount++;
        int earlierFaults = faults.size();
        boolean expected = acceptsAny;
        if (listed != null && listed.test(file)) {
            expected = true;
            missing.removeIf(glob -> matches(glob, file));
        }
        for (Expect.Rule rule : expect.rules) {
            if (rule.glob() != null && !matches(rule.glob(), file)) continue;
            expected |= rule.glob() != null;
            missing.remove(rule.glob());
            String fault = verdict(rule.tester(), file);
            if (fault != null) faults.add("mismatched: " + file + ": " + fault);
        }
        if (!expected && expect.is(Expect.Setting.REPORT_UNEXPECTED)) faults.add("unexpected: " + file);
        if (expect.is(Expect.Setting.CHECK_REAL_FILE) && !isOnDisk(file.getPath())) {
            faults.add("not on disk: " + file);
        }
        if (faults.size() == earlierFaults && expect.is(Expect.Setting.VERBOSE)) log("as expected: " + file);
        out.emit(file);
    }

    @Override
    public void onEnd(Emitter<PipeFile> out) {
        if (expect.is(Expect.Setting.REPORT_MISSING)) for (String glob : missing) faults.add("missing: " + glob);
        String count = Words.count(fileCount, "file") + " tested, " + Words.count(faults.size(), "failure");
        String report = "the files are not as expected\n  " + String.join("\n  ", faults) + "\n  " + count;
        boolean testsEach = expect.rules.stream().anyMatch(rule -> rule.glob() == null);
        if (fileCount == 0 && testsEach && faults.isEmpty() && !expect.is(Expect.Setting.SILENT))
            context.warn("expect got no file, so its rule for each file has tested nothing");
        if (faults.isEmpty()) log("expect: " + count);
        else if (expect.is(Expect.Setting.ERROR_ON_FAILURE)) throw new KpipeException(report);
        else if (!expect.is(Expect.Setting.SILENT)) context.warn(report);
    }

    private boolean matches(String glob, PipeFile file) {
        return Objects.requireNonNull(patterns.get(glob)).test(file);
    }

    private boolean isOnDisk(okio.Path path) {
        return context.exists(path.toString()) || path.toFile().isDirectory();
    }

    private void log(String line) {
        if (!expect.is(Expect.Setting.SILENT)) context.log(line);
    }

    private static @Nullable String verdict(Expect.Tester tester, PipeFile file) throws Exception {
        Object verdict;
        try {
            verdict = tester.test(SpillBuffer.take(file));
        } catch (AssertionError | KpipeException e) {
            return Failures.describe(e);
        }
        if (verdict instanceof Throwable failure) return Failures.describe(failure);
        // A Kotest matcher returns its subject, so no other kind of value can fail.
        return verdict instanceof String message
                ? message
                : Boolean.FALSE.equals(verdict) ? "its test gave false" : null;
    }
}
