package kpipe.node;

import java.util.List;
import java.util.Map;
import kpipe.codec.Json;

/**
 * What a worker is asked to do with files. Workers are kept for each request, so that what a step depends on never
 * varies with the other steps that happened to run.
 *
 * @param json the header of the job's first message
 * @param firstStep the index of the step that is blamed for a failure that names none
 */
record Request(String json, int firstStep, boolean isOneFile) {
    static Request forFile(List<Map<String, Object>> steps) {
        return of(List.of(), steps, List.of(), true);
    }

    static Request forFlow(
            List<Map<String, Object>> before, List<Map<String, Object>> steps, List<Map<String, Object>> after) {
        return of(before, steps, after, false);
    }

    private static Request of(List<?> before, List<Map<String, Object>> steps, List<?> after, boolean isOneFile) {
        String json = Json.write(
                Json.object("type", "pipe", "before", before, "steps", steps, "after", after, "isOneFile", isOneFile));
        return new Request(json, (Integer) steps.get(0).getOrDefault("index", 0), isOneFile);
    }
}
