package kpipe.sourcemap;

import kpipe.KpipeException;

/** The {@code mappings} text of a source map: differences between rows, as base-64 numbers of variable length. */
final class Mappings {
    private static final String DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private static final int MORE = 32;

    private Mappings() {}

    static String write(Segments rows) {
        StringBuilder text = new StringBuilder();
        int[] last = new int[Segments.NAME + 1];
        for (int row = 0; row < rows.size(); row++) {
            int line = rows.get(row, Segments.LINE);
            if (line > last[Segments.LINE]) {
                text.append(";".repeat(line - last[Segments.LINE]));
                last[Segments.LINE] = line;
                last[Segments.COLUMN] = 0;
            } else if (row > 0) {
                text.append(',');
            }
            for (int field = Segments.COLUMN; field <= Segments.NAME && rows.get(row, field) >= 0; field++) {
                number(rows.get(row, field) - last[field], text);
                last[field] = rows.get(row, field);
            }
        }
        return text.toString();
    }

    static Segments read(String text, int sourceCount, int nameCount) {
        Segments rows = new Segments();
        int[] now = new int[Segments.NAME + 1];
        int field = Segments.COLUMN;
        long bits = 0;
        int shift = 0;
        for (int i = 0; i <= text.length(); i++) {
            char c = i < text.length() ? text.charAt(i) : ';';
            if (c == ',' || c == ';') {
                boolean mapped = field > Segments.SOURCE_COLUMN;
                boolean named = field > Segments.NAME;
                if (shift > 0 || (field > Segments.SOURCE && !mapped)) throw damaged(i);
                if ((mapped && now[Segments.SOURCE] >= sourceCount) || (named && now[Segments.NAME] >= nameCount))
                    throw damaged(i);
                if (field > Segments.COLUMN) {
                    rows.add(
                            now[Segments.LINE],
                            now[Segments.COLUMN],
                            mapped ? now[Segments.SOURCE] : -1,
                            now[Segments.SOURCE_LINE],
                            now[Segments.SOURCE_COLUMN],
                            named ? now[Segments.NAME] : -1);
                }
                field = Segments.COLUMN;
                if (c == ';') {
                    now[Segments.LINE]++;
                    now[Segments.COLUMN] = 0;
                }
                continue;
            }
            int digit = DIGITS.indexOf(c);
            if (digit < 0 || shift > 30 || field > Segments.NAME) throw damaged(i);
            bits |= (long) (digit % MORE) << shift;
            shift += 5;
            if (digit >= MORE) continue;
            long value = now[field] + ((bits & 1) == 0 ? bits >> 1 : -(bits >> 1));
            if (value < 0 || value > 1 << 30) throw damaged(i);
            now[field++] = (int) value;
            bits = 0;
            shift = 0;
        }
        return rows.sorted();
    }

    private static void number(int value, StringBuilder text) {
        long bits = value < 0 ? (-(long) value << 1) | 1 : (long) value << 1;
        for (; bits >= MORE; bits >>= 5) text.append(DIGITS.charAt((int) (bits % MORE) + MORE));
        text.append(DIGITS.charAt((int) bits));
    }

    private static KpipeException damaged(int offset) {
        return new KpipeException("its mappings are damaged at offset " + offset);
    }
}
