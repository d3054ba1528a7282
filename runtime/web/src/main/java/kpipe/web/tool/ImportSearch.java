package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.codec.Urls;
import kpipe.disk.Access;
import kpipe.disk.Probes;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Records each place at which esbuild may have looked for an import. esbuild tells what was imported and what it loaded,
 * but not what it tried on the way, so this tries all that any of its rules could: the record holds too much, never too
 * little. Settings count with their contents, and any other place only with what kind of entry lies there.
 */
final class ImportSearch {
    private static final List<String> EXTENSIONS = List.of(".tsx", ".ts", ".jsx", ".js", ".css", ".json");
    private static final List<String> MAIN_FIELDS = List.of("browser", "module", "main", "tsconfig");
    private static final List<String> YARN_FILES = List.of(".pnp.data.json", ".pnp.cjs", ".pnp.js");
    /** Strings are matched too, so that what looks like a comment inside one stays. */
    private static final String STRING = "(\"[^\"\\\\]*+(?:\\\\.[^\"\\\\]*+)*+\")";

    private static final Pattern COMMENT = Pattern.compile(STRING + "|//[^\\n]*+|(?s)/\\*.*?\\*/|^\\uFEFF");
    private static final Pattern TRAILING_COMMA = Pattern.compile(STRING + "|,(?=\\s*+[}\\]])");

    /** A file of settings, and its folder. */
    private record Settings(String folder, Map<?, ?> values) {}

    /** The settings that hold in a folder, the nearest first. */
    private record Scope(List<Settings> packages, List<Settings> tsconfigs) {}

    private final Context context;
    private final Instant start;
    private final Probes probes;
    private final Set<String> extensions = new LinkedHashSet<>(EXTENSIONS);
    private final Set<String> mainFields = new LinkedHashSet<>(MAIN_FIELDS);
    private final Map<String, Object> aliases = new HashMap<>();
    private final List<Settings> givenTsconfigs = new ArrayList<>();
    private final Map<String, Scope> scopes = new HashMap<>();
    private final Map<String, Map<?, ?>> parsed = new HashMap<>();
    private final Set<String> searched = new HashSet<>();
    private final Set<String> found = new LinkedHashSet<>();

    /** Takes the flags of the build, and the time at which it began. */
    ImportSearch(Context context, Probes probes, List<String> flags, Instant start) {
        this.context = context;
        this.probes = probes;
        this.start = start;
        List<String> injected = new ArrayList<>();
        for (String flag : flags) {
            String value = flag.substring(flag.indexOf('=') + 1);
            if (flag.startsWith("--resolve-extensions=")) extensions.addAll(List.of(value.split(",")));
            if (flag.startsWith("--main-fields=")) mainFields.addAll(List.of(value.split(",")));
            if (flag.matches("--alias:.+=.*"))
                aliases.put(flag.substring("--alias:".length(), flag.indexOf('=')), value);
            if (flag.startsWith("--inject:")) injected.add(flag.substring("--inject:".length()));
            if (flag.startsWith("--tsconfig="))
                addTsconfig(SlashPath.resolve(TaskScope.of(context).root(), value), givenTsconfigs);
            if (flag.startsWith("--tsconfig-raw="))
                addTsconfig(new Settings(TaskScope.of(context).root(), parse(value)), givenTsconfigs);
        }
        for (String folder : upFrom(TaskScope.of(context).root()))
            for (String name : YARN_FILES) read(SlashPath.child(folder, name));
        for (String path : injected) search(TaskScope.of(context).root(), path);
    }

    /** Every file that has been found at any of the places, whether or not esbuild chose it. */
    Set<String> found() {
        return found;
    }

    /** Records the settings that hold for the files of a folder. */
    void enter(String folder) {
        scopeOf(folder);
    }

    /** Records the search for what a file in this folder imports. */
    void search(String folder, String written) {
        if (written.isEmpty() || written.indexOf('\0') >= 0 || !searched.add(folder + '\0' + written)) return;
        // A query or fragment may be part of the name, or not.
        search(folder, written.replaceFirst("(?s)(?<=.)[?#].*", ""));
        // In a stylesheet, a bare name is a relative path first.
        tryPath(SlashPath.resolve(folder, written));
        if (written.matches("(?s)\\.\\.?(/.*)?")) return;
        Scope scope = scopeOf(folder);
        searchTsconfigs(scope.tsconfigs(), written);
        searchTsconfigs(givenTsconfigs, written);
        aliases.forEach((name, target) -> {
            boolean applies = written.equals(name) || written.startsWith(name + "/");
            // An alias is replaced once, so one that starts with its own name leads no further.
            if (applies) searchPackages(TaskScope.of(context).root(), target + written.substring(name.length()));
        });
        for (Settings own : scope.packages()) {
            for (String target : targets(own.values().get("imports"), written)) searchPackages(own.folder(), target);
            if (own.values().get("name") instanceof String name && (written + "/").startsWith(name + "/"))
                tryExports(own, "." + written.substring(name.length()));
        }
        searchPackages(folder, written);
    }

