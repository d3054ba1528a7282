package kpipe.web.tool;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.data.Data;
import kpipe.data.JsonText;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** Reads a {@code tsconfig.json} for a transform. esbuild reads no file then, and does not follow {@code extends}. */
final class Tsconfig {
    private static final String FLAG = "--tsconfig=";

    private final Context context;
    private final Map<String, @Nullable Object> options = new LinkedHashMap<>();
    private final Set<String> open = new HashSet<>();

    private Tsconfig(Context context) {
        this.context = context;
    }

    /** Puts the options of the file that a flag names in that flag's place. Its target and module count unless given. */
    static EsbuildSettings applyTo(EsbuildSettings settings, Context context) {
        List<String> flags = new ArrayList<>(settings.flags());
        String path = null;
        for (String flag : flags) if (flag.startsWith(FLAG)) path = flag.substring(FLAG.length());
        if (path == null) return settings;
        Tsconfig tsconfig = new Tsconfig(context);
        tsconfig.read(SlashPath.resolve(TaskScope.of(context).root(), path));
        flags.removeIf(flag -> flag.startsWith(FLAG));
        flags.add(0, "--tsconfig-raw=" + Json.write(Map.of("compilerOptions", tsconfig.options)));
        String format = "commonjs".equals(tsconfig.text("module")) ? "cjs" : null;
        return new EsbuildSettings(
                settings.target() != null ? settings.target() : tsconfig.text("target"),
                settings.format() != null ? settings.format() : format,
                flags);
    }

    private void read(String path) {
        String shown = TaskScope.of(context).disk().display(path);
        if (!open.add(path)) throw new KpipeException(shown + " extends itself");
        Data file = Data.of(JsonText.parse(context.readText(path), shown, true), shown);
        Data bases = file.orNull("extends");
        if (bases != null) {
            for (Data base : bases.toPlain() instanceof List ? bases.getList() : List.of(bases))
                read(find(base.getText(), SlashPath.parent(path), shown));
        }
        Data own = file.orNull("compilerOptions");
        if (own != null) own.getMap().forEach((name, value) -> options.put(name, value.toPlain()));
        open.remove(path);
    }

    private String find(String name, String folder, String from) {
        boolean isPath = name.startsWith(".") || SlashPath.isAbsolute(name);
        for (String above = folder; ; above = SlashPath.parent(above)) {
            String place = SlashPath.resolve(above, isPath ? name : "node_modules/" + name);
            for (String path : List.of(place, place + ".json")) if (context.exists(path)) return path;
            Data main = context.exists(place + "/package.json")
                    ? Data.readJson(place + "/package.json").orNull("tsconfig")
                    : null;
            String path = SlashPath.resolve(place, main == null ? "tsconfig.json" : main.getText());
            if (context.exists(path)) return path;
            if (isPath || SlashPath.parent(above).equals(above))
                throw new KpipeException(from + " extends " + name + ", which does not exist");
        }
    }

    private @Nullable String text(String option) {
        return options.get(option) instanceof String text ? text.toLowerCase(Locale.ROOT) : null;
    }
}
