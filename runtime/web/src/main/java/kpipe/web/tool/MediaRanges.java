package kpipe.web.tool;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.syntax.CssTokens;
import org.jspecify.annotations.Nullable;

/** Turns a media query such as {@code (width >= 40em)} into {@code (min-width: 40em)}, which the pinned esbuild cannot. */
final class MediaRanges {
    /** The first versions that have the range syntax. */
    private static final Map<String, Double> SUPPORTED_FROM = Map.of(
            "chrome", 104.0, "edge", 104.0, "firefox", 102.0, "safari", 16.4, "ios", 16.4, "opera", 91.0, "ie", 99.0);

    private static final Pattern BROWSER = Pattern.compile("([a-z]+)(\\d+(?:\\.\\d)?)");
    private static final Pattern COMPARISON = Pattern.compile("[<>]=?|=");
    private static final Pattern FEATURE = Pattern.compile("(?i)-?[a-z][a-z-]*");
    private static final Pattern DIMENSION = Pattern.compile("(?i)([-+]?\\d*\\.?\\d+)([a-z]*)");

    private MediaRanges() {}

    /** Takes a sheet that esbuild has compiled, and lowers its ranges if its target needs that. */
    static PipeFile lower(PipeFile sheet, Context context) {
        String target = sheet.getAttributes().get(Esbuild.TARGET);
        if (target == null || !lacksRanges(target)) return sheet;
        TextChanges changes = new TextChanges(sheet);
        String text = changes.text();
        CssTokens tokens = new CssTokens(text);
        while (tokens.nextCode()) {
            if (!tokens.is("@media") && !tokens.is("@import") && !tokens.is("@custom-media")) continue;
            int start = tokens.end();
            List<int[]> ranges = rangesOfPrelude(tokens);
            boolean isPlain = !text.substring(start, tokens.start()).matches("(?is).*(\\bor\\b|\\bnot\\s*\\().*");
            for (int[] range : ranges) {
                List<String> conditions = conditionsOf(text.substring(range[0] + 1, range[1] - 1));
                String joined = conditions == null ? null : String.join(" and ", conditions);
                if (conditions != null && joined != null)
                    changes.replace(
                            range[0], range[1], isPlain || conditions.size() == 1 ? joined : "(" + joined + ")");
                else
                    context.warn(sheet.getOriginPath() + ": the media query " + text.substring(range[0], range[1])
                            + " cannot be lowered, and some of " + target + " will ignore it; write it with <= or >=");
            }
        }
        return changes.apply();
    }

    private static boolean lacksRanges(String target) {
        for (Matcher each = BROWSER.matcher(target); each.find(); )
            if (Double.parseDouble(each.group(2)) < SUPPORTED_FROM.getOrDefault(each.group(1), 0.0)) return true;
        return false;
    }

    /** Reads to the end of the prelude, and returns the start and end of each parenthesis that holds a comparison. */
    private static List<int[]> rangesOfPrelude(CssTokens tokens) {
        List<int[]> ranges = new ArrayList<>();
        List<Integer> open = new ArrayList<>();
        int comparedAt = -1;
        while (tokens.nextCode() && !tokens.is("{") && !tokens.is(";")) {
            if (tokens.is("(") || tokens.is("and(") || tokens.is("or(") || tokens.is("not("))
                open.add(tokens.end() - 1);
            else if (tokens.kind() == CssTokens.Kind.FUNCTION) open.add(-1);
            else if (tokens.is("<") || tokens.is(">") || tokens.is("=")) comparedAt = open.size();
            else if (tokens.is(")") && !open.isEmpty()) {
                boolean compares = comparedAt == open.size();
                int start = open.remove(open.size() - 1);
                if (compares && start >= 0) ranges.add(new int[] {start, tokens.end()});
                if (compares) comparedAt = -1;
            }
        }
        return ranges;
    }

    /** Returns null if the range has no older spelling. */
    private static @Nullable List<String> conditionsOf(String range) {
        String[] terms = COMPARISON.split(range, -1);
        List<String> signs =
                COMPARISON.matcher(range).results().map(match -> match.group()).toList();
        List<String> conditions = new ArrayList<>();
        for (int i = 0; i < signs.size(); i++) {
            boolean nameIsLeft = FEATURE.matcher(terms[i].strip()).matches();
            String name = terms[nameIsLeft ? i : i + 1].strip();
            String value = terms[nameIsLeft ? i + 1 : i].strip();
            String sign = signs.get(i);
            boolean isLeast = sign.startsWith(">") == nameIsLeft;
            if (!sign.endsWith("=")) value = nextTo(value, name, isLeast);
            if (value == null || !FEATURE.matcher(name).matches()) return null;
            String bound = sign.equals("=") ? "" : isLeast ? "min-" : "max-";
            conditions.add("(" + name.replaceFirst("^(-\\w+-)?", "$1" + bound) + ": " + value + ")");
        }
        return conditions;
    }

    /** The old syntax includes its bound, so a strict one moves by the least that all browsers can tell apart. */
    private static @Nullable String nextTo(String value, String feature, boolean upward) {
        Matcher parts = DIMENSION.matcher(value);
        if (!parts.matches()) return null;
        boolean counts = feature.matches("(?i)color(-index)?|monochrome");
        boolean isLength = feature.matches("(?i).*(width|height)");
        String unit = parts.group(2).isEmpty() && isLength ? "px" : parts.group(2);
        BigDecimal step = new BigDecimal(counts ? "1" : unit.equalsIgnoreCase("px") ? "0.02" : "0.001");
        return new BigDecimal(parts.group(1)).add(upward ? step : step.negate()).toPlainString() + unit;
    }
}
