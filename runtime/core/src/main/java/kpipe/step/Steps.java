package kpipe.step;

import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Modes;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;

/** Makes the everyday steps. Each can be used in any number of flows and runs. */
public final class Steps {
    private Steps() {}

    /**
     * Edits a text. It is called from several threads, and is {@code Serializable} for the reason that {@link FileStep}
     * is.
     */
    @FunctionalInterface
    public interface TextEdit extends java.io.Serializable {
        /** Returns the edited text. */
        String apply(String text) throws Exception;
    }

    /** Decides what replaces a match. It is called from several threads. */
    @FunctionalInterface
    public interface Replacer extends java.io.Serializable {
        /** Returns the replacement, which is taken literally. */
        String apply(MatchResult match) throws Exception;
    }

    /** Edits text files, and keeps their encoding, mark and line ends. Other files pass untouched. */
    public static FileStep mapText(TextEdit edit) {
        return new TextSteps.MapText(edit).named("mapText");
    }

    /** Replaces every occurrence. Both texts are literal. */
    public static FileStep replace(String old, String replacement) {
        if (old.isEmpty()) throw new KpipeException("replace needs a text to look for, and was given an empty one");
        return new TextSteps.ReplaceText(old, replacement).named("replace");
    }

    /** Replaces every match. The replacement may refer to groups, as {@code $1} or <code>${name}</code>. */
    public static FileStep replace(Pattern pattern, String replacement) {
        return new TextSteps.ReplaceMatches(pattern, replacement, null).named("replace");
    }

    /** Replaces every match with what the replacer makes of it. */
    public static FileStep replace(Pattern pattern, Replacer replacer) {
        return new TextSteps.ReplaceMatches(pattern, "", replacer).named("replace");
    }

    /** Puts a text at the start of each text file, after any byte-order mark. */
    public static FileStep header(String text) {
        return new Surround(text, "").named("header");
    }

    /** Puts a text at the end of each text file. */
    public static FileStep footer(String text) {
        return new Surround("", text).named("footer");
    }

    /** Joins the text files into one, in the first one's encoding and at its base. No input gives no file. */
    public static Stage<PipeFile, PipeFile> concat(String name, String separator) {
        Stage<PipeFile, PipeFile> stage = context -> new Concat(context, name, separator);
        return stage.named("concat");
    }

    /** Joins the text files into one, with a line end between them. */
    public static Stage<PipeFile, PipeFile> concat(String name) {
        return concat(name, "\n");
    }

    /** Changes these parts of each file's path. */
    public static FileStep rename(Rename parts) {
        return light("rename", (file, context) -> parts.apply(file));
    }

    /** Gives each file the relative path that the edit makes of its present one. */
    public static FileStep rename(TextEdit relative) {
        return light("rename", (file, context) -> file.withRelative(relative.apply(file.getRelative())));
    }

    /** Drops the folders from each relative path. */
    public static FileStep flatten() {
        return light("flatten", (file, context) -> file.isDirectory() ? null : file.withRelative(file.getName()));
    }

    /** Sets the permission bits of each file, which take effect when it is written. */
    public static FileStep chmod(int mode) {
        Modes.check(mode);
        return light("chmod", (file, context) -> file.withMode(mode));
    }

    /** Orders the files by path, in code-point order. */
    public static Stage<PipeFile, PipeFile> sort() {
        return sort(Comparator.comparing(PipeFile::getPath));
    }

    /** Orders the files by a comparator. Files that are equal by it keep their order. */
    public static Stage<PipeFile, PipeFile> sort(Comparator<? super PipeFile> order) {
        Stage<PipeFile, PipeFile> stage = context -> new Gathering(context) {
            @Override
            protected void onAll(List<PipeFile> files, Emitter<PipeFile> out) {
                files.sort(order);
                for (PipeFile file : files) out.emit(SpillBuffer.take(file));
            }
        };
        return stage.named("sort");
    }

    /** Logs each file's path, and then their number. */
    public static Stage<PipeFile, PipeFile> debug(String title) {
        Stage<PipeFile, PipeFile> stage = context -> new FileCounter(context, title, true, false);
        return stage.named("debug");
    }

    /** Logs the size of all the files and, if asked, of each. */
    public static Stage<PipeFile, PipeFile> size(String title, boolean showFiles) {
        Stage<PipeFile, PipeFile> stage = context -> new FileCounter(context, title, showFiles, true);
        return stage.named("size");
    }

    /** Marks a step that reads no contents, and so is cheaper than a look-up in the cache. */
    private static FileStep light(String name, FileStep step) {
        return step.streaming().always().named(name);
    }
}
