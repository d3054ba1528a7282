package kpipe.step;

import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.syntax.CssTokens;
import kpipe.syntax.Language;
import kpipe.syntax.MapComment;
import kpipe.syntax.ScriptEnd;
import kpipe.syntax.SheetPrologue;

/** The step behind {@code header} and {@code footer}. A script or a sheet stays valid. */
record Surround(String header, String footer) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.isText()) return file;
        TextChanges changes = new TextChanges(file);
        String text = changes.text();
        Language language = Language.ofFile(file.getName());
        if (!header.isEmpty()) {
            int start = language == Language.SHEET ? placeInSheet(text) : afterFirstLine(text);
            boolean endsShebang = start == text.length() && text.startsWith("#!") && !text.endsWith("\n");
            String glue = language == Language.SCRIPT ? between(header, text.substring(start)) : "";
            changes.replace(start, start, (endsShebang ? "\n" : "") + header + glue);
        }
        // The header moves every line, so the map that a comment names is no longer true.
        if (!header.isEmpty() && language != Language.OTHER)
            for (MapComment comment : MapComment.all(text)) changes.replace(comment.start(), comment.end(), "");
        String glue = language == Language.SCRIPT && !footer.isEmpty() ? between(text, footer) : "";
        return changes.replace(text.length(), text.length(), glue + footer).apply();
    }

    /** A shebang and an XML declaration work only at the very start. */
    private int afterFirstLine(String text) {
        if (text.startsWith("#!")) return text.indexOf('\n') < 0 ? text.length() : text.indexOf('\n') + 1;
        boolean isDeclared = text.startsWith("<?xml ")
                && text.contains("?>")
                && header.stripLeading().startsWith("<!");
        return isDeclared ? SheetPrologue.afterLineEnd(text, text.indexOf("?>") + 2) : 0;
    }

    /** The header goes below {@code @charset}, and below the imports too if it has a rule that would void them. */
    private int placeInSheet(String text) {
        if (header.startsWith("@charset")) return 0;
        SheetPrologue.Statement lastImport = SheetPrologue.of(text).last(SheetPrologue.Kind.IMPORT);
        if (lastImport != null && lastImport.closed() && endsWithRule(header))
            return SheetPrologue.afterLineEnd(text, lastImport.end());
        return SheetPrologue.afterCharset(text);
    }

    private static boolean endsWithRule(String sheet) {
        CssTokens tokens = new CssTokens(sheet);
        boolean closesBlock = false;
        while (tokens.nextCode()) closesBlock = tokens.is("}");
        return closesBlock;
    }

    private static String between(String first, String second) {
        ScriptEnd end = new ScriptEnd();
        return end.before(first) + end.before(second);
    }
}
