package kpipe.cache.key;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import kpipe.Internal;
import kpipe.cache.key.CodeGraph.Node;
import kpipe.cache.key.CodeGraph.Trait;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;

/**
 * The fingerprint of a script's task: the code that it can reach, and the values that this code uses. Where that
 * cannot be told for sure, all the script's code counts.
 *
 * @param parts a digest for each function and value, by the name that {@code --explain} gives it
 * @param isPortable whether nothing in its code or values could tell one checkout from another
 */
@Internal
public record TaskPrint(String digest, Map<String, String> parts, boolean isPortable) {
    /**
     * Takes the fingerprint as the task is about to start. Paths below the project root and the cache count as if they
     * were relative, so that checkouts can share a remote cache.
     */
    public static TaskPrint of(Object code, ScriptCode script, String projectRoot, String cacheFolder) {
        Reach reach = new Reach(script);
        Captures values = new Captures(reach, text -> {
            String spelled = text.replace(cacheFolder, "\0cache").replace(projectRoot, "\0root");
            if (!spelled.equals(text)) reach.traits.add(Trait.LOCATED);
            return spelled;
        });
        BytesOut all = new BytesOut();
        Map<String, String> parts = new LinkedHashMap<>();
        BytesOut captured = new BytesOut();
        try {
            values.add(code, captured);
        } catch (Captures.Opaque e) {
            captured = unsure(reach);
        }
        add("a value that its code captures", captured, all, parts);
        while (true) {
            BytesOut out = new BytesOut();
            Node node = reach.writeNext(out);
            if (node == null) break;
            try {
                if (node.traits().contains(Trait.VALUE)) values.addValueOf(node, out);
            } catch (Captures.Opaque e) {
                out = unsure(reach);
            }
            add(reach.labelOf(node), out, all, parts);
        }
        Set<Trait> traits = reach.traits;
        // A task that it waits for could change a variable that it reads afterwards.
        boolean isUnsure = traits.contains(Trait.UNSURE)
                || traits.contains(Trait.OPEN)
                || (traits.contains(Trait.WAITS) && traits.contains(Trait.MUTABLE));
        if (isUnsure)
            script.graph()
                    .scriptDigests()
                    .forEach((file, digest) -> add(script.nameOf(file), new BytesOut().text(digest), all, parts));
        return new TaskPrint(Sha256.of(all.toArray()), parts, !isUnsure && !traits.contains(Trait.LOCATED));
    }

    private static BytesOut unsure(Reach reach) {
        reach.traits.add(Trait.UNSURE);
        return new BytesOut();
    }

    private static void add(String label, BytesOut part, BytesOut all, Map<String, String> parts) {
        all.bytes(part.toArray());
        parts.put(
                label,
                Sha256.of(part.text(parts.getOrDefault(label, "")).toArray()).substring(0, 16));
    }
}
