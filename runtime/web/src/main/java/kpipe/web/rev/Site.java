package kpipe.web.rev;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import org.jspecify.annotations.Nullable;

/** The files of a flow at the URLs where they will be served. */
final class Site {
    private static final Pattern ORIGIN = Pattern.compile("(?i)(?:https?:)?//([^/]*)");

    private final Map<String, Asset> byPath = new LinkedHashMap<>();

    /** Empty unless the public path is a whole URL. */
    private final String host;

    /** The path of the URL at which the files start, with a slash at each end. */
    private final String prefix;

    Site(String publicPath) {
        Matcher origin = ORIGIN.matcher(publicPath);
        boolean isWhole = origin.lookingAt();
        host = isWhole ? origin.group(1) : "";
        prefix = normal("/" + Urls.decode(publicPath.substring(isWhole ? origin.end() : 0)) + "/");
    }

    void add(Asset asset) {
        Asset twin = byPath.put(asset.path, asset);
        if (twin == null) return;
        throw new KpipeException(
                "both " + twin.origin() + " and " + asset.origin() + " have the relative path " + asset.path,
                "give src a base that keeps them apart");
    }

    Collection<Asset> assets() {
        return byPath.values();
    }

    @Nullable
    Asset get(String path) {
        return byPath.get(path);
    }

    /** The path of the URL at which the files start. */
    String root() {
        return prefix;
    }

    /** Returns the path of the URL of the folder in which a file lies. */
    String folderOf(Asset asset) {
        return prefix + asset.path.substring(0, asset.path.length() - asset.name.length());
    }

    /** Returns the folder at which URLs start in a page that lies in a folder and has this {@code <base>}. */
    String rebase(String folder, String href) {
        Matcher origin = ORIGIN.matcher(href);
        String path = Urls.decode(origin.lookingAt() ? "/" + href.substring(origin.end()) : href);
        String whole = (path.startsWith("/") ? path : folder + path).replaceFirst("/\\.\\.?$", "$0/");
        return normal(whole.substring(0, whole.lastIndexOf('/') + 1));
    }

    /** Returns the file to which a URL leads from a folder, or null. The URL has no query and no fragment. */
    @Nullable
    Asset find(String folder, String url) {
        String path = url;
        if (url.startsWith("//") || Urls.hasScheme(url)) {
            Matcher origin = ORIGIN.matcher(url);
            if (host.isEmpty() || !origin.lookingAt() || !origin.group(1).equalsIgnoreCase(host)) return null;
            path = url.substring(origin.end());
        }
        if (path.indexOf('%') >= 0) path = Urls.decode(path);
        path = normal(path.startsWith("/") ? path : folder + path);
        return path.startsWith(prefix) ? byPath.get(path.substring(prefix.length())) : null;
    }

    /** Whether a URL is known to lead to another site, which can be told only if the public path names a host. */
    boolean isForeign(String url) {
        Matcher origin = ORIGIN.matcher(url);
        return !host.isEmpty() && origin.lookingAt() && !origin.group(1).equalsIgnoreCase(host);
    }

    /** Removes the dot segments of a path that starts with a slash. As in a browser, none leads above the top. */
    private static String normal(String path) {
        if (!path.contains("/.") && !path.contains("//")) return path;
        Deque<String> names = new ArrayDeque<>();
        for (String name : path.split("/", -1)) {
            if (name.equals("..")) names.pollLast();
            else if (!name.isEmpty() && !name.equals(".")) names.add(name);
        }
        return "/" + String.join("/", names) + (path.endsWith("/") && !names.isEmpty() ? "/" : "");
    }
}
