package kpipe.cli;

import java.util.function.UnaryOperator;
import kpipe.host.source.Diagnostic;

/** Lays out an error or a warning, with its script line, a caret and its help. */
final class DiagnosticText {
    private static final int WIDEST_LINE = 200;

    private DiagnosticText() {}

    static String render(Diagnostic diagnostic, Style style) {
        UnaryOperator<String> accent = diagnostic.isError() ? style::error : style::warning;
        StringBuilder text = new StringBuilder(accent.apply(diagnostic.isError() ? "error:" : "warning:"));
        text.append(' ').append(diagnostic.message());
        Diagnostic.Place place = diagnostic.place();
        if (place != null) {
            String number = String.valueOf(place.line());
            String gutter = " ".repeat(number.length());
            String line = place.lineText();
            int column = Math.min(place.column() - 1, line.length());
            int from = Math.max(0, column - WIDEST_LINE / 2);
            text.append('\n').append(gutter).append(style.faint("--> ")).append(place.path());
            text.append(':').append(number).append(column < 0 ? "" : ":" + place.column());
            text.append('\n').append(style.faint(gutter + " |"));
            text.append('\n')
                    .append(style.faint(number + " | "))
                    .append(line, from, Math.min(line.length(), from + WIDEST_LINE));
            text.append('\n').append(style.faint(gutter + " |"));
            if (column >= 0) {
                int width = Math.max(1, Math.min(place.width(), Math.min(line.length() - column, WIDEST_LINE / 2)));
                text.append(' ')
                        .append(line.substring(from, column).replaceAll("[^\t]", " "))
                        .append(accent.apply("^".repeat(width)));
            }
        }
        String help = diagnostic.help();
        if (help != null) text.append("\nhelp: ").append(help.replace("\n", "\n      "));
        return text.toString();
    }
}
