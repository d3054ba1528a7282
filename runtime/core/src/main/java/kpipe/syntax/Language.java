package kpipe.syntax;

import java.util.Locale;
import kpipe.Internal;

/** What a file is written in, as far as its name tells. */
@Internal
public enum Language {
    SCRIPT,
    SHEET,
    OTHER;

    public static Language ofFile(String name) {
        return switch (name.substring(Math.max(0, name.lastIndexOf('.'))).toLowerCase(Locale.ROOT)) {
            case ".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx" -> SCRIPT;
            case ".css" -> SHEET;
            default -> OTHER;
        };
    }
}
