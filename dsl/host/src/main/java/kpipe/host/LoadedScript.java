package kpipe.host;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.Sha256;
import kpipe.dsl.Task;
import kpipe.dsl.function.Signature;
import kpipe.dsl.function.TaskFunction;
import kpipe.file.Place;
import kpipe.flow.Coroutines;
import kpipe.glob.SlashPath;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/** A compiled script. Once its body has run, its tasks are declared. */
@Internal
public final class LoadedScript {
    static final String INJECTION = "a module has no pipeline of its own; take one and let pipeline.kts hand it in:\n"
            + "fun addTasks(pipeline: Pipeline) = pipeline.task(%s)";

    private final ScriptGraph graph;
    private final CompiledScript script;
    private final byte[] key;
    private final List<Diagnostic> warnings;
    private final List<Object> instances = new ArrayList<>();

    LoadedScript(ScriptGraph graph, CompiledScript script, byte[] key, List<Diagnostic> warnings) {
        this.graph = graph;
        this.script = script;
        this.key = key;
        this.warnings = new ArrayList<>(warnings);
    }

    /** Runs the body of a test script, and returns its spec. */
    public Object instantiateTest() throws ReflectiveOperationException {
        instances.clear();
        ClassLoader loader = new ScriptLoader(script, Libraries.of(graph.jars()));
        for (int i = 0; i < graph.files().size(); i++) instances.add(instantiate(loader, i, List.of()));
        return instances.get(instances.size() - 1);
    }

    public List<Diagnostic> warnings() {
        return warnings;
    }

    /** The script line on which a failure happened, if it can be told. */
    public Diagnostic.@Nullable Place placeOf(Throwable failure) {
        return new ScriptLines(graph.files(), script).find(failure);
    }

    /** How to get at a task that is unknown because only a module has it; else null. */
    public @Nullable String helpForUnknown(String task) {
        for (int i = 0; i < instances.size() - 1; i++) {
            for (Signature function : functions(i)) {
                Task marked = function.getTask();
                if (marked == null
                        || !(function.getName().equals(task) || marked.name().equals(task))) continue;
                return graph.display(graph.files().get(i).path()) + " has it, but "
                        + INJECTION.replace("%s", "::" + function.getName());
            }
        }
        for (Signature function : functions(instances.size() - 1)) {
            if (function.getName().equals(task) && function.getTask() == null)
                return "the function '" + task + "' is no task until it is marked with @Task";
        }
        return null;
    }

    void run(Pipeline pipeline, List<String> args) {
        ClassLoader libraries = Libraries.of(graph.jars());
        ClassLoader loader = new ScriptLoader(script, libraries);
        // Threads inherit it, and libraries look for their services there.
        Thread.currentThread().setContextClassLoader(libraries);
        Set<String> files = new HashSet<>(graph.jars());
        for (ScriptFile file : graph.files()) files.add(file.path());
        pipeline.nameScript(SlashPath.name(graph.files().get(graph.files().size() - 1).path()));
 pipeline.identify(files, () -> Sha256.of(key));
        try {
            pipeline.load(() -> {
                Thread.currentThread().setContextClassLoader(libraries);
                for (int i = 0; i < graph.files().size(); i++)
                    instances.add(instantiate(loader, i, List.of(pipeline, args)));
                for (int i = 0; i < instances.size(); i++) declare(i, pipeline);
                return true;
            });
        } catch (ScriptException e) {
            throw e;
        } catch (Throwable e) {
            String help = e instanceof KpipeException known ? known.getHelp() : null;
            throw new ScriptException(
                    List.of(Diagnostic.error(
                            "the script failed to load: " + KpipeException.describe(e), placeOf(e), help)),
                    e);
        }
    }

    /** A script's constructor takes its base class's arguments, then its modules, which have all been made by now. */
    private Object instantiate(ClassLoader loader, int index, List<Object> given) throws ReflectiveOperationException {
        Constructor<?> constructor =
                loader.loadClass(script.scriptClasses().get(index)).getConstructors()[0];
        List<Object> known = new ArrayList<>(given);
        known.add(okio.Path.get(SlashPath.parent(graph.files().get(index).path())));
        known.addAll(instances);
        List<Object> arguments = new ArrayList<>();
        for (Class<?> type : constructor.getParameterTypes()) {
            for (Object candidate : known) if (type.isInstance(candidate)) arguments.add(candidate);
        }
        try {
            return constructor.newInstance(arguments.toArray());
        } catch (InvocationTargetException e) {
            throw Coroutines.rethrow(e.getTargetException());
        }
    }

    private void declare(int index, Pipeline pipeline) {
        Object instance = instances.get(index);
        for (Signature function : functions(index)) {
            boolean marked = function.getTask() != null;
            if (!marked && !isReferenced(function)) continue;
            TaskFunction code = new TaskFunction(instance.getClass(), instance, function);
            if (marked && index == instances.size() - 1) {
                try {
                    code.declareIn(pipeline, null, null, null);
                } catch (KpipeException e) {
                    throw new ScriptException(KpipeException.describe(e), placeOf(index, function), e.getHelp());
                }
            } else if (isReferenced(function)) {
                pipeline.allow(code);
            } else {
                warnings.add(new Diagnostic(
                        false,
                        "@Task has no effect on " + function.getName() + ", which nothing hands to a pipeline",
                        placeOf(index, function),
                        INJECTION.replace("%s", "::" + function.getName())));
            }
        }
    }

    private boolean isReferenced(Signature function) {
        for (ScriptFile file : graph.files()) {
            if (file.text().contains("::" + function.getName()) || file.text().contains("::`" + function.getName()))
                return true;
        }
        return false;
    }

    private Diagnostic.@Nullable Place placeOf(int index, Signature function) {
        ScriptFile file = graph.files().get(index);
        Matcher name = Pattern.compile("\\bfun\\s+`?(" + Pattern.quote(function.getName()) + ")`?\\s*\\(")
                .matcher(file.text());
        return name.find() ? file.placeAt(name.start(1), function.getName().length()) : null;
    }

    private List<Signature> functions(int index) {
        return script.signatures().getOrDefault(script.scriptClasses().get(index), List.of());
    }
}
