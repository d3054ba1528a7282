package kpipe.host.imports;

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
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import kpipe.glob.SlashPath;
import kpipe.host.source.Diagnostic;
import kpipe.host.source.Header;
import kpipe.host.source.ScriptException;
import kpipe.host.source.ScriptFile;
import kpipe.message.Failures;
import kpipe.message.NearMatch;
import org.jspecify.annotations.Nullable;

/** A script with all that it imports. Each file is here once, after its own imports; the main script is last. */
@Internal
public final class ScriptGraph {
    /**
     * One script's import of another.
     *
     * @param index the place of the module in {@link #files}
     * @param alias the name through which alone the module is visible, if it has one
     */
    public record Import(int index, @Nullable String alias) {}

    private final String root;
    private final List<ScriptFile> files = new ArrayList<>();
    private final List<List<Import>> imports = new ArrayList<>();
    private final Map<String, Integer> byRealPath = new HashMap<>();

    /** The files whose imports are being read: real paths, each with the path under which it was reached. */
    private final Map<String, String> open = new LinkedHashMap<>();

    private final Consumer<String> onLocalFile;

    private final @Nullable RemoteImports remotes;

    /** The folder of each remote module, with the name under which messages show it. */
    private final Map<String, String> modules = new HashMap<>();

    private final Set<String> coordinates = new LinkedHashSet<>();
    private final Set<String> localJars = new LinkedHashSet<>();
    private final List<String> jars = new ArrayList<>();

    /**
     * Reads a script and follows its imports.
     *
     * @param remotes fetches remote modules and libraries; null leaves them out
     * @param onLocalFile gets the path of each local file before it is read, even if it turns out to be missing
     * @throws ScriptException if an import is missing, circular or cannot be fetched
     */
    public ScriptGraph(String main, @Nullable RemoteImports remotes, Consumer<String> onLocalFile) {
        this.onLocalFile = onLocalFile;
        this.remotes = remotes;
        root = remotes == null ? SlashPath.parent(main) : remotes.projectRoot();
        add(main, null, null, null);
        jars.addAll(localJars);
        if (remotes == null) return;
        at(null, null, LockFile.NAME, () -> {
            jars.addAll(remotes.libraries(coordinates));
            remotes.finish();
            return true;
        });
    }

    /** Returns the paths of the script's libraries, its local ones first. */
    public List<String> jars() {
        return jars;
    }

    /** Returns the jars that the script names by their paths. */
    public Set<String> localJars() {
        return localJars;
    }

    /** Returns every file after those that it imports, so the main script is last. */
    public List<ScriptFile> files() {
        return files;
    }

    /** Returns what one file imports itself. */
    public List<Import> importsOf(int index) {
        return imports.get(index);
    }

    /** Spells the arguments of the annotation with which one file would import another. */
    public String importArguments(int importer, int module) {
        String from = files.get(importer).path();
        String path = files.get(module).path();
        for (Map.Entry<String, String> remote : modules.entrySet()) {
            if (SlashPath.isBelow(remote.getKey(), path) && !SlashPath.isBelow(remote.getKey(), from))
                return '"' + SlashPath.relative(remote.getKey(), path) + "\", from = \"" + remote.getValue() + '"';
        }
        return '"' + SlashPath.relative(SlashPath.parent(from), path) + '"';
    }

    /** Spells a path for a message: from the project root, or from the top of its remote module. */
    public String display(String path) {
        for (Map.Entry<String, String> module : modules.entrySet()) {
            if (SlashPath.isBelow(module.getKey(), path))
                return SlashPath.relative(module.getKey(), path) + " of " + module.getValue();
        }
        return SlashPath.relative(root, path);
    }

    /**
     * Adds a file after its imports, and returns its index. {@code module} is the folder of the remote module that
     * holds the file, or null for a local file.
     */
    private int add(
            String path, @Nullable String module, @Nullable ScriptFile importer, Header.@Nullable Directive directive) {
        return at(importer, directive, path, () -> {
            if (module == null) onLocalFile.accept(path);
            String real = inside(module, path);
            Integer known = byRealPath.get(real);
            if (known != null) return known;
            if (open.containsKey(real)) throw circular(real);
            if (!new File(path).isFile()) throw missing(path);
            ScriptFile file = ScriptFile.read(path, display(path));
            open.put(real, path);
            // If a module is reached through a link, its own imports start beside the real file.
            List<Import> own = follow(file, SlashPath.parent(importer == null ? path : real), module);
            open.remove(real);
            files.add(file);
            imports.add(own);
            byRealPath.put(real, files.size() - 1);
            return files.size() - 1;
        });
    }

