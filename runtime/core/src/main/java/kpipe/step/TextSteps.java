package kpipe.step;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.Encoding;
import kpipe.file.Failures;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import org.jspecify.annotations.Nullable;

/** The per-file steps on text. They are records so that a cached task can tell one from another by its values. */
final class TextSteps {
    private TextSteps() {}

    record MapText(Steps.TextEdit edit) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) throws Exception {
            if (!file.isText()) return file;
            String before = file.text();
            return changed(file, before, edit.apply(before));
        }
    }

    record ReplaceText(String old, String replacement) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) {
            if (!file.isText()) return file;
            if (file.getSourceMap() == null) {
                String before = file.text();
                return changed(file, before, before.replace(old, replacement));
            }
            TextChanges changes = new TextChanges(file);
            String text = changes.text();
            for (int at = text.indexOf(old); at >= 0; at = text.indexOf(old, at + old.length()))
                changes.replace(at, at + old.length(), replacement);
            return changes.apply();
        }
    }

    record ReplaceMatches(Pattern pattern, String template, Steps.@Nullable Replacer replacer) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) throws Exception {
            if (!file.isText()) return file;
            TextChanges changes = new TextChanges(file);
            Matcher match = pattern.matcher(changes.text());
            for (int done = 0; match.find(); done = match.end()) {
                Failures.stopIfCancelled();
                changes.replace(
                        match.start(),
                        match.end(),
                        replacer != null ? replacer.apply(match.toMatchResult()) : expand(match, done));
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
                        "a dollar sign starts a group; for a literal one write \\$, or give a function",
                        e);
            }
            return text.substring(match.start() - done);
        }
    }

    record Surround(String header, String footer) implements FileStep {
        @Override
        public PipeFile apply(PipeFile file, Context context) {
            if (!file.isText()) return file;
            TextChanges changes = new TextChanges(file);
            int end = changes.text().length();
            // A shebang works only as the first line.
            int start = changes.text().startsWith("#!") ? changes.text().indexOf('\n') + 1 : 0;
            return changes.replace(start, start, header)
                    .replace(end, end, footer)
                    .apply();
        }
    }

    private static PipeFile changed(PipeFile file, String before, String after) {
        return after.equals(before) ? file : file.withText(Encoding.keepLineEnds(before, after));
    }
}
