package kpipe.web.rev;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.syntax.CssTokens;
import kpipe.web.rev.References.Start;
import org.unbescape.css.CssEscape;

/** Finds the URLs of a stylesheet. */
final class SheetReferences {
    private static final Pattern TAKES_URL = Pattern.compile("(url|src|image|(-\\w+-)?image-set)\\(");
    private static final Pattern BARE_URL = Pattern.compile("(?i)url\\(([^\"'()\\n]{1,2048}+)\\)");

    private SheetReferences() {}

    static void search(Fragment sheet, References found) {
        CssTokens tokens = new CssTokens(sheet.text);
        // For each open parenthesis, whether a string directly inside it is a URL.
        Deque<Boolean> open = new ArrayDeque<>();
        for (boolean afterImport = false; tokens.nextCode(); afterImport = tokens.is("@import")) {
            CssTokens.Kind kind = tokens.kind();
            boolean isUrl = kind == CssTokens.Kind.URL
                    || (kind == CssTokens.Kind.STRING && (afterImport || Boolean.TRUE.equals(open.peek())));
            if (isUrl) {
                Fragment url = sheet.part(tokens.valueStart(), tokens.valueEnd(), CssEscape::unescapeCss);
                if (found.add(url, Start.FILE) == null && afterImport) found.moduleNames.put(url.text, url.offsetOf(0));
            } else if (kind == CssTokens.Kind.FUNCTION) {
                open.push(TAKES_URL
                        .matcher(tokens.text().toLowerCase(Locale.ROOT))
                        .matches());
            } else if (tokens.is("(")) {
                open.push(false);
            } else if (tokens.is(")")) {
                open.poll();
            }
        }
    }

    /** Finds each {@code url()} without quotes in a text that need not be a sheet. */
    static void searchUrls(Fragment text, References found) {
        for (Matcher match = BARE_URL.matcher(text.text); match.find(); )
            found.add(text.part(match.start(1), match.end(1)), Start.FILE_OR_ROOT);
    }
}
