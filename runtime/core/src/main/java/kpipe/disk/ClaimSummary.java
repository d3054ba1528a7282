package kpipe.disk;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import kpipe.Internal;

/** Tells whether the claims that concern one task are as they were, mostly without reading them. */
@Internal
public final class ClaimSummary {
    private final RunOutputs run;
    private final String owner;

    ClaimSummary(RunOutputs run, String owner) {
        this.run = run;
        this.owner = owner;
    }

    /** Returns a text that changes whenever any claim of the project does. Take it before the {@link #checksum}. */
    public String journalStamp() throws IOException {
        Stat stat = Stat.of(run.journalPath(), true);
        return stat == null ? "" : stat.size() + " " + stat.changed() + " " + stat.inode();
    }

    /** Returns a checksum of the task's own claims, and of those on its inputs. */
    public long checksum(List<String> inputs) {
        Claims claims = run.claims();
        claims.refresh();
        long sum = 0;
        for (String path : new HashSet<>(claims.pathsOf(owner))) {
            Claim claim = claims.get(path);
            if (claim != null && claim.owner().equals(owner)) sum += checksum(path, claim);
        }
        for (String path : inputs) {
            Claim claim = claims.get(run.paths.ofEntry(path));
            if (claim != null) sum += 3 * checksum(path, claim);
        }
        return sum;
    }

    /** Returns the folders that the task has made. */
    public Set<String> folders() {
        Claims claims = run.claims();
        Set<String> folders = new HashSet<>();
        for (String path : claims.pathsOf(owner)) {
            Claim claim = claims.get(path);
            if (claim != null && claim.isFolder() && claim.owner().equals(owner)) folders.add(path);
        }
        return folders;
    }

    private static long checksum(String path, Claim claim) {
        long sum = 0;
        for (Object part :
                List.of(path, claim.owner(), claim.variant(), claim.kind().name(), claim.states(), claim.source()))
            sum = Long.rotateLeft((sum + part.hashCode()) * 0x9E3779B97F4A7C15L, 29);
        return sum;
    }
}
