package kpipe.step;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.message.Failures;
import kpipe.syntax.DeepMatching;
import org.jspecify.annotations.Nullable;

/** Holds the per-file steps on text. They are records so that a cached task can tell one from another by its values. */
final class TextSteps {
    private TextSteps() {}

    record MapText(Steps.TextEdit edit) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) throws Exception {
            if (!file.isText()) return file;
            TextChanges changes = new TextChanges(file);
            return changes.rewrite(edit.apply(changes.text()));
        }
    }

    record ReplaceText(String old, String replacement) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) {
            return file.isText() ? TextChanges.replaceAll(file, old, replacement) : file;
        }
    }

    record ReplaceMatches(Pattern pattern, String template, Steps.@Nullable Replacer replacer) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) throws Exception {
            if (!file.isText()) return file;
            TextChanges changes = new TextChanges(file);
            String text = changes.text();
            Matcher match = pattern.matcher(text);
            for (int done = 0, from = 0; ; from = match.end() + (match.start() == match.end() ? 1 : 0)) {
                try {
                    if (!match.find()) break;
                } catch (StackOverflowError e) {
                    // Searching from an offset starts the matcher afresh.
                    int start = from;
                    if (!DeepMatching.onLargeStack(pattern, () -> match.find(start))) break;
                    done = 0;
                }
                Failures.stopIfCancelled();
                changes.replace(
                        match.start(),
                        match.end(),
                        replacer != null ? replacer.apply(match.toMatchResult()) : expand(match, done));
                done = match.end();
            }
            return changes.apply();
        }

        /** The JDK fills in groups only together with the text since the last match. */
        private String expand(Matcher match, int done) {
            StringBuilder text = new StringBuilder();
            try {
                match.appendReplacement(text, template);
            } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
                throw new KpipeException(
                        "the replacement '" + template + "' does not fit /" + pattern + "/: " + e.getMessage(),
                        template.contains("$&")
                                ? "for the whole match, write $0"
                                : "a dollar sign starts a group; for a literal one write \\$, or give a function",
                        e);
            }
            return text.substring(match.start() - done);
        }
    }
}
