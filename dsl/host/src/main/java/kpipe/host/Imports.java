package kpipe.host;

import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;

/** For tools that copy a script, and so need to know what belongs to it. */
@Internal
public final class Imports {
    private Imports() {}

    /** The script and the local modules and jars that it imports. Where an import is broken, those that were found before it. */
    public static List<String> localFiles(String script) {
        List<String> paths = new ArrayList<>();
        try {
            new ScriptGraph(script, null, paths::add);
        } catch (ScriptException e) {
            // Running the script will explain it.
        }
        return paths;
    }
}
