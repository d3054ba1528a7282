package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The comparison of fingerprinting. */
final class RevJob {
    private static final Pattern FONT = Pattern.compile("url\\(\"?(\\.\\./webfonts/[^)\"]+)");

    private final Bench bench;

    RevJob(Bench bench) {
        this.bench = bench;
    }

    Job job() {
        return new Job(
                "rev",
                "fingerprint a site",
                "gulp-rev-all",
                0.35,
                () -> bench.without("out/kpipe").kpipe("run", "rev"),
                () -> bench.without("out/gulp").gulp("rev"),
                this::check);
    }

    /** The hashes differ, so each tool must have written as many files, and sheets whose fonts have their new names. */
    private void check() throws IOException {
        Path ours = bench.path("out/kpipe");
        Path theirs = bench.path("out/gulp");
        if (Trees.files(ours).size() != Trees.files(theirs).size())
            throw new IllegalStateException("other files in " + ours + " than in " + theirs);
        if (fontCount(ours) == 0 || fontCount(ours) != fontCount(theirs))
            throw new IllegalStateException("the sheets in " + ours + " name other fonts than those in " + theirs);
    }

    private static int fontCount(Path root) throws IOException {
        int count = 0;
        for (Path file : Trees.files(root)) {
            if (!file.toString().endsWith(".css")) continue;
            Path sheet = root.resolve(file);
            for (Matcher font = FONT.matcher(Files.readString(sheet)); font.find(); count++) {
                if (!font.group(1).matches(".*[-.]\\p{XDigit}{8,}\\.woff2")
                        || !Files.exists(sheet.resolveSibling(font.group(1))))
                    throw new IllegalStateException(sheet + " does not name the new " + font.group(1));
            }
        }
        return count;
    }
}
