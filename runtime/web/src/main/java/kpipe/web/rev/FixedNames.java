package kpipe.web.rev;

import java.util.regex.Pattern;

/** The files that something outside the site asks for by name, and which therefore keep their names. */
final class FixedNames {
    private static final Pattern NAMES = Pattern.compile(
            "(robots|humans|ads|app-ads|security|llms|llms-full)\\.txt"
                    + "|favicon\\.ico|apple-touch-icon[\\w-]*\\.png"
                    + "|(.*[-_])?sitemap[\\w-]*\\.(xml|txt|xml\\.gz)"
                    + "|(browserconfig|crossdomain|opensearch|bingsiteauth|feed|rss|atom|index)\\.xml|feed\\.json"
                    + "|.*\\.(rss|atom)|web\\.config"
                    + "|(sw|service[-_]?worker|ngsw-worker|firebase-messaging-sw|onesignalsdkworker)\\.m?js",
            Pattern.CASE_INSENSITIVE);

    private FixedNames() {}

    /** Files such as {@code CNAME} have no extension, and {@code .well-known} is a hidden folder. */
    static boolean include(Asset asset) {
        return asset.extension.isEmpty()
                || asset.path.startsWith(".")
                || asset.path.contains("/.")
                || Format.of(asset).isPage()
                || NAMES.matcher(asset.name).matches();
    }
}
