package kpipe.step;

import java.io.IOException;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Stage;
import kpipe.message.Failures;
import kpipe.syntax.DeepMatching;
import org.jspecify.annotations.Nullable;

/**
 * A step that checks which files go by, and passes them on unchanged. Each pattern and each {@code file} rule must
 * match a file, and each file one of them. It is immutable, and each method returns a changed copy.
 */
public final class Expect implements Stage<PipeFile, PipeFile> {
    /** Checks one file. It may block, and cancellation interrupts it. */
    @FunctionalInterface
    public interface Tester {
        /**
         * Fails the file by returning false, a message or an exception, or by throwing an assertion error. Any other result passes
         * it.
         */
        @Nullable
        Object test(PipeFile file) throws Exception;
    }

    /** Pairs a tester with its files. With no glob, it tests every file and expects none. */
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

    /**
     * Expects files that match these patterns. A pattern matches the path from the root, or the file's name if it has
     * no slash.
     */
    public static Expect files(String... globs) {
        return new Expect(
                List.of(globs),
                List.of(),
                EnumSet.of(Setting.REPORT_UNEXPECTED, Setting.REPORT_MISSING, Setting.ERROR_ON_FAILURE));
    }

    /** Expects at least one file that matches, and tests each. */
    public Expect file(String glob, Tester tester) {
        return with(new Rule(glob, tester));
    }

    /** Expects at least one file that matches, and that each holds the text. */
    public Expect fileContaining(String glob, String text) {
        return file(glob, file -> textOf(file).contains(text) ? null : "it does not contain \"" + text + "\"");
    }

    /** Expects at least one file that matches, and that the pattern is found somewhere in each. */
    public Expect fileMatching(String glob, Pattern pattern) {
        return file(glob, file -> {
            String text = textOf(file);
            return DeepMatching.run(pattern, () -> pattern.matcher(text).find())
                    ? null
                    : "it does not match /" + pattern + "/";
        });
    }

    /** Tests every file. */
    public Expect each(Tester tester) {
        return with(new Rule(null, tester));
    }

    /** Says whether a file that matches no pattern is a failure. By default it is. */
    public Expect reportUnexpected(boolean report) {
        return with(Setting.REPORT_UNEXPECTED, report);
    }

    /** Says whether a pattern that matches no file is a failure. By default it is. */
    public Expect reportMissing(boolean report) {
        return with(Setting.REPORT_MISSING, report);
    }

    /** Says whether each file must also lie on the disk. By default it need not. */
    public Expect checkRealFile(boolean check) {
        return with(Setting.CHECK_REAL_FILE, check);
    }

    /** Says whether a failure fails the task, as it does by default, or is only a warning. */
    public Expect errorOnFailure(boolean error) {
        return with(Setting.ERROR_ON_FAILURE, error);
    }

    /** Says whether to leave out all log lines and warnings. An error still holds the report. */
    public Expect silent(boolean silent) {
        return with(Setting.SILENT, silent);
    }

    /** Says whether to log each file that passes. */
    public Expect verbose(boolean verbose) {
        return with(Setting.VERBOSE, verbose);
    }

    @Override
    public String name() {
        return "expect";
    }

    @Override
    public Handler<PipeFile, PipeFile> open(Context context) {
        return new ExpectHandler(this, context);
    }

    boolean is(Setting setting) {
        return settings.contains(setting);
    }

    /** A rule on contents reads a streamed file too. The file itself goes on as a stream. */
    private static String textOf(PipeFile file) throws IOException {
        if (!file.isStream() || !file.hasContents()) return file.text();
        Failures.checkFitsInMemory(file.getOriginPath(), file.getSize());
        try (InputStream in = file.contents().open()) {
            return file.withBytes(in.readAllBytes())
                    .withCharset(file.getCharset())
                    .text();
        }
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
