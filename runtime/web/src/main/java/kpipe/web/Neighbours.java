package kpipe.web;

import java.util.List;
import kpipe.file.Access;
import kpipe.flow.Context;
import kpipe.glob.SlashPath;

/** When a tool fails, it does not say what it looked for in vain. A watcher should still see that file appear. */
final class Neighbours {
    private Neighbours() {}

    static void record(String folder, Context context) {
        if (context.owner() == null || !SlashPath.isAtOrBelow(context.disk().projectRoot(), folder)) return;
        List<String> patterns = List.of("**/*.{js,mjs,cjs,jsx,ts,tsx,json,css,scss,sass}", "!**/node_modules");
        context.disk().list(new Access.Query(folder, patterns, false, false, true, false, false));
    }
}
