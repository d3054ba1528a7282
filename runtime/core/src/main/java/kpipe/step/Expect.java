package kpipe.step;

import java.util.EnumSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Stage;
import org.jspecify.annotations.Nullable;

/**
 * A step that checks which files go by, and passes them on unchanged. Each pattern and each {@code file} rule must
 * match a file, and each file one of them. Immutable: each method returns a changed copy.
 */
public final class Expect implements Stage<PipeFile, PipeFile> {
    /** Gives a verdict: true or null passes, false fails, and a text or an assertion error fails with its message. */
    @FunctionalInterface
    public interface Tester {
        @Nullable
        Object test(PipeFile file) throws Exception;
    }

    /** With no glob, the rule is for every file and expects none. */
    record Rule(@Nullable String glob, Tester tester) {}

    enum Setting {
        REPORT_UNEXPECTED,
        REPORT_MISSING,
        CHECK_REAL_FILE,
        ERROR_ON_FAILURE,
        SILENT,
        VERBOSE
    }

    final List<String> globs;
    final List<Rule> rules;
    private final EnumSet<Setting> settings;

    private Expect(List<String> globs, List<Rule> rules, EnumSet<Setting> settings) {
        this.globs = globs;
        this.rules = rules;
        this.settings = settings;
    }

    /** Patterns match the path from the root; one with no slash matches the file's name. */
    public static Expect files(String... globs) {
        return new Expect(
                List.of(globs),
                List.of(),
                EnumSet.of(Setting.REPORT_UNEXPECTED, Setting.REPORT_MISSING, Setting.ERROR_ON_FAILURE));
    }

    /** Expects files that match, and tests each. */
    public Expect file(String glob, Tester tester) {
        return with(new Rule(glob, tester));
    }

    public Expect fileContaining(String glob, String text) {
        return file(glob, file -> file.text().contains(text) ? null : "it does not contain \"" + text + "\"");
    }

    /** The pattern may be found anywhere in the text. */
    public Expect fileMatching(String glob, Pattern pattern) {
        return file(glob, file -> pattern.matcher(file.text()).find() ? null : "it does not match /" + pattern + "/");
    }

    /** Tests every file. */
    public Expect each(Tester tester) {
        return with(new Rule(null, tester));
    }

    public Expect reportUnexpected(boolean report) {
        return with(Setting.REPORT_UNEXPECTED, report);
    }

    public Expect reportMissing(boolean report) {
        return with(Setting.REPORT_MISSING, report);
    }

    /** Whether each file must also lie on the disk. */
    public Expect checkRealFile(boolean check) {
        return with(Setting.CHECK_REAL_FILE, check);
    }

    /** False turns the report of a failure into a warning. */
    public Expect errorOnFailure(boolean error) {
        return with(Setting.ERROR_ON_FAILURE, error);
    }

    /** Logs and warns of nothing. An error still holds the report. */
    public Expect silent(boolean silent) {
        return with(Setting.SILENT, silent);
    }

    /** Logs each file that passes. */
    public Expect verbose(boolean verbose) {
        return with(Setting.VERBOSE, verbose);
    }

    @Override
    public String name() {
        return "expect";
    }

    @Override
    public Handler<PipeFile, PipeFile> open(Context context) {
        return new Inspection(this, context);
    }

    boolean is(Setting setting) {
        return settings.contains(setting);
    }

    private Expect with(Rule rule) {
        return new Expect(globs, Stream.concat(rules.stream(), Stream.of(rule)).toList(), settings);
    }

    private Expect with(Setting setting, boolean on) {
        EnumSet<Setting> changed = settings.clone();
        if (!on) changed.remove(setting);
        else changed.add(setting);
        return new Expect(globs, rules, changed);
    }
}
