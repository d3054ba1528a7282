package kpipe.step;

import kpipe.KpipeException;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;

/** The built-in steps. Each can be used in any number of flows and runs. */
public final class Steps {
    private Steps() {}

    /** An edit of one file's text. */
    @FunctionalInterface
    public interface TextEdit {
        String apply(String text) throws Exception;
    }

    /** Edits text files, and keeps their encoding, mark and line ends. Other files pass untouched. */
    public static FileStep mapText(TextEdit edit) {
        FileStep step = (file, context) -> {
            if (!file.isText()) return file;
            String before = file.text();
            String after = edit.apply(before);
            return after.equals(before) ? file : file.withText(Encoding.keepLineEnds(before, after));
        };
        return step.named("mapText");
    }

    /** Replaces every occurrence. Both texts are literal. */
    public static FileStep replace(String old, String replacement) {
        if (old.isEmpty()) throw new KpipeException("replace needs a text to look for, and was given an empty one");
        return mapText(text -> text.replace(old, replacement)).named("replace");
    }

    /** Joins the text files into one, in the first one's encoding and at its base. No input gives no file. */
    public static Stage<PipeFile, PipeFile> concat(String name, String separator) {
        Stage<PipeFile, PipeFile> stage = context -> new Concat(context, name, separator);
        return stage.named("concat");
    }

    public static Stage<PipeFile, PipeFile> concat(String name) {
        return concat(name, "\n");
    }

    /** Compresses each file and adds {@code .gz} to its name. */
    public static FileStep gzip() {
        return gzip(Gzip.DEFAULT_LEVEL);
    }

    /** Levels go from 0, which only stores, to 9. */
    public static FileStep gzip(int level) {
        return new Gzip(level).streaming().named("gzip");
    }
}
