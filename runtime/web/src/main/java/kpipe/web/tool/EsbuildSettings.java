package kpipe.web.tool;

import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** The values of an {@code EsbuildOptions}, in the form in which the steps read them. */
@Internal
public record EsbuildSettings(
        @Nullable String target, @Nullable String format, List<String> flags) {
    /** Returns a step's own flags followed by these settings, which therefore win. */
    List<String> after(List<String> own) {
        List<String> all = new ArrayList<>(own);
        all.add("--log-level=silent");
        if (target != null) all.add("--target=" + target.replace(" ", ""));
        if (format != null) all.add("--format=" + format);
        all.addAll(flags);
        return all;
    }

    /** Returns the target that holds among all the flags of a request, or null if they name none. */
    static @Nullable String targetOf(List<String> all) {
        String last = null;
        for (String flag : all) if (flag.startsWith("--target=")) last = flag.substring("--target=".length());
        return last;
    }
}
