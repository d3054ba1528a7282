package kpipe.cache.snapshot;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import kpipe.Internal;
import kpipe.cache.key.Digests;
import kpipe.cache.store.Entry;
import kpipe.codec.BytesOut;
import kpipe.disk.Access;
import kpipe.disk.Ownership;
import kpipe.disk.Role;
import kpipe.disk.Stat;
import kpipe.disk.Use;
import org.jspecify.annotations.Nullable;

/**
 * Listens to the replay of a record, and makes its {@link Snapshot} if the replay has changed nothing and each file was
 * last changed before it began. Until then it only keeps references, since the replay may yet fail.
 */
@Internal
public final class SnapshotWriter {
    private static final int ROWS_PER_BLOCK = 128;

    private record Output(String path, Stat stat, Role role) {}

    /** A line with what repeating it has found, and the outputs that follow it. */
    private record Step(@Nullable Entry line, @Nullable Access found, Queue<Output> outputs) {}

    private final Digests digests;
    private final Ownership ownership;
    private final List<Step> steps = new ArrayList<>();
    private final List<Snapshot.Part> parts = new ArrayList<>();
    private List<byte[]> blocks = new ArrayList<>();
    private BytesOut block = new BytesOut();
    private int rowCount;
    private volatile boolean isPossible = true;

    public SnapshotWriter(Digests digests, Ownership ownership) {
        this.digests = digests;
        this.ownership = ownership;
        steps.add(new Step(null, null, new ConcurrentLinkedQueue<>()));
    }

    /** The replay has passed a line that is no output. For a read, this is what it has found. */
    public void line(Entry line, @Nullable Access found) {
        if (line.kind() == Entry.Kind.DELETION || line.kind() == Entry.Kind.TIME) giveUp();
        if (line.kind() != Entry.Kind.DESTINATION) steps.add(new Step(line, found, new ConcurrentLinkedQueue<>()));
    }

    /** An output was in place and claimed. Several threads may call this between two lines. */
    public void output(String path, Stat stat, Role role) {
        steps.get(steps.size() - 1).outputs().add(new Output(path, stat, role));
    }

    /** The replay has done something that a snapshot could not stand for. */
    public void giveUp() {
        isPossible = false;
    }

    /** Returns null if there can be no snapshot. */
    public @Nullable List<Snapshot.Part> finish() throws IOException {
        if (!isPossible) return null;
        for (Step step : steps) {
            if (step.found() instanceof Access.Listed listed) add(listed);
            else if (step.found() instanceof Access.Uses uses) uses.uses().forEach(this::add);
            else if (step.line() != null) endTable().add(new Snapshot.Part(List.of(step.line()), List.of()));
            if (step.outputs().isEmpty()) continue;
            // No output is claimed for this run before the reads that led to it have been checked.
            endTable();
            step.outputs().forEach(this::add);
            endTable();
        }
        // Whether a program sees a folder depends on whether that holds only the task's own outputs.
        for (String folder : ownership.summary().folders()) addFolder(folder);
        return isPossible ? endTable() : null;
    }

    private void add(Access.Listed listed) throws IOException {
        // What lies at the end of a link can change with no trace in the folders that were opened.
        if (listed.hasMetLink()) giveUp();
        for (String folder : listed.folders()) addFolder(folder);
        listed.files().forEach((path, stat) -> add(Row.SAME, path, stat, List.of()));
    }

    private void add(Use use) {
        Stat stat = use.stat();
        boolean onlyKind = stat != null && (stat.isFolder() || (stat.isFile() && use.kind() == Use.Kind.ENTRY));
        Row row = use.kind() == Use.Kind.NAMES ? Row.NAMES : stat == null ? Row.ABSENT : onlyKind ? Row.KIND : Row.SAME;
        add(row, use.path(), stat, use.names());
    }

    private void add(Output output) {
        if (output.role() != Role.OUTPUT && output.role() != Role.PROGRAM) giveUp();
        if (!ownership.liesAsSpelled(output.path())) giveUp();
        add(output.role() == Role.OUTPUT ? Row.OUTPUT : Row.PROGRAM_OUTPUT, output.path(), output.stat(), List.of());
    }

    private void addFolder(String folder) throws IOException {
        Stat stat = Stat.of(folder, true);
        add(stat == null ? Row.ABSENT : Row.FOLDER, folder, stat, List.of());
    }

    private void add(Row row, String path, @Nullable Stat stat, List<String> names) {
        if (stat != null && row != Row.KIND && row != Row.NAMES && !digests.isSettled(stat)) giveUp();
        if (!isPossible) return;
        row.write(path, stat, names, block);
        if (++rowCount == ROWS_PER_BLOCK) endBlock();
    }

    private void endBlock() {
        if (rowCount > 0) blocks.add(block.toArray());
        block = new BytesOut();
        rowCount = 0;
    }

    private List<Snapshot.Part> endTable() {
        endBlock();
        if (!blocks.isEmpty()) parts.add(new Snapshot.Part(List.of(), blocks));
        blocks = new ArrayList<>();
        return parts;
    }
}
