package kpipe.process.access;

import java.util.HashMap;
import java.util.Map;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.disk.SearchPath;
import kpipe.disk.Stat;
import kpipe.disk.Use;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Records the programs that a traced one looked for on PATH by their names. A later run then notices if PATH leads to
 * another, and a machine that keeps the same one elsewhere can share the result.
 */
final class ProgramLookups {
    private final Places places;
    private final Disk disk;
    private final @Nullable String searchPath;

    /** For each name, the file that PATH leads to, or the empty text. */
    private final Map<String, String> found = new HashMap<>();

    ProgramLookups(Places places, Disk disk, @Nullable String searchPath) {
        this.places = places;
        this.disk = disk;
        this.searchPath = searchPath;
    }

    /** Returns whether a use outside the project has to be recorded by its path. */
    boolean countsByPath(Use use) {
        Stat stat = use.stat();
        // A folder there shows in the paths of what was found in it.
        if (use.kind() != Use.Kind.NAMES && stat != null && stat.isFolder()) return false;
        if (use.kind() == Use.Kind.NAMES || !places.isOnSearchPath(use.path())) return true;
        String program = found.computeIfAbsent(SlashPath.name(use.path()), this::lookUp);
        return stat != null && !program.equals(use.path());
    }

    private String lookUp(String name) {
        disk.note(new Access.Program(name, disk.projectRoot(), searchPath));
        String path = new SearchPath(disk.projectRoot(), searchPath).findOrNull(name);
        return path == null ? "" : SlashPath.child(places.real(SlashPath.parent(path)), name);
    }
}
