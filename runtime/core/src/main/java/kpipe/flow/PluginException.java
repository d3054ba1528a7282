package kpipe.flow;

import java.lang.reflect.Method;
import java.util.Set;
import java.util.TreeSet;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Says that a plugin failed. The cause is whatever the plugin threw. */
public final class PluginException extends StepException {
    private final boolean showStack;

    private PluginException(String message, String plugin, @Nullable String file, Throwable cause, boolean showStack) {
        super(message, cause instanceof KpipeException known ? known.getHelp() : null, cause, plugin, file);
        this.showStack = showStack;
    }

    static PluginException of(
            String plugin, @Nullable PipeFile file, Throwable cause, boolean showStack, boolean showProperties) {
        String path = file == null ? null : file.getOriginPath();
        String message = about(path, Failures.describe(cause));
        return new PluginException(message + (showProperties ? properties(cause) : ""), plugin, path, cause, showStack);
    }

    /** Returns the plugin's name. */
    public String getPlugin() {
        return getStep();
    }

    /** Returns whether the plugin asks for the cause's stack trace to be shown. */
    public boolean getShowStack() {
        return showStack;
    }

    /** Returns a line for each of the cause's own getters, such as one for a line number. */
    private static String properties(Throwable cause) {
        Set<String> lines = new TreeSet<>();
        for (Method getter : cause.getClass().getMethods()) {
            String name = getter.getName();
            boolean own = !getter.getDeclaringClass().isAssignableFrom(StepException.class)
                    && !name.matches("get(Message|Cause)");
            if (!own || !name.matches("get[A-Z].*") || getter.getParameterCount() > 0 || !getter.trySetAccessible())
                continue;
            try {
                Object value = getter.invoke(cause);
                if (value != null)
                    lines.add("\n  " + Character.toLowerCase(name.charAt(3)) + name.substring(4) + ": " + value);
            } catch (ReflectiveOperationException e) {
                // A getter that fails has nothing to add to the failure at hand.
            }
        }
        return String.join("", lines);
    }
}
