package kpipe.task;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import kpipe.cache.key.CodeStamp;
import kpipe.cache.key.TaskKey;
import kpipe.cache.key.TaskPrint;
import kpipe.codec.Json;
import kpipe.codec.Sha256;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** Works out the key of a cached task from its code, its options and the run's arguments. */
final class TaskKeys {
    private TaskKeys() {}

    /** Returns null if the task's code holds a value that has no fingerprint. */
    static @Nullable TaskKey of(TaskRef task, Run run, Path cacheFolder) {
        Project project = run.project;
        Project.Code known = project.code;
        Map<String, String> details =
                new LinkedHashMap<>(known == null ? Map.of() : known.tools().get());
        String code = known == null ? CodeStamp.of(task.code) : details.values().toString();
        if (code == null) return null;
        boolean isPortable = known != null;
        if (known != null && known.script() != null) {
            TaskPrint print =
                    TaskPrint.of(task.code.subject(), known.script(), project.root, SlashPath.of(cacheFolder));
            details.putAll(print.parts());
            isPortable = print.isPortable();
            // Which parameter an option sets is not in the function's code.
            code += print.digest()
                    + task.getOptions().stream().map(Option::getName).toList();
        }
        Map<String, List<String>> given = new TreeMap<>();
        for (Option<?> option : task.getOptions()) {
            List<String> values = run.options.options.get(option.getName());
            if (values != null) given.put(option.getName(), values);
            details.put("the option --" + option.getName(), values == null ? "" : Sha256.of(String.join("\0", values)));
        }
        return new TaskKey(
                task.getName(),
                Sha256.of(code + SlashPath.relative(project.root, task.scope.dir)),
                // Most runs have neither, and so need not load the JSON library.
                Sha256.of(given.isEmpty() ? "{}" : Json.write(given)),
                Sha256.of(run.options.args.isEmpty() ? "[]" : Json.write(run.options.args)),
                details,
                isPortable);
    }
}
