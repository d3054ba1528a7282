package kpipe.node;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.data.Data;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.node.worker.Job;
import kpipe.node.worker.JobFailure;
import kpipe.node.worker.Mentions;
import kpipe.node.worker.Message;
import org.jspecify.annotations.Nullable;

/**
 * Calls functions of Node modules from a task. What they read and write is part of the task's record.
 *
 * <pre>{@code
 * int total = Node.call("./tools/words.mjs", "count", "docs").get("total").getInt();
 * }</pre>
 */
public final class Node {
    private Node() {}

    /**
     * Calls a function, awaits its result, and returns that as JSON would carry it. No result is null data.
     *
     * @param module a package of the project, or a file if it starts with {@code ./}
     * @param export the function's name, or {@code default} for a module that is a function or has a default export
     * @param arguments maps, lists, strings, numbers, booleans, nulls, patterns, {@link Data} and {@link JavaScript}
     * @throws KpipeException if the function throws, or its process ends or goes idle first
     */
    public static Data call(String module, String export, @Nullable Object... arguments) {
        Context context = Context.current();
        List<@Nullable Object> encoded = Arguments.encode(arguments);
        List<String> texts = new ArrayList<>();
        collectTexts(encoded, texts);
        Mentions mentions = Mentions.ofPaths(TaskScope.of(context).root(), texts);
        String name = export.equals("default") ? module : export + " of " + module;
        // A call may have effects, so it cannot be tried in a worker that might turn out to be out of date.
        try (Job job = Job.start(context, "call " + module, new Object(), mentions, false)) {
            job.send(Message.of("type", "call", "module", module, "export", export, "arguments", encoded));
            Object result = job.next().header().get("result");
            job.finish();
            return Data.of(result, "the result of " + name);
        } catch (JobFailure failure) {
            throw new KpipeException(name + ": " + failure.getMessage(), failure.getHelp());
        }
    }

    private static void collectTexts(@Nullable Object value, List<String> texts) {
        if (value instanceof String text) texts.add(text);
        else if (value instanceof List<?> list) for (Object each : list) collectTexts(each, texts);
        else if (value instanceof Map<?, ?> tag && tag.get("map") instanceof Map<?, ?> map)
            for (Object each : map.values()) collectTexts(each, texts);
    }
}
