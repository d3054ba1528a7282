package kpipe.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.Contents;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.message.Failures;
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
            boolean isMapped = file.getSourceMap() != null;
            byte[] utf8 = !isMapped && isPlainLine(old) && isPlainLine(replacement) ? file.plainUtf8() : null;
            if (utf8 != null) return inBytes(file, utf8);
            TextChanges changes = new TextChanges(file);
            String text = changes.text();
            boolean spansCrlf = old.indexOf('\n') >= 0 && old.indexOf('\r') < 0 && Encoding.isCrlf(text);
            String wanted = spansCrlf ? Encoding.toCrlf(old) : old;
            String inserted = spansCrlf ? Encoding.toCrlf(replacement) : replacement;
            for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length()))
                changes.replace(at, at + wanted.length(), inserted);
            return changes.apply();
        }

        /** Spares decoding and encoding. In UTF-8, no character's bytes can be found inside those of others. */
        private PipeFile inBytes(PipeFile file, byte[] utf8) {
            ByteSearch search = new ByteSearch(old.getBytes(UTF_8));
            int first = search.find(utf8, 0);
            if (first < 0 || old.equals(replacement)) return file;
            return file.withContents(Contents.wrap(search.replaceAll(utf8, first, replacement.getBytes(UTF_8))));
        }

        /** Line ends follow the file's, and half a surrogate pair has no bytes. */
        private static boolean isPlainLine(String text) {
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                if (c == '\n' || c == '\r' || Character.isSurrogate(c)) return false;
            }
            return true;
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

    private static PipeFile changed(PipeFile file, String before, String after) {
        return after.equals(before) ? file : file.withText(Encoding.keepLineEnds(before, after));
    }
}
