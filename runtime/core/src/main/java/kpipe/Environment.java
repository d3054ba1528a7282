package kpipe;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The environment as the user set it. The launcher changes the locale for the JVM alone, and this undoes that. */
@Internal
public final class Environment {
    /** Set by the launcher to the user's own {@code LC_ALL}; empty if they had none. */
    private static final String USER_LOCALE = "kpipe.userLocale";

    private Environment() {}

    public static @Nullable String get(String name) {
        String locale = name.equals("LC_ALL") ? System.getProperty(USER_LOCALE) : null;
        if (locale == null) return System.getenv(name);
        return locale.isEmpty() ? null : locale;
    }

    /** Mends the variables that a child process is about to get. */
    public static void restore(Map<String, String> variables) {
        String locale = get("LC_ALL");
        if (locale == null) variables.remove("LC_ALL");
        else variables.put("LC_ALL", locale);
    }
}
