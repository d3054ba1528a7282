package kpipe.web.tool;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import kpipe.KpipeException;
import kpipe.file.Access;
import kpipe.flow.Context;
import kpipe.glob.SlashPath;

/** The files that a tool loads from the disk by itself. */
final class Loaded {
    private Loaded() {}

    /** When a tool fails, it does not say what it looked for in vain. A watcher should still see that file appear. */
    static void watchBelow(String folder, Context context) {
        if (context.owner() == null || !SlashPath.isAtOrBelow(context.disk().projectRoot(), folder)) return;
        List<String> patterns = List.of("**/*.{js,mjs,cjs,jsx,ts,tsx,json,css,scss,sass}", "!**/node_modules");
        context.disk().list(new Access.Query(folder, patterns, false, false, true, false, false));
    }

    /** The tools read only UTF-8, and esbuild takes anything else for it without a word. */
    static void checkUtf8(String path, Context context) throws IOException {
        if (!path.matches(".*\\.([mc]?[jt]sx?|json|txt|s?css|sass)") || !new File(path).isFile()) return;
        byte[] bytes = Files.readAllBytes(Path.of(path));
        if (Arrays.equals(new String(bytes, StandardCharsets.UTF_8).getBytes(StandardCharsets.UTF_8), bytes)) return;
        String fault =
                SlashPath.relative(context.root(), path) + " is not valid UTF-8, which all that is imported must be";
        // A package is not the user's to mend, and the bytes are mostly in a comment.
        if (path.contains("/node_modules/")) context.warn(fault);
        else throw new KpipeException(fault, "save it as UTF-8");
    }
}
