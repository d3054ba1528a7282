package kpipe.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Tells which branch is checked out. That decides only which earlier results are worth keeping. */
final class GitBranch {
    private static final String WORKTREE = "gitdir:";

    private GitBranch() {}

    /** Returns git's {@code HEAD} for a folder, or an empty text outside a repository. */
    static String of(File folder) {
        File git = new File(folder, ".git");
        if (!git.exists()) return folder.getParentFile() == null ? "" : of(folder.getParentFile());
        String pointer = git.isFile() ? read(git) : "";
        if (pointer.startsWith(WORKTREE)) {
            String path = pointer.substring(WORKTREE.length()).strip();
            git = new File(path).isAbsolute() ? new File(path) : new File(folder, path);
        }
        return read(new File(git, "HEAD"));
    }

    private static String read(File file) {
        try (InputStream in = new FileInputStream(file)) {
            return new String(in.readNBytes(4096), UTF_8).strip();
        } catch (IOException e) {
            return "";
        }
    }
}