    /** Acts on a file's header, and returns its imports. */
    private List<Import> follow(ScriptFile file, String folder, @Nullable String module) {
        List<Header.Directive> header = Header.read(file);
        List<Import> own = new ArrayList<>();
        // Repositories first, so that their place in the header does not matter.
        for (String kind : List.of("Repository", "DependsOn", "Import")) {
            for (Header.Directive each : header) {
                for (String value : each.name().equals(kind) ? each.values() : List.<String>of()) {
                    at(file, each, value, () -> switch (kind) {
                        case "Repository" ->
                            addRepository(
                                    value.contains(":")
                                            ? value
                                            : Path.of(folder, value)
                                                    .normalize()
                                                    .toUri()
                                                    .toString(),
                                    each.named());
                        case "DependsOn" -> addLibrary(value, folder, module);
                        default -> addImport(value, folder, module, file, each, own);
                    });
                }
            }
        }
        return List.copyOf(own);
    }

    private boolean addRepository(String url, @Nullable String id) {
        if (remotes != null) remotes.addRepository(url, id);
        return true;
    }

    private boolean addLibrary(String name, String folder, @Nullable String module) throws IOException {
        if (!name.endsWith(".jar") && name.contains(":")) return coordinates.add(name);
        String path = SlashPath.resolve(folder, name);
        if (module == null) onLocalFile.accept(path);
        if (!new File(inside(module, path)).isFile())
            throw new KpipeException(
                    "there is no jar " + display(path),
                    "name a jar from this file's folder, or group:artifact:version");
        return localJars.add(path);
    }

    private boolean addImport(
            String name,
            String folder,
            @Nullable String module,
            ScriptFile file,
            Header.Directive directive,
            List<Import> own)
            throws IOException {
        String from = directive.named();
        int index;
        if (from == null) {
            index = add(SlashPath.resolve(folder, name), module, file, directive);
        } else {
            if (remotes == null) return false;
            String home = SlashPath.of(Path.of(remotes.module(from, folder)).toRealPath());
            modules.putIfAbsent(home, Urls.redact(from));
            index = add(SlashPath.resolve(home, name), home, file, directive);
        }
        String alias = directive.alias() == null || directive.alias().isEmpty() ? null : directive.alias();
        for (Import other : own) {
            if (!Objects.equals(alias, other.alias())) continue;
            if (other.index() == index) return false;
            if (alias != null)
                throw new KpipeException(
                        "'" + alias + "' is already the alias of "
                                + files.get(other.index()).shown(),
                        "give each module an annotation and an alias of its own");
        }
        return own.add(new Import(index, alias));
    }

    /** Returns the real path, and fails if that lies outside the remote module. */
    private String inside(@Nullable String module, String path) throws IOException {
        String real = SlashPath.of(new File(path).getCanonicalFile().toPath());
        if (module == null || SlashPath.isBelow(module, real)) return real;
        throw new KpipeException(
                "the path " + SlashPath.relative(module, path) + " leaves the module " + modules.get(module));
    }

    private interface Step<T> {
        T run() throws IOException;
    }

    /** Runs a step, and reports its failure at the annotation that caused it. */
    private <T> T at(@Nullable ScriptFile file, Header.@Nullable Directive directive, String what, Step<T> step) {
        try {
            return step.run();
        } catch (ScriptException e) {
            throw e;
        } catch (IOException | KpipeException e) {
            KpipeException failure = e instanceof IOException io
                    ? Failures.cannot("read", SlashPath.isAbsolute(what) ? display(what) : what, io)
                    : (KpipeException) e;
            Diagnostic.Place place =
                    file == null || directive == null ? null : file.placeAt(directive.offset(), directive.width());
            throw new ScriptException(Failures.describe(failure), place, failure.getHelp());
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
