package kpipe.web.tool;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import kpipe.syntax.ScriptTokens;
import org.jspecify.annotations.Nullable;

/** The syntax that esbuild's minifier brings in to save bytes. A text that does without it may run where it cannot. */
final class NewerSyntax {
    private static final String SHORTHAND = "object-extensions";
    private static final String CODE_POINTS = "unicode-escapes";
    private static final List<String> IN_SCRIPTS = List.of(
            "nullish-coalescing",
            "optional-chain",
            "logical-assignment",
            "optional-catch-binding",
            "template-literal",
            "arrow",
            SHORTHAND,
            CODE_POINTS);

    private static final Pattern HEX_WITH_ALPHA = Pattern.compile("[:\\s,(]#(\\p{XDigit}{4}){1,2}\\b");
    private static final Pattern INSET = Pattern.compile("[{;\\s]inset\\s*:");

    private static final Pattern BROWSER = Pattern.compile("(?i)chrome|edge|firefox|ie|ios|opera|safari");

    private NewerSyntax() {}

    /** Whether a target says anything about CSS, which one such as {@code es2017} does not. */
    static boolean namesBrowser(@Nullable String target) {
        return target != null && BROWSER.matcher(target).find();
    }

    /** Returns the flags that forbid each feature which the script does not use. */
    static List<String> forbidInScript(String script) {
        Set<String> used = new HashSet<>();
        ScriptTokens tokens = new ScriptTokens(script);
        for (boolean afterCatch = false; tokens.nextCode(); afterCatch = tokens.is("catch")) {
            if (tokens.kind() == ScriptTokens.Kind.TEMPLATE) used.addAll(List.of("template-literal", SHORTHAND));
            else if (tokens.is("=>")) used.addAll(List.of("arrow", SHORTHAND));
            else if (tokens.is("??")) used.add("nullish-coalescing");
            else if (tokens.is("?.")) used.add("optional-chain");
            else if (tokens.is("??=") || tokens.is("||=") || tokens.is("&&=")) used.add("logical-assignment");
            else if (tokens.is("{") && afterCatch) used.add("optional-catch-binding");
            else if (tokens.startsStatement() && (tokens.is("import") || tokens.is("export"))) used.add(SHORTHAND);
        }
        if (script.contains("\\u{")) used.add(CODE_POINTS);
        List<String> flags = new ArrayList<>();
        for (String feature : IN_SCRIPTS) if (!used.contains(feature)) flags.add(forbid(feature));
        return flags;
    }

    /** Tokens do not show methods and computed keys. If a script has them, esbuild fails, and is asked again with these. */
    static List<String> lowerable(List<String> flags) {
        List<String> rest = new ArrayList<>(flags);
        rest.removeAll(List.of(forbid(SHORTHAND), forbid(CODE_POINTS)));
        return rest;
    }

    /** Returns the same for a sheet. A gradient's stop with two positions is always spelled out, which looks the same. */
    static List<String> forbidInSheet(String sheet) {
        String text = sheet.toLowerCase(Locale.ROOT);
        List<String> flags = new ArrayList<>(List.of(forbid("gradient-double-position")));
        if (!HEX_WITH_ALPHA.matcher(text).find()) flags.add(forbid("hex-rgba"));
        if (!INSET.matcher(text).find()) flags.add(forbid("inset-property"));
        return flags;
    }

    private static String forbid(String feature) {
        return "--supported:" + feature + "=false";
    }
}
