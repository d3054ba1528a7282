package kpipe.host;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.NearMatch;
import kpipe.file.Failures;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** A script with all that it imports. Each file is here once, after its own imports; the main script is last. */
final class ScriptGraph {
    private final String root;
    private final List<ScriptFile> files = new ArrayList<>();
    private final List<List<Integer>> imports = new ArrayList<>();
    private final Map<String, Integer> byRealPath = new HashMap<>();

    /** The files whose imports are being read: real paths, each with the path under which it was reached. */
    private final Map<String, String> open = new LinkedHashMap<>();

    private final Consumer<String> onLocalFile;

    /** Tells of each local file before it reads it, even of one that turns out to be missing. */
    ScriptGraph(String main, Consumer<String> onLocalFile) {
        this.onLocalFile = onLocalFile;
        root = SlashPath.parent(main);
        add(main, null, null);
    }

    List<ScriptFile> files() {
        return files;
    }

    /** The indexes of the files that one file imports. */
    List<Integer> importsOf(int index) {
        return imports.get(index);
    }

    String display(String path) {
        return SlashPath.relative(root, path);
    }

    private int add(String path, @Nullable ScriptFile importer, Header.@Nullable Directive directive) {
        try {
            onLocalFile.accept(path);
            String real = new File(path).getCanonicalPath();
            Integer known = byRealPath.get(real);
            if (known != null) return known;
            if (open.containsKey(real)) throw circular(real);
            if (!new File(path).isFile()) throw missing(path);
            ScriptFile file = ScriptFile.read(path, display(path));
            open.put(real, path);
            Set<Integer> own = new LinkedHashSet<>();
            // A linked module's neighbours lie beside the real file.
            String folder = SlashPath.parent(importer == null ? path : SlashPath.of(Path.of(real)));
            for (Header.Directive each : Header.read(file)) {
                if (!each.name().equals("Import")) continue;
                for (String module : each.values()) own.add(add(SlashPath.resolve(folder, module), file, each));
            }
            open.remove(real);
            files.add(file);
            imports.add(List.copyOf(own));
            byRealPath.put(real, files.size() - 1);
            return files.size() - 1;
        } catch (ScriptException e) {
            throw e;
        } catch (IOException | KpipeException e) {
            KpipeException failure =
                    e instanceof IOException io ? Failures.cannot("read", display(path), io) : (KpipeException) e;
            Diagnostic.Place place = importer == null || directive == null
                    ? null
                    : importer.placeAt(directive.offset(), directive.width());
            throw new ScriptException(KpipeException.describe(failure), place, failure.getHelp());
        }
    }

    private KpipeException circular(String real) {
        List<String> circle = new ArrayList<>();
        for (Map.Entry<String, String> each : open.entrySet()) {
            if (!circle.isEmpty() || each.getKey().equals(real)) circle.add(display(each.getValue()));
        }
        return new KpipeException(
                "the imports form a cycle: " + String.join(" -> ", circle) + " -> " + circle.get(0),
                "move what they share into a module that imports neither");
    }

    private KpipeException missing(String path) {
        String[] names = new File(SlashPath.parent(path)).list();
        String near = names == null ? null : NearMatch.help(SlashPath.name(path), new TreeSet<>(Arrays.asList(names)));
        return new KpipeException(
                "cannot import " + display(path)
                        + (new File(path).isDirectory() ? ": it is a folder" : ": there is no such file"),
                near != null ? near : "the path starts at the folder of the file that imports it");
    }
}
