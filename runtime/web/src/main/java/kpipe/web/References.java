package kpipe.web;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the places in a text that may name another file. Whether one does is for the caller to say. */
final class References {
    /** A path as it is written, without its query and fragment. */
    record Reference(int start, int end, boolean inScript) {}

    private static final Pattern CSS = Pattern.compile(
            "(?i)(?:url\\(\\s*+|@import\\s*+)(?:\"([^\"\\n]{1,2048}+)\"|'([^'\\n]{1,2048}+)'|&quot;([^&\\n]{1,2048}+)|(?<=[(\\s])(?!url\\()([^\\s'\"()]{1,2048}+)\\s*+\\))"
                    + "|[\"']([^\"'\\n]{1,2048}+)[\"']\\s*+(?:[\\d.]++(?:x|dppx)|type\\()");

    /** Looks ahead, so that a quote in a comment cannot put it out of step. */
    private static final Pattern STRING = Pattern.compile("[\"'`](?=([^\"'`\\n\\\\]{1,2048}+)\\\\?[\"'`])");

    private static final Pattern MARKUP = Pattern.compile("(?is)<!--.*?(?:-->|\\z)|<([a-z][\\w:-]*+)");
    private static final Pattern ATTRIBUTE =
            Pattern.compile("\\G[\\s/]*+([^\\s=>/]++)(?:\\s*+=\\s*+(?:\"([^\"]*+)\"|'([^']*+)'|([^\\s>]++)))?");
    private static final Pattern URL_ATTRIBUTE =
            Pattern.compile("src|(xlink:)?href|poster|data|data-.*|content|background|manifest");
    private static final Pattern CANDIDATE = Pattern.compile("(?:^|,)\\s*+([^\\s,]++)");

    private final String text;
    private final Map<Integer, Reference> found = new TreeMap<>();

    private References(String text) {
        this.text = text;
    }

    static boolean canHoldAny(String extension) {
        return extension.matches("css|html?|svg|[mc]?js|json|webmanifest");
    }

    /** In the order of the text. */
    static Collection<Reference> in(String text, String extension) {
        References references = new References(text);
        if (extension.equals("css")) references.scan(CSS, 0, text.length(), false);
        else if (extension.matches("html?|svg")) references.scanMarkup();
        else references.scan(STRING, 0, text.length(), true);
        return references.found.values();
    }

    private void scanMarkup() {
        Matcher tag = MARKUP.matcher(text);
        Matcher attribute = ATTRIBUTE.matcher(text);
        for (int at = 0; tag.find(at); ) {
            at = tag.end();
            if (tag.group(1) == null) continue;
            for (attribute.region(at, text.length()); attribute.find(); at = attribute.end()) scanAttribute(attribute);
            String name = tag.group(1).toLowerCase(Locale.ROOT);
            if (!name.equals("script") && !name.equals("style")) continue;
            Matcher close = Pattern.compile("(?i)</" + name).matcher(text);
            int end = close.find(at) ? close.start() : text.length();
            scan(name.equals("style") ? CSS : STRING, at, end, name.equals("script"));
            at = end;
        }
    }

    private void scanAttribute(Matcher attribute) {
        String name = attribute.group(1).toLowerCase(Locale.ROOT);
        for (int group = 2; group <= attribute.groupCount(); group++) {
            int start = attribute.start(group);
            if (start < 0) continue;
            if (name.equals("style")) scan(CSS, start, attribute.end(group), false);
            else if (name.endsWith("srcset")) scan(CANDIDATE, start, attribute.end(group), false);
            else if (URL_ATTRIBUTE.matcher(name).matches()) add(start, attribute.end(group), false);
        }
    }

    private void scan(Pattern pattern, int from, int to, boolean inScript) {
        for (Matcher match = pattern.matcher(text).region(from, to); match.find(); ) {
            for (int group = 1; group <= match.groupCount(); group++)
                if (match.start(group) >= 0) add(match.start(group), match.end(group), inScript);
        }
    }

    private void add(int start, int limit, boolean inScript) {
        int end = start;
        while (end < limit && "?#".indexOf(text.charAt(end)) < 0) end++;
        if (end > start) found.put(start, new Reference(start, end, inScript));
    }
}
