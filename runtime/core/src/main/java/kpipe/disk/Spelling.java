package kpipe.disk;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.text.Normalizer;
import java.util.Locale;
import kpipe.Internal;
import kpipe.glob.SlashPath;

/** Tells when two spellings name one file, as they do on a disk that ignores case or Unicode normalisation. */
@Internal
public final class Spelling {
    private Spelling() {}

    /** A form that is equal for all the paths that any such disk takes for one. */
    public static String fold(String path) {
        String lower = path.toLowerCase(Locale.ROOT);
        for (int i = 0; i < lower.length(); i++) {
            if (lower.charAt(i) >= 128)
                return Normalizer.normalize(
                        path.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT), Normalizer.Form.NFD);
        }
        return lower;
    }

    /**
     * Takes two absolute paths that fold to the same, and need not exist. The rules vary by disk and even by folder, so
     * it tries the names in a temporary folder at the place where the paths part.
     */
    static boolean isSameFile(String a, String b, Scratch scratch) throws IOException {
        String folder = SlashPath.parent(a);
        while (!folder.equals("/") && !(SlashPath.isBelow(folder, b) && new File(folder).isDirectory()))
            folder = SlashPath.parent(folder);
        File trial = new File(scratch.temporaryIn(folder));
        try {
            Files.createDirectories(new File(trial, SlashPath.relative(folder, a)).toPath());
            return new File(trial, SlashPath.relative(folder, b)).exists();
        } finally {
            Scratch.removeTree(trial);
        }
    }
}
