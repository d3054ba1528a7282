package kpipe.cache.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.Internal;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;

/**
 * Which of an entry's earlier records are kept: the last few, and the last one on each of the latest branches. Each run
 * that stores something has a number, its generation, by which its record and its blobs are known.
 */
@Internal
public final class History {
    private static final int MOST_RECENT = 3;
    private static final int MOST_BRANCHES = 8;

    /**
     * A record that was once the present one.
     *
     * @param sign the read at which it ceased to hold, or none if that has no short form. While this read gives another
     *     answer, the record is not worth opening.
     */
    public record Earlier(int generation, List<Entry> sign) {}

    /** The project whose results these are. */
    String root = "";

    /** The generation of the present record. */
    int present;

    /** The highest generation so far. */
    int latest;

    /** The most recent come first. */
    final List<Earlier> earlier = new ArrayList<>();

    /** The most recent come last. */
    private final Map<String, Integer> branches = new LinkedHashMap<>();

    /** Says that the present record holds on this branch. Returns whether that is news. */
    boolean visit(String branch) {
        Integer before = branches.remove(branch);
        branches.put(branch, present);
        if (branches.size() > MOST_BRANCHES)
            branches.remove(branches.keySet().iterator().next());
        return before == null || before != present;
    }

    /** Forgets the earlier records that are neither recent nor a branch's last. */
    void prune() {
        for (int i = earlier.size() - 1; i >= MOST_RECENT; i--)
            if (!branches.containsValue(earlier.get(i).generation())) earlier.remove(i);
    }

    /** Returns whether a kept record may need something that the runs from the first to the last generation have used. */
    boolean needs(int first, int last) {
        for (int i = 0; i < earlier.size(); i++) {
            int generation = earlier.get(i).generation();
            if (first <= generation && generation <= last) return true;
        }
        return first <= present && present <= last;
    }

    BytesOut toBytes() {
        BytesOut out = Stored.begin("history")
                .text(root)
                .number(present)
                .number(latest)
                .number(earlier.size());
        for (Earlier record : earlier) Entry.write(record.sign(), out.number(record.generation()));
        out.number(branches.size());
        branches.forEach((branch, generation) -> out.text(branch).number(generation));
        return out;
    }

    static History read(BytesIn in) throws IOException {
        History history = new History();
        history.root = in.text();
        history.present = (int) in.number();
        history.latest = (int) in.number();
        for (int left = in.count(); left > 0; left--)
            history.earlier.add(new Earlier((int) in.number(), Entry.read(in)));
        for (int left = in.count(); left > 0; left--) history.branches.put(in.text(), (int) in.number());
        return history;
    }
}
