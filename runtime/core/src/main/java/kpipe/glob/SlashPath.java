package kpipe.glob;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import kpipe.Internal;

/**
 * Works on paths as the runtime holds them: absolute, normalised strings with {@code /} between names. Over a hundred
 * thousand files, strings are several times cheaper than path objects. Nothing here touches the disk.
 */
@Internal
public final class SlashPath {
    private static final boolean WINDOWS = File.separatorChar == '\\';

    private SlashPath() {}

    /** Spells a path in this form. A relative one starts at the working folder. */
    public static String of(Path path) {
        return portable(path.toAbsolutePath().normalize().toString());
    }

    /** Returns whether a path starts with a slash or, on Windows, with a drive. */
    public static boolean isAbsolute(String path) {
        return path.startsWith("/") || (WINDOWS && path.length() > 2 && path.charAt(1) == ':');
    }

    /** Resolves any spelling of a path against a folder. */
    public static String resolve(String folder, String path) {
        String spelled = portable(path);
        if (isPlain(spelled)) return child(folder, spelled);
        List<String> names = isAbsolute(spelled) ? new ArrayList<>() : names(folder);
        for (String name : names(spelled)) {
            if (name.equals("..")) {
                if (!names.isEmpty()) names.remove(names.size() - 1);
            } else if (!name.equals(".")) {
                names.add(name);
            }
        }
        return join(names);
    }

    /**
     * Returns true only for a relative path that is normal and stays in its folder. It may return false for some that
     * are.
     */
    public static boolean isPlain(String path) {
        return !path.isEmpty()
                && !isAbsolute(path)
                && path.charAt(0) != '.'
                && !path.endsWith("/")
                && !path.contains("/.")
                && !path.contains("//");
    }

    /** Appends a plain relative path to a folder. */
    public static String child(String folder, String name) {
        return folder.endsWith("/") ? folder + name : folder + '/' + name;
    }

    /** Returns the folder that holds a path. The top folder is its own parent. */
    public static String parent(String path) {
        int slash = path.lastIndexOf('/');
        return slash <= 0 ? "/" : path.substring(0, slash);
    }

    /** Returns the last name of a path. */
    public static String name(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** Returns whether the path lies strictly below the folder. */
    public static boolean isBelow(String folder, String path) {
        return path.length() > folder.length()
                && path.startsWith(folder)
                && (folder.endsWith("/") || path.charAt(folder.length()) == '/');
    }

    /** Returns whether the path is the folder or lies below it. */
    public static boolean isAtOrBelow(String folder, String path) {
        return folder.equals(path) || isBelow(folder, path);
    }

    /** Returns the path as seen from a folder, with {@code ..} where needed. The folder itself is {@code .}. */
    public static String relative(String folder, String path) {
        if (isBelow(folder, path)) return path.substring(folder.length() + (folder.endsWith("/") ? 0 : 1));
        List<String> from = names(folder);
        List<String> to = names(path);
        int shared = shared(from, to);
        List<String> way = new ArrayList<>(Collections.nCopies(from.size() - shared, ".."));
        way.addAll(to.subList(shared, to.size()));
        return way.isEmpty() ? "." : String.join("/", way);
    }

    /** Splits a path into a new list of its names, none of which is empty. */
    public static List<String> names(String path) {
        List<String> names = new ArrayList<>();
        for (int start = 0; start < path.length(); ) {
            int slash = path.indexOf('/', start);
            int end = slash < 0 ? path.length() : slash;
            if (end > start) names.add(path.substring(start, end));
            start = end + 1;
        }
        return names;
    }

    /** Returns the absolute path that has these names. */
    public static String join(List<String> names) {
        return (WINDOWS && !names.isEmpty() ? "" : "/") + String.join("/", names);
    }

    /** Compares in code-point order, which differs from {@link String#compareTo} only where a surrogate decides. */
    public static int compare(String a, String b) {
        int order = a.compareTo(b);
        boolean narrow = a.codePointCount(0, a.length()) == a.length() && b.codePointCount(0, b.length()) == b.length();
        return narrow
                ? order
                : Arrays.compare(a.codePoints().toArray(), b.codePoints().toArray());
    }

    static int shared(List<String> a, List<String> b) {
        int count = 0;
        while (count < a.size() && count < b.size() && a.get(count).equals(b.get(count))) count++;
        return count;
    }

    private static String portable(String path) {
        return WINDOWS ? path.replace('\\', '/') : path;
    }
}
