package kpipe.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.file.TextChanges;
import kpipe.file.TextJoin;
import kpipe.flow.Context;
import kpipe.syntax.CssTokens;
import kpipe.syntax.SheetPrologue;
import kpipe.syntax.SheetPrologue.Kind;
import kpipe.syntax.SheetPrologue.Statement;

/** Joins stylesheets. It moves {@code @charset}, {@code @import} and their kin to the top, if browsers would ignore them. */
final class SheetJoin {
    /** A statement that may have to move, and the index of its sheet. */
    private record Found(int sheet, Statement statement) {
        Kind kind() {
            return statement.kind();
        }
    }

    private final List<PipeFile> sheets;
    private final List<Found> statements = new ArrayList<>();
    private boolean isMisplaced;

    private SheetJoin(List<PipeFile> sheets) {
        this.sheets = sheets;
    }

    static void join(List<PipeFile> sheets, String separator, TextJoin out, Context context) throws IOException {
        SheetJoin join = new SheetJoin(sheets);
        join.findStatements(separator);
        join.write(separator, out, context);
    }

    private void findStatements(String separator) {
        boolean separatorHasRule = SheetPrologue.of(separator).end() < separator.length();
        boolean afterRule = false;
        boolean afterImport = false;
        for (int i = 0; i < sheets.size(); i++) {
            String text = sheet(i).text();
            SheetPrologue prologue = SheetPrologue.of(text);
            Statement lastImport = prologue.last(Kind.IMPORT);
            for (Statement statement : prologue.statements()) {
                Kind kind = statement.kind();
                // The order of layers may be set anywhere, but what was set before an import must stay before it.
                if (kind != Kind.LAYER || (lastImport != null && statement.start() < lastImport.start()))
                    statements.add(new Found(i, statement));
                isMisplaced |= !statement.closed() || (afterRule && (kind == Kind.IMPORT || kind == Kind.NAMESPACE));
                afterRule |= kind == Kind.NAMESPACE || (kind == Kind.LAYER && afterImport);
                afterImport |= kind == Kind.IMPORT;
            }
            afterRule |= prologue.end() < text.length() || separatorHasRule;
        }
    }

    private void write(String separator, TextJoin out, Context context) throws IOException {
        String first = sheet(0).text();
        int afterCharset = SheetPrologue.afterCharset(first);
        List<Found> moved = new ArrayList<>();
        List<Found> charsets = new ArrayList<>();
        for (Found found : statements) {
            if (found.kind() != Kind.CHARSET && isMisplaced) moved.add(found);
            else if (found.kind() == Kind.CHARSET && found.sheet() > 0) charsets.add(found);
        }
        int top = moved.isEmpty() ? 0 : startOfCode(first, afterCharset);
        if (afterCharset == 0 && !charsets.isEmpty() && isUtf8(sheet(0))) {
            out.append(part(0, 0, 0));
            out.append("@charset \"UTF-8\";\n");
        }
        if (!moved.isEmpty()) out.append(part(0, 0, top));
        warnOfLayers(moved, context);
        moved.sort(Comparator.comparing(Found::kind));
        for (Found found : moved) {
            out.append(part(
                    found.sheet(), found.statement().start(), found.statement().end()));
            out.append(found.statement().closed() ? "\n" : ";\n");
        }
        moved.addAll(charsets);
        moved.sort(Comparator.comparingInt(Found::sheet)
                .thenComparingInt(found -> found.statement().start()));
        for (int i = 0, next = 0; i < sheets.size(); i++) {
            TextChanges rest = new TextChanges(sheet(i));
            if (i == 0 && top > 0) rest.replace(0, top, "");
            for (; next < moved.size() && moved.get(next).sheet() == i; next++) {
                Statement gone = moved.get(next).statement();
                rest.replace(gone.start(), SheetPrologue.afterLineEnd(rest.text(), gone.end()), "");
            }
            if (i > 0) out.append(separator);
            out.append(rest.apply());
        }
    }

    /** A layer statement cannot stand between two imports, so it goes before both. */
    private void warnOfLayers(List<Found> moved, Context context) {
        boolean afterImport = false;
        for (Found found : moved) {
            if (found.kind() == Kind.LAYER && afterImport) {
                context.warn("the @layer statement of " + sheet(found.sheet()).getOriginPath()
                        + " was moved before the imports of earlier sheets, which may change the order of layers;"
                        + " name all layers at the top of the first sheet");
            }
            afterImport |= found.kind() == Kind.IMPORT;
        }
    }

    private PipeFile part(int sheet, int start, int end) {
        TextChanges changes = new TextChanges(sheet(sheet));
        return changes.replace(0, start, "")
                .replace(end, changes.text().length(), "")
                .apply();
    }

    private PipeFile sheet(int index) {
        return SpillBuffer.take(sheets.get(index));
    }

    /** The opening comments stay first, since a licence or a theme's name may be among them. */
    private static int startOfCode(String text, int from) {
        CssTokens tokens = new CssTokens(text);
        while (tokens.nextCode()) if (tokens.start() >= from) break;
        return tokens.start();
    }

    private static boolean isUtf8(PipeFile file) {
        return file.getCharset() == null || file.getCharset().equals(UTF_8);
    }
}
