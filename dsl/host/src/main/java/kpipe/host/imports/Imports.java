package kpipe.host.imports;

import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;
import kpipe.host.source.ScriptException;

/** Lists the files that belong to a script, for a tool that copies it. */
@Internal
public final class Imports {
    private Imports() {}

    /**
     * Returns the script and the local modules and jars that it imports. If an import is broken, the list ends there.
     */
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
