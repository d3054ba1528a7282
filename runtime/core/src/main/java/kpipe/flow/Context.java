package kpipe.flow;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import kpipe.Environment;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.file.Blob;
import kpipe.file.DeleteOptions;
import kpipe.file.Encoding;
import kpipe.file.FileFields;
import kpipe.file.Overflow;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.file.Spool;
import kpipe.file.SrcOptions;
import kpipe.glob.GlobList;
import org.jspecify.annotations.Nullable;

/**
 * Gives a step access to the task that runs it. Each read through it is recorded, so the cache and the watcher learn of
 * it. Paths start at {@link #getRoot}.
 */
public final class Context {
    private static final ThreadLocal<@Nullable Context> CURRENT = new ThreadLocal<>();

    final TaskScope scope;

    Context(TaskScope scope) {
        this.scope = scope;
    }

    /**
     * Returns the context of the task that this thread works for. Outside any task it is one in which steps work on files in
     * memory, and whatever needs the project fails.
     */
    public static Context current() {
        Context context = CURRENT.get();
        return context != null ? context : new TaskScope(null, null).context();
    }

    /** Returns the folder against which paths resolve. */
    public okio.Path getRoot() {
        return okio.Path.get(scope.root());
    }

    /** Returns a file's text, which is UTF-8 unless a byte-order mark says otherwise. It fails if the file is missing. */
    public String readText(String path) {
        return readText(path, null);
    }

    /** Returns a file's text, in this encoding unless a byte-order mark says otherwise. Null means UTF-8. */
    public String readText(String path, @Nullable Charset charset) {
        Disk disk = disk();
        return Encoding.decode(
                disk.read(path).array(),
                charset,
                () -> disk.display(disk.resolve(path)),
                "readText(..., charset = %s)");
    }

    /** Returns a file's bytes, and fails if it is missing. */
    public byte[] readBytes(String path) {
        return disk().read(path).array();
    }

    /** Returns whether a file lies at the path. */
    public boolean exists(String path) {
        return disk().exists(path);
    }

    /** Records files that a program reads, beyond those that its trace shows. Call it before the program runs. */
    public void inputs(String... globs) {
        disk().note(Access.Mark.INPUTS_DECLARED);
        if (globs.length > 0)
            scope.expose(disk().select(List.of(globs), SrcOptions.defaults().dot(true))
                    .listed());
    }

    /** Declares files that the task's programs write, beyond those that their traces show, to be stored and restored. */
    public void outputs(String... globs) {
        disk().checkWritable("declare outputs");
        disk().note(new Access.Declared(
                new Access.Query(scope.root(), List.of(globs), true, false, false, true, true)));
    }

    /** From this call on, these files and folders are neither inputs nor outputs of the task, as a tool's cache is not. */
    public void untracked(String... globs) {
        disk().checkWritable("leave files untracked");
        if (globs.length == 0) return;
        Access.Untracked files = new Access.Untracked(scope.root(), List.of(globs));
        disk().ownership().programs().untrack(files);
        disk().note(files);
    }

    /** Records a file that a tool has read, or looked for, at some time since it was set to work. */
    public void readByTool(String path, Instant since) {
        disk().look(disk().resolve(path), since.toEpochMilli(), true);
    }

    /** Removes files and folders. It never descends through a link, and a missing path counts as done. */
    public void delete(DeleteOptions options, String... globs) {
        disk().delete(List.of(globs), options);
    }

    /** Returns an environment variable, or null if it is not set. */
    public @Nullable String env(String name) {
        if (scope.disk != null) scope.disk.note(new Access.Variable(name));
        return Environment.get(name);
    }

    /** Returns a new file that is not on the disk, with the root as its base. */
    public PipeFile newFile(String relative, String text) {
        return FileFields.create(scope.root(), relative, null).withText(text);
    }

    /** Returns a new file that is not on the disk, with a copy of these bytes and with the root as its base. */
    public PipeFile newFile(String relative, byte[] bytes) {
        return FileFields.create(scope.root(), relative, Blob.wrap(bytes.clone()));
    }

    /** Returns a stream that collects new contents of any size. */
    public Spool spool() {
        return Overflow.spool(overflow());
    }

    /** Returns a place for files that a step holds back, which the caller closes. */
    public SpillBuffer spillBuffer() {
        return Overflow.buffer(overflow());
    }

    /** Returns a path at which nothing exists yet. Whatever the step puts there is removed when the run ends. */
    public Path temporaryPath() throws IOException {
        return Path.of(disk().scratch().newPath());
    }

    /**
     * Returns a test for the files of a flow. Patterns match the path from the root, one with no slash matches the
     * file's name, and one that starts with {@code !} excludes. Wildcards match names that start with a dot.
     */
    public Predicate<PipeFile> matcher(List<String> globs) {
        GlobList list = GlobList.onFlow(globs, scope.root(), true, false);
        return file -> list.matches(FileFields.location(file), file.isDirectory());
    }

    /** Shows the user a warning under the task's name. The task goes on. */
    public void warn(String message) {
        TaskScope.Owner owner = scope.owner();
        if (owner != null) owner.warn(message);
    }

    /** Shows the user a line, with kpipe's own. */
    public void log(String message) {
        TaskScope.Owner owner = scope.owner();
        if (owner != null) owner.log(message);
    }

    private Disk disk() {
        return scope.disk();
    }

    private @Nullable Overflow overflow() {
        return scope.disk == null ? null : scope.disk.scratch();
    }

    static @Nullable Context ofThread() {
        return CURRENT.get();
    }

    /** Returns the context that the thread had before. */
    static @Nullable Context install(@Nullable Context context) {
        Context previous = CURRENT.get();
        CURRENT.set(context);
        return previous;
    }
}
