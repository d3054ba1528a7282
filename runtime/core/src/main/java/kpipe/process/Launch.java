package kpipe.process;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kpipe.Environment;
import kpipe.KpipeException;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;

/** A program that has been found and is ready to start. */
final class Launch {
    static final boolean WINDOWS = File.separatorChar == '\\';

    private final ProcessBuilder builder = new ProcessBuilder();
    private final String name;

    Launch(Context context, List<String> argv, ExecOptions options) {
        if (argv.isEmpty() || argv.get(0).isEmpty()) throw new KpipeException("no program is named");
        name = argv.get(0);
        Disk disk = TaskScope.of(context).disk();
        disk.checkWritable("run a program");
        String dir = disk.resolve(options.dir);
        if (!new File(dir).isDirectory()) {
            throw new KpipeException("cannot run '" + name + "' in " + disk.display(dir) + ": there is no such folder");
        }
        Map<String, String> variables = builder.environment();
        Environment.restore(variables);
        variables.putAll(options.env);
        SearchPath path = new SearchPath(dir, options.env.get("PATH"));
        variables.put("PATH", path.toString());
        List<String> command = new ArrayList<>(argv);
        command.set(0, path.find(name));
        disk.note(new Access.Program(name, dir, options.env.get("PATH")));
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
}
