package kpipe.cache.key;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kpipe.Internal;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;
import kpipe.message.Words;
import org.jspecify.annotations.Nullable;

/**
 * All that decides a cached task's result, beside what it reads.
 *
 * @param details a digest for each thing that went into the other three, by the name that {@code --explain} gives it
 * @param isPortable whether another checkout on this machine may start from its results
 */
@Internal
public record TaskKey(
        String task, String code, String options, String args, Map<String, String> details, boolean isPortable) {
    private static final List<String> NAMES = List.of("its code", "its options", "the arguments");

    public String digest() {
        return Sha256.of(new BytesOut()
                .text("task 1")
                .text(task)
                .texts(List.of(code, options, args))
                .toArray());
    }

    /** Returns what the project's state keeps: the three digests, and then each detail's name and digest. */
    public List<String> parts() {
        List<String> parts = new ArrayList<>(List.of(code, options, args));
        details.forEach((name, digest) -> Collections.addAll(parts, name, digest));
        return parts;
    }

    /** Says how it differs from the parts of an earlier key. Returns null if it does not. */
    public @Nullable String changeSince(List<String> earlier) {
        Map<String, String> before = new LinkedHashMap<>();
        for (int i = NAMES.size(); i + 1 < earlier.size(); i += 2) before.put(earlier.get(i), earlier.get(i + 1));
        Set<String> changed = new LinkedHashSet<>();
        // What a task has begun or ceased to use follows from an edit of something that it used all along.
        for (Map.Entry<String, String> detail : details.entrySet())
            if (!before.getOrDefault(detail.getKey(), detail.getValue()).equals(detail.getValue()))
                changed.add(detail.getKey());
        if (!changed.isEmpty()) return Words.some(changed) + " changed";
        for (int i = 0; i < Math.min(earlier.size(), NAMES.size()); i++)
            if (!earlier.get(i).equals(parts().get(i))) return NAMES.get(i) + " changed";
        return null;
    }
}
