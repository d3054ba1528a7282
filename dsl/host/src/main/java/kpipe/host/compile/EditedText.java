package kpipe.host.compile;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A script's text with changes that add no line, and the way back from a changed offset to the written one. */
final class EditedText {
    private record Edit(int start, int end, String text) {}

    private final String original;
    private final List<Edit> edits = new ArrayList<>();

    EditedText(String original) {
        this.original = original;
    }

    /** Replaces a stretch that overlaps no other change. Its line ends are kept, so that no line moves. */
    void replace(int start, int end, String text) {
        edits.add(new Edit(start, end, text + original.substring(start, end).replaceAll("[^\n]", "")));
        edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
    }

    String text() {
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (Edit edit : edits) {
            text.append(original, copied, edit.start()).append(edit.text());
            copied = edit.end();
        }
        return text.append(original, copied, original.length()).toString();
    }

    /** Returns the written offset for one of {@link #text}. Inside a change, it is where the change starts. */
    int originalOffset(int offset) {
        int added = 0;
        for (Edit edit : edits) {
            if (offset < edit.start() + added + edit.text().length()) return Math.min(offset - added, edit.start());
            added += edit.text().length() - (edit.end() - edit.start());
        }
        return Math.min(offset - added, original.length());
    }
}
