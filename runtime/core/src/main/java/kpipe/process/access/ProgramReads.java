package kpipe.process.access;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.disk.Stat;
import kpipe.disk.Use;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** What one traced program found on the disk, each path as it was when the program first looked. */
final class ProgramReads {
    /** What tools look for in the folders above a project. */
    private static final List<String> LOOKED_FOR_ABOVE =
            List.of("node_modules", "package.json", "tsconfig.json", "jsconfig.json", ".pnp.cjs", ".browserslistrc");

    private final Places places;
    private final Map<String, Use> entries = new HashMap<>();
    private final Map<String, Use> listings = new HashMap<>();

    ProgramReads(Places places) {
        this.places = places;
    }

    /** A later look counts only if it tells the program more. */
    void add(Use.Kind kind, String path, @Nullable Stat stat) {
        Use earlier = entries.get(path);
        if (earlier == null)
            entries.put(path, new Use(stat == null || !stat.isFile() ? Use.Kind.ENTRY : kind, path, stat, List.of()));
        else if (kind.compareTo(earlier.kind()) > 0
                && earlier.stat() != null
                && earlier.stat().isFile()) entries.put(path, new Use(kind, path, earlier.stat(), List.of()));
    }

    void list(String folder, Stat stat) {
        if (!listings.containsKey(folder))
            listings.put(folder, new Use(Use.Kind.NAMES, folder, stat, Use.namesIn(folder)));
    }

    boolean hasRead(String path) {
        Use use = entries.get(path);
        return use != null && use.kind() == Use.Kind.CONTENTS;
    }

    /** Says that the file's contents are as they were read, although its times are not. */
    void refresh(String path, Stat now) {
        entries.computeIfPresent(path, (unused, use) -> new Use(use.kind(), path, now, List.of()));
    }

    /** A new hard link changes the status time of the file that it links to. */
    void refreshLinked() {
        for (Use use : List.copyOf(entries.values())) {
            Stat then = use.stat();
            Stat now = then != null && use.kind() == Use.Kind.CONTENTS ? PathResolver.stat(use.path()) : null;
            if (then != null && now != null && now.modified() == then.modified() && now.inode() == then.inode())
                refresh(use.path(), now);
        }
    }

    /** The program has written this output. A clean build would find nothing there, and no folder above it need exist. */
    void madeOutput(String path) {
        entries.computeIfPresent(path, (unused, use) -> new Use(Use.Kind.ENTRY, path, null, List.of()));
        for (String above = SlashPath.parent(path);
                SlashPath.isBelow(places.realRoot, above);
                above = SlashPath.parent(above)) entries.remove(above);
    }

    void drop(String path) {
        entries.remove(path);
        listings.remove(path);
    }

    /**
     * The Java compiler asks for the status of every file in the folders of its class path, only to tell files from
     * folders. Times matter to it only between a source and its class, so the other files count just by being there.
     */
    void discountFolderScans() {
        Set<String> classes = new HashSet<>();
        for (Use use : entries.values())
            if (use.kind() == Use.Kind.CONTENTS && use.path().endsWith(".class"))
                classes.add(SlashPath.name(use.path()).replace(".class", ".java"));
        for (Use folder : listings.values()) {
            List<String> paths = folder.names().stream()
                    .map(name -> Use.child(folder.path(), name))
                    .toList();
            if (!paths.stream().allMatch(path -> entries.containsKey(path) || places.of(path) == Places.Place.IGNORED))
                continue;
            for (String path : paths) {
                Use use = entries.get(path);
                if (use != null && use.kind() == Use.Kind.STATUS && !classes.contains(SlashPath.name(path)))
                    entries.put(path, new Use(Use.Kind.ENTRY, path, use.stat(), List.of()));
            }
        }
    }

    /** Returns the uses that count, in a fixed order. */
    List<Use> all() {
        for (String above = places.realRoot; !above.equals("/"); ) {
            entries.remove(above);
            above = SlashPath.parent(above);
            narrowListing(above);
        }
        entries.remove("/");
        List<Use> all = new ArrayList<>(new TreeMap<>(entries).values());
        all.addAll(new TreeMap<>(listings).values());
        return all;
    }

    /**
     * Some tools list every folder above the project to find their settings. Such a folder holds much that has nothing
     * to do with the build, so all its names count only if the program went on to use something else in it.
     */
    private void narrowListing(String above) {
        Use listing = listings.get(above);
        if (listing == null) return;
        for (String name : places.isCommon(above) ? List.<String>of() : listing.names()) {
            String child = Use.child(above, name);
            boolean isExpected =
                    SlashPath.isAtOrBelow(child, places.realRoot) || LOOKED_FOR_ABOVE.contains(SlashPath.name(child));
            if (!isExpected && entries.containsKey(child)) return;
        }
        listings.remove(above);
        for (String name : LOOKED_FOR_ABOVE) {
            String child = SlashPath.child(above, name);
            add(Use.Kind.ENTRY, child, PathResolver.stat(child));
        }
    }
}
