package kpipe.flow;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import kpipe.Environment;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.Access;
import kpipe.file.Contents;
import kpipe.file.DeleteOptions;
import kpipe.file.Disk;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.file.Spool;
import kpipe.file.SrcOptions;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** What a step may ask of the task that runs it. Reads made through it are part of the task's record. */
public final class Context {
    /** The task's side of a context. */
    @Internal
    public interface Owner extends Disk.Observer {
        void log(String message);

        /** How many files one flow may work on at once. */
        int jobs();

        /** Null unless the task is cached. */
        default @Nullable Memo memo() {
            return null;
        }
    }

    private static final ThreadLocal<@Nullable Context> CURRENT = new ThreadLocal<>();

    private final @Nullable Owner owner;
    private final @Nullable Disk disk;

    /** Flows and plans, each with the question of whether its builder was cancelled, and so never got to run it. */
    private final Map<Throwable, BooleanSupplier> notRun = new LinkedHashMap<>();

    @Internal
    public Context(@Nullable Owner owner, @Nullable Disk disk) {
        this.owner = owner;
        this.disk = disk;
    }

    /**
     * The context of the task that this thread works for. Outside any task it is one in which steps work on files in
     * memory, and whatever needs the project fails.
     */
    public static Context current() {
        Context context = CURRENT.get();
        return context != null ? context : new Context(null, null);
    }

    /** The folder against which paths resolve. */
    public okio.Path getRoot() {
        return okio.Path.get(root());
    }

    /** Reads UTF-8, or what a byte-order mark says. */
    public String readText(String path) {
        return readText(path, null);
    }

    public String readText(String path, @Nullable Charset charset) {
        Disk door = disk();
        return Encoding.decode(
                door.read(path).array(),
                charset,
                () -> door.display(door.resolve(path)),
                "readText(..., charset = %s)");
    }

    public byte[] readBytes(String path) {
        return disk().read(path).array();
    }

    /** Whether a file lies at the path. */
    public boolean exists(String path) {
        return disk().exists(path);
    }

    /** Records files that a program reads, which kpipe cannot see. Call it before the program runs. */
    public void inputs(String... globs) {
        expose(disk().select(List.of(globs), SrcOptions.defaults().dot(true)).listed());
    }

    /** Declares the files that the task's programs write, so that they are stored and restored. */
    public void outputs(String... globs) {
        disk().checkWritable("declare outputs");
        disk().note(new Access.Declared(new Access.Query(root(), List.of(globs), true, false, false, true, true)));
    }

    /** Records a file that a tool has read, or looked for, at some time since it was set to work. */
    public void readByTool(String path, Instant since) {
        disk().look(disk().resolve(path), since.toEpochMilli(), true);
    }

    /** Removes files and folders. It never descends through a link, and a missing path counts as done. */
    public void delete(DeleteOptions options, String... globs) {
        disk().delete(List.of(globs), options);
    }

    /** An environment variable; null if it is not set. */
    public @Nullable String env(String name) {
        if (disk != null) disk.note(new Access.Variable(name));
        return Environment.get(name);
    }

    /** A new file that is not on the disk, with the root as its base. */
    public PipeFile newFile(String relative, String text) {
        return PipeFile.create(root(), relative, null).withText(text);
    }

    public PipeFile newFile(String relative, byte[] bytes) {
        return PipeFile.create(root(), relative, Contents.wrap(bytes.clone()));
    }

    /** A stream that collects contents of any size. */
    public Spool spool() {
        return disk != null ? disk.spool() : Spool.inMemory();
    }

    public void warn(String message) {
        if (owner != null) owner.warn(message);
    }

    /** A line for the user, shown with kpipe's own. */
    public void log(String message) {
        if (owner != null) owner.log(message);
    }

    @Internal
    public String root() {
        return disk != null ? disk.root() : SlashPath.of(Path.of(""));
    }

    @Internal
    public Disk disk() {
        if (disk != null) return disk;
        throw new KpipeException("files and programs can only be reached from a task", "make this call inside a task");
    }

    @Internal
    public @Nullable Owner owner() {
        return owner;
    }

    @Internal
    public SpillBuffer shelf() {
        return new SpillBuffer(disk);
    }

    /** Says that the task's own code gets to see this value. */
    @Internal
    public void expose(@Nullable Object value) {
        Memo memo = memo();
        Object listing = value instanceof PipeFile file ? file.listing() : value;
        if (memo != null && listing instanceof Access.Listed seen) memo.exposed(seen);
    }

    @Nullable
    Memo memo() {
        return owner == null ? null : owner.memo();
    }

    /** Fails if the task built a flow or plan that nothing ran. */
    @Internal
    public synchronized void checkAllRan() {
        for (Map.Entry<Throwable, BooleanSupplier> built : notRun.entrySet()) {
            if (built.getValue().getAsBoolean()) continue;
            throw built.getKey() instanceof Origin flow
                    ? StepException.neverRun(flow)
                    : Coroutines.rethrow(built.getKey());
        }
    }

    /** Makes the task fail in the end with this error, unless the result has been called by then. */
    @Internal
    public Runnable demandUse(KpipeException neverRun) {
        built(neverRun);
        return () -> used(neverRun);
    }

    int jobs() {
        return owner != null ? owner.jobs() : Runtime.getRuntime().availableProcessors();
    }

    synchronized void built(Throwable origin) {
        notRun.put(origin, Coroutines.cancellation());
    }

    synchronized void used(Throwable origin) {
        notRun.remove(origin);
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
