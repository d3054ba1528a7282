package kpipe.web.rev;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.codec.Urls;
import org.unbescape.css.CssEscape;
import org.unbescape.html.HtmlEscape;
import org.unbescape.javascript.JavaScriptEscape;

/** Finds the places in a text that may name another file. Whether one does is for the caller to say. */
final class References {
    /** Where a URL is written, without its query and fragment, and what it says once its escapes are undone. */
    record Reference(int start, int end, String url, boolean inScript) {}

    private static final Pattern CSS = Pattern.compile(
            "(?i)(?:url\\(\\s*+|@import\\s*+)(?:\"([^\"\\n]{1,2048}+)\"|'([^'\\n]{1,2048}+)'|&quot;([^&\\n]{1,2048}+)|(?<=[(\\s])(?!url\\()((?:\\\\\\p{XDigit}{1,6}+ ?+|\\\\.|[^\\s'\"()\\\\]){1,2048}+)\\s*+\\))"
                    + "|[\"']([^\"'\\n]{1,2048}+)[\"']\\s*+(?:[\\d.]++(?:x|dppx)|type\\()");

    /** Looks ahead, so that a quote in a comment cannot put it out of step. */
    private static final Pattern STRING =
            Pattern.compile("[\"'`](?=((?:[^\"'`\\n\\\\]|\\\\[^\"'`\\n]){1,2048}+)\\\\?[\"'`])");

    private static final Pattern MARKUP = Pattern.compile("(?is)<!--.*?(?:-->|\\z)|<([a-z][\\w:-]*+)");
    private static final Pattern ATTRIBUTE =
            Pattern.compile("\\G[\\s/]*+([^\\s=>/]++)(?:\\s*+=\\s*+(?:\"([^\"]*+)\"|'([^']*+)'|([^\\s>]++)))?");
    private static final Pattern URL_ATTRIBUTE =
            Pattern.compile("src|(xlink:)?href|poster|data|data-.*|content|background|manifest");
    private static final Pattern CANDIDATE = Pattern.compile("\\G[\\s,]*+(\\S{0,2048}[^\\s,])(?:,++|[^,]*+)");

    private final String text;
    private final Map<Integer, Reference> found = new TreeMap<>();

    /** The page's {@code <base>}, up to its last slash. */
    private String base = "";

    private References(String text) {
        this.text = text;
    }

    static boolean canHoldAny(String extension) {
        return extension.matches("css|html?|svg|xml|[mc]?js|json|webmanifest");
    }

    /** In the order of the text. */
    static Collection<Reference> in(String text, String extension) {
        References references = new References(text);
        if (extension.equals("css")) references.scan(CSS, 0, text.length(), CssEscape::unescapeCss);
        else if (extension.matches("html?|svg|xml")) references.scanMarkup();
        else references.scan(STRING, 0, text.length(), JavaScriptEscape::unescapeJavaScript);
        return references.found.values();
    }

    private void scanMarkup() {
        Matcher tag = MARKUP.matcher(text);
        Matcher attribute = ATTRIBUTE.matcher(text);
        for (int at = 0; tag.find(at); ) {
            at = tag.end();
            if (tag.group(1) == null) continue;
            String name = tag.group(1).toLowerCase(Locale.ROOT);
            for (attribute.region(at, text.length()); attribute.find(); at = attribute.end())
                scanAttribute(attribute, name);
            if (!name.equals("script") && !name.equals("style")) continue;
            Matcher close = Pattern.compile("(?i)</" + name).matcher(text);
            int end = close.find(at) ? close.start() : text.length();
            if (name.equals("style")) scan(CSS, at, end, CssEscape::unescapeCss);
            else scan(STRING, at, end, JavaScriptEscape::unescapeJavaScript);
            at = end;
        }
    }

    private void scanAttribute(Matcher attribute, String tag) {
        String name = attribute.group(1).toLowerCase(Locale.ROOT);
        for (int group = 2; group <= attribute.groupCount(); group++) {
            int start = attribute.start(group);
            int end = attribute.end(group);
            if (start < 0) continue;
            if (tag.equals("base") && name.equals("href"))
                base = attribute.group(group).replaceAll("^(\\w+:)?//[^/]*|[^/]*$", "");
            else if (name.equals("style"))
                scan(CSS, start, end, url -> CssEscape.unescapeCss(HtmlEscape.unescapeHtml(url)));
            else if (name.endsWith("srcset")) scan(CANDIDATE, start, end, HtmlEscape::unescapeHtml);
            else if (URL_ATTRIBUTE.matcher(name).matches()) add(start, end, HtmlEscape::unescapeHtml, false);
        }
    }

    private void scan(Pattern pattern, int from, int to, UnaryOperator<String> unescape) {
        for (Matcher match = pattern.matcher(text).region(from, to); match.find(); ) {
            for (int group = 1; group <= match.groupCount(); group++) {
                if (match.start(group) >= 0)
                    add(match.start(group), match.end(group), unescape, pattern.equals(STRING));
            }
        }
    }

    private void add(int start, int limit, UnaryOperator<String> unescape, boolean inScript) {
        int end = start;
        while (end < limit && text.charAt(end) != '?' && (text.charAt(end) != '#' || text.startsWith("&#", end - 1)))
            end++;
        if (text.substring(start, end).indexOf('.') < 0) return;
        String url = unescape.apply(text.substring(start, end));
        found.put(
                start,
                new Reference(start, end, url.startsWith("/") || Urls.hasScheme(url) ? url : base + url, inScript));
    }
}