    /** Records the files that an import with a wildcard selects. */
    void searchPattern(String folder, String pattern) {
        String glob = pattern.replaceAll("[^*/.\\p{Alnum}\\P{ASCII}]", "\\\\$0");
        Access.Query query = new Access.Query(folder, List.of(glob), true, false, true, false, false);
        tryPath(SlashPath.resolve(folder, pattern.substring(0, pattern.lastIndexOf('/', pattern.indexOf('*')) + 1)));
        for (String path :
                TaskScope.of(context).disk().list(query).listed().files().keySet()) tryFile(path);
    }

    private void searchPackages(String folder, String written) {
        if (written.startsWith(".") || SlashPath.isAbsolute(written)) {
            tryPath(SlashPath.resolve(folder, written));
            return;
        }
        String name = written.replaceFirst("(?s)^((@[^/]+/)?[^/]+).*", "$1");
        for (String above : upFrom(folder)) {
            String modules = SlashPath.child(above, "node_modules");
            if (probes.follow(modules) == null) continue;
            tryPath(SlashPath.resolve(modules, written));
            String home = SlashPath.resolve(modules, name);
            tryExports(new Settings(home, read(home + "/package.json")), "." + written.substring(name.length()));
        }
    }

    private void tryExports(Settings owner, String subpath) {
        Object exports = owner.values().get("exports");
        boolean bySubpath = exports instanceof Map<?, ?> map
                && map.keySet().stream().anyMatch(key -> key.toString().startsWith("."));
        for (String target : bySubpath ? targets(exports, subpath) : texts(exports))
            tryPath(SlashPath.resolve(owner.folder(), Urls.decode(target)));
    }

    /** Which file of a chain decides is left open: each path is tried from each base. */
    private void searchTsconfigs(List<Settings> tsconfigs, String written) {
        Set<String> bases = new LinkedHashSet<>();
        Set<String> targets = new LinkedHashSet<>();
        for (Settings tsconfig : tsconfigs) {
            if (!(tsconfig.values().get("compilerOptions") instanceof Map<?, ?> options)) continue;
            bases.add(tsconfig.folder());
            targets.addAll(targets(options.get("paths"), written));
            if (!(options.get("baseUrl") instanceof String base)) continue;
            targets.add(written);
            for (String spelled : withConfigFolder(base, tsconfigs))
                bases.add(SlashPath.resolve(tsconfig.folder(), spelled));
        }
        for (String target : targets) {
            for (String spelled : withConfigFolder(target, tsconfigs))
                for (String base : bases) tryPath(SlashPath.resolve(base, spelled));
        }
    }

    private static List<String> withConfigFolder(String path, List<Settings> tsconfigs) {
        if (!path.contains("${configDir}")) return List.of(path);
        return tsconfigs.stream()
                .map(each -> path.replace("${configDir}", each.folder()))
                .toList();
    }

    /** A path may mean a file, with or without its extension, or a folder with a main file or an index. */
    private void tryPath(String path) {
        if (!searched.add(path) || tryFile(path)) return;
        for (String extension : extensions) tryFile(path + extension);
        // A script's name may stand for the TypeScript that it is compiled from.
        if (path.matches("(?s).*\\.jsx?"))
            for (String typed : List.of(".ts", ".tsx")) tryFile(path.replaceFirst("\\.jsx?$", typed));
        if (path.matches("(?s).*\\.[mc]js")) tryFile(path.replaceFirst("js$", "ts"));
        if (probes.follow(path) == null) return;
        enter(path);
        for (String extension : extensions) tryFile(SlashPath.child(path, "index" + extension));
        Map<?, ?> settings = read(SlashPath.child(path, "package.json"));
        for (String field : mainFields)
            if (settings.get(field) instanceof String main) tryPath(SlashPath.resolve(path, main));
    }

    private boolean tryFile(String path) {
        if (probes.follow(SlashPath.parent(path)) == null) return false;
        enter(SlashPath.parent(path));
        String real = probes.follow(path);
        if (real == null || probes.isFolder(real)) return false;
        if (found.add(real)) enter(SlashPath.parent(real));
        return true;
    }

