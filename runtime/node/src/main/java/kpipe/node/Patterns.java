package kpipe.node;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Json;

/** Spells a regular expression as JavaScript does, and refuses one that would mean something else there. */
final class Patterns {
    private static final Pattern LEADING_FLAGS = Pattern.compile("\\(\\?[imsu]+\\)");
    private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\Q(.*?)(?:\\\\E|\\z)|\\\\x\\{|\\\\.");
    private static final Pattern INTERSECTION = Pattern.compile("\\[[^\\]]*&&");
    private static final String ONLY_IN_JAVA = "AZzGRXhHVNae";
    private static final int KNOWN_FLAGS =
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE | Pattern.MULTILINE | Pattern.DOTALL | Pattern.LITERAL;

    private Patterns() {}

    static Map<String, Object> encode(Pattern pattern) {
        int bits = pattern.flags();
        if ((bits & ~KNOWN_FLAGS) != 0) throw refusal(pattern, "its options");
        String text = (bits & Pattern.LITERAL) != 0 ? Pattern.quote(pattern.pattern()) : pattern.pattern();
        if (INTERSECTION.matcher(ESCAPE.matcher(text).replaceAll("")).find()) throw refusal(pattern, "&& in a class");
        // Java counts these among the pattern's flags.
        Matcher leading = LEADING_FLAGS.matcher(text);
        if (leading.lookingAt()) text = text.substring(leading.end());
        StringBuilder source = new StringBuilder();
        boolean hasProperties = false;
        Matcher escape = ESCAPE.matcher(text);
        while (escape.find()) {
            String found = escape.group();
            String quoted = escape.group(1);
            if (ONLY_IN_JAVA.indexOf(found.charAt(1)) >= 0 || found.equals("\\x{")) throw refusal(pattern, found);
            hasProperties |= found.equalsIgnoreCase("\\p");
            String spelled = quoted == null ? found : quoted.replaceAll("[\\\\^$.*+?()\\[\\]{}|/]", "\\\\$0");
            escape.appendReplacement(source, Matcher.quoteReplacement(spelled));
        }
        String flags = ((bits & Pattern.CASE_INSENSITIVE) != 0 ? "i" : "")
                + ((bits & Pattern.MULTILINE) != 0 ? "m" : "")
                + ((bits & Pattern.DOTALL) != 0 ? "s" : "")
                + (hasProperties ? "u" : "");
        return Json.object("regex", escape.appendTail(source).toString(), "flags", flags);
    }

    private static KpipeException refusal(Pattern pattern, String part) {
        return new KpipeException(
                "the regular expression " + pattern + " cannot be passed to Node, since JavaScript lacks " + part,
                "write it as javascript(\"/.../\")");
    }
}
