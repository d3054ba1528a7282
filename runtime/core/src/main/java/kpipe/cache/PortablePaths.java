package kpipe.cache;

import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.disk.Access;
import kpipe.disk.RealPaths;
import kpipe.disk.SearchPath;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Spells the paths that traced programs used so that they mean the same in another checkout or on another machine.
 *
 * <ul>
 *   <li>A file that is installed with a program on PATH starts at that program, wherever it is found.
 *   <li>A setting or tool in the user's home folder starts there.
 *   <li>A file that shares a folder with the project, as in a repository of several, starts at the project root.
 *   <li>Any other stays absolute.
 * </ul>
 */
final class PortablePaths {
    /** Starts a path that starts at a program or the home folder. No real path can hold it. */
    private static final String MARK = "\0";

    private static final String HOME = MARK + "~";

    private final String root;
    private final String realRoot;
    private final String home;

    /** For each folder of an installed program, how it is spelled. */
    private final Map<String, String> spellings = new ConcurrentHashMap<>();

    private final Map<String, String> folders = new ConcurrentHashMap<>();

    PortablePaths(String root) {
        this.root = root;
        this.realRoot = real(root);
        String given = System.getenv("HOME");
        this.home = real(given == null || given.isEmpty() ? System.getProperty("user.home") : given);
    }

    /** Learns where a program that the task runs is installed. Returns whether its files follow it wherever it is found. */
    boolean learn(Access.Program program, String path) {
        String folder = installation(path);
        if (folder == null || path.contains("node_modules" + File.separator + ".bin")) return false;
        String name = program.name();
        String start = SlashPath.isAbsolute(name) ? folder : MARK + "(" + name + ")";
        boolean follows = SlashPath.isAbsolute(name)
                || (program.searchPath() == null && name.indexOf('/') < 0 && folder.equals(folderOf(start)));
        if (follows) spellings.putIfAbsent(folder, start);
        return follows;
    }

    String spell(String path) {
        if (SlashPath.isAtOrBelow(root, path)) return SlashPath.relative(root, path);
        for (String above = path; !above.equals("/"); above = SlashPath.parent(above)) {
            String spelling = spellings.get(above);
            if (spelling != null) return spelling + path.substring(above.length());
            if (!SlashPath.isBelow(above, realRoot)) continue;
            if (above.equals(home) && path.startsWith(home + "/.")) break;
            return SlashPath.relative(realRoot, path);
        }
        return !home.equals("/") && SlashPath.isBelow(home, path) ? HOME + path.substring(home.length()) : path;
    }

    String resolve(String spelled) {
        if (!spelled.startsWith(MARK))
            return SlashPath.resolve(spelled.startsWith("../") || spelled.equals("..") ? realRoot : root, spelled);
        int slash = (spelled + "/").indexOf('/');
        return folderOf(spelled.substring(0, slash)) + spelled.substring(slash);
    }

    private String folderOf(String start) {
        if (start.equals(HOME)) return home;
        String folder = folders.get(start);
        if (folder != null) return folder;
        String program = start.length() < 4
                ? null
                : new SearchPath(root, null).findOrNull(start.substring(2, start.length() - 1));
        folder = program == null ? null : installation(program);
        if (folder == null) folder = "/no such program";
        folders.put(start, folder);
        return folder;
    }

    /** Returns the folder that holds a program with its libraries, or null if that holds the project too or lies in it. */
    private @Nullable String installation(String program) {
        String folder = SlashPath.parent(real(program));
        String above = SlashPath.parent(folder);
        boolean isBin =
                SlashPath.name(folder).equals("bin") && !above.equals(home) && !SlashPath.isAtOrBelow(above, realRoot);
        if (SlashPath.isAtOrBelow(folder, realRoot) || SlashPath.isBelow(realRoot, folder)) return null;
        return isBin ? above : folder;
    }

    private static String real(String path) {
        return new RealPaths().ofFolder(SlashPath.of(Path.of(path)));
    }
}
