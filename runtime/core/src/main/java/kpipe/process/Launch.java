package kpipe.process;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import kpipe.Environment;
import kpipe.KpipeException;
import kpipe.file.Disk;
import kpipe.file.Failures;
import kpipe.flow.Context;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** A program that has been found and is ready to start. */
final class Launch {
    static final boolean WINDOWS = File.separatorChar == '\\';

    private final ProcessBuilder builder = new ProcessBuilder();
    private final String name;

    Launch(Context context, List<String> argv, ExecOptions options) {
        if (argv.isEmpty() || argv.get(0).isEmpty()) throw new KpipeException("no program is named");
        name = argv.get(0);
        Disk disk = context.disk();
        disk.checkWritable("run a program");
        String dir = disk.resolve(options.dir);
        if (!new File(dir).isDirectory()) {
            throw new KpipeException("cannot run '" + name + "' in " + disk.display(dir) + ": there is no such folder");
        }
        Map<String, String> variables = builder.environment();
        Environment.restore(variables);
        variables.putAll(options.env);
        List<String> folders = searchPath(dir, options.env.getOrDefault("PATH", System.getenv("PATH")));
        variables.put("PATH", String.join(File.pathSeparator, folders));
        List<String> command = new ArrayList<>(argv);
        command.set(0, find(dir, folders));
        builder.command(command).directory(new File(dir));
    }

    ProcessBuilder builder() {
        return builder;
    }

    Child start(ProcessBuilder configured) {
        Failures.stopIfCancelled();
        try {
            return new Child(configured.start());
        } catch (IOException e) {
            throw Failures.cannot("run", "'" + name + "'", e.getCause() instanceof IOException cause ? cause : e);
        }
    }

    /** As npm has it: each {@code node_modules/.bin} from the folder upward, then PATH. */
    private static List<String> searchPath(String dir, @Nullable String path) {
        List<String> folders = new ArrayList<>();
        for (File folder = new File(dir); folder != null; folder = folder.getParentFile()) {
            File bin = new File(folder, "node_modules/.bin");
            if (bin.isDirectory()) folders.add(bin.getPath());
        }
        if (path != null) folders.addAll(Arrays.asList(path.split(File.pathSeparator)));
        return folders;
    }

    private String find(String dir, List<String> folders) {
        boolean spelledOut = name.contains("/") || name.contains(File.separator);
        List<String> endings = WINDOWS ? List.of(".exe", ".cmd", ".bat", "") : List.of("");
        for (String folder : spelledOut ? List.of(dir) : folders) {
            for (String ending : endings) {
                File file = new File(SlashPath.resolve(SlashPath.resolve(dir, folder), name + ending));
                if (file.isFile() && file.canExecute()) return file.getPath();
                if (file.isFile() && spelledOut)
                    throw new KpipeException("'" + name + "' is not executable", "chmod +x " + name);
            }
        }
        String help = name.contains(" ") ? "pass each argument on its own, or use shell(\"...\")" : null;
        throw new KpipeException("the program '" + name + (spelledOut ? "' does not exist" : "' is not on PATH"), help);
    }
}