    private Scope scopeOf(String folder) {
        Scope scope = scopes.get(folder);
        if (scope != null) return scope;
        scope = new Scope(new ArrayList<>(), new ArrayList<>());
        scopes.put(folder, scope);
        Settings own = new Settings(folder, read(SlashPath.child(folder, "package.json")));
        if (!own.values().isEmpty()) scope.packages().add(own);
        for (String name : List.of("tsconfig.json", "jsconfig.json"))
            addTsconfig(SlashPath.child(folder, name), scope.tsconfigs());
        if (!SlashPath.parent(folder).equals(folder)) {
            Scope above = scopeOf(SlashPath.parent(folder));
            scope.packages().addAll(above.packages());
            scope.tsconfigs().addAll(above.tsconfigs());
        }
        // A package may put any file or other package in the place of one that is imported.
        if (own.values().get("browser") instanceof Map<?, ?> replacements) {
            for (String target : texts(replacements)) {
                tryPath(SlashPath.resolve(folder, target));
                searchPackages(folder, target);
            }
        }
        return scope;
    }

    private void addTsconfig(String path, List<Settings> chain) {
        Map<?, ?> values = read(path);
        if (values.isEmpty()) return;
        for (String spelled : new LinkedHashSet<>(List.of(path, requireNonNull(probes.follow(path)))))
            addTsconfig(new Settings(SlashPath.parent(spelled), values), chain);
    }

    private void addTsconfig(Settings tsconfig, List<Settings> chain) {
        if (chain.contains(tsconfig)) return;
        chain.add(tsconfig);
        for (String base : texts(tsconfig.values().get("extends"))) {
            List<String> places = new ArrayList<>(List.of(SlashPath.resolve(tsconfig.folder(), base)));
            String name = base.replaceFirst("(?s)^((@[^/]+/)?[^/]+).*", "$1");
            for (String above : base.startsWith(".") ? List.<String>of() : upFrom(tsconfig.folder())) {
                String home = SlashPath.resolve(above, "node_modules/" + name);
                places.add(SlashPath.resolve(above, "node_modules/" + base));
                Map<?, ?> settings = read(home + "/package.json");
                List<String> named = new ArrayList<>(texts(settings.get("tsconfig")));
                named.addAll(
                        base.equals(name)
                                ? texts(settings.get("exports"))
                                : targets(settings.get("exports"), "." + base.substring(name.length())));
                for (String target : named) if (target.endsWith(".json")) places.add(SlashPath.resolve(home, target));
            }
            for (String place : places)
                for (String ending : List.of("", ".json", "/tsconfig.json")) addTsconfig(place + ending, chain);
        }
    }

    /** The values of a JSON file that may have comments; none if it is missing or broken, which esbuild reports. */
    private Map<?, ?> read(String path) {
        String real = probes.follow(path);
        if (real == null || probes.isFolder(real)) return Map.of();
        Map<?, ?> values = parsed.get(real);
        if (values != null) return values;
        context.readByTool(real, start);
        try {
            values = real.endsWith("js") ? Map.of() : parse(new String(Files.readAllBytes(Path.of(real)), UTF_8));
        } catch (IOException unreadable) {
            values = Map.of();
        }
        parsed.put(real, values);
        return values;
    }

    private static Map<?, ?> parse(String text) {
        try {
            String json = TRAILING_COMMA
                    .matcher(COMMENT.matcher(text).replaceAll("$1"))
                    .replaceAll("$1");
            return Json.parse(json) instanceof Map<?, ?> values ? values : Map.of();
        } catch (KpipeException broken) {
            return Map.of();
        }
    }

    /** All that a table such as {@code exports} or {@code paths} may make of a name, under any condition. */
    private static List<String> targets(@Nullable Object table, String name) {
        List<String> targets = new ArrayList<>();
        if (!(table instanceof Map<?, ?> rows)) return targets;
        rows.forEach((written, value) -> {
            String key = written.toString();
            int star = key.indexOf('*');
            if (star < 0 && (name.equals(key) || (key.endsWith("/") && name.startsWith(key)))) {
                for (String target : texts(value)) targets.add(target + name.substring(key.length()));
            } else if (star >= 0
                    && name.length() >= key.length() - 1
                    && name.startsWith(key.substring(0, star))
                    && name.endsWith(key.substring(star + 1))) {
                String matched = name.substring(star, name.length() - (key.length() - star - 1));
                for (String target : texts(value)) targets.add(target.replace("*", matched));
            }
        });
        return targets;
    }

    /** The texts in a value, at any depth. */
    private static List<String> texts(@Nullable Object value) {
        if (value instanceof String text) return text.indexOf('\0') < 0 ? List.of(text) : List.of();
        Collection<?> parts = value instanceof Map<?, ?> map ? map.values() : Esbuild.list(value);
        return parts.stream().flatMap(part -> texts(part).stream()).toList();
    }

    private static List<String> upFrom(String folder) {
        List<String> folders = new ArrayList<>(List.of(folder));
        for (String at = folder; !SlashPath.parent(at).equals(at); at = SlashPath.parent(at))
            folders.add(SlashPath.parent(at));
        return folders;
    }
}
