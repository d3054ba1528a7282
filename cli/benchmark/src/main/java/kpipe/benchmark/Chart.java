package kpipe.benchmark;

import java.util.Locale;

/** The ratios to gulp and its plugins, as an SVG bar chart. */
final class Chart {
    private static final int LEFT = 360;
    private static final int UNIT = 360;
    private static final int ROW = 26;

    private final StringBuilder bars = new StringBuilder();
    private int y = 44;

    void add(Job job, double ratio) {
        if (!job.peerName().startsWith("gulp") || job.target() > 1) return;
        int width = (int) (Math.min(ratio, 1.15) * UNIT);
        text(LEFT - 10, y + 14, "end", job.title() + " (" + job.peerName() + ")");
        bars.append(String.format(
                Locale.ROOT, "<rect x='%d' y='%d' width='%d' height='18' fill='#0b6477'/>%n", LEFT, y, width));
        text(LEFT + width + 6, y + 14, "start", String.format(Locale.ROOT, "%.2f", ratio));
        y += ROW;
    }

    String svg() {
        text(LEFT, 26, "start", "kpipe's time, as a share of the peer's");
        text(LEFT + UNIT, 26, "middle", "1.00");
        return String.format(
                Locale.ROOT,
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 820 %d' font-family='sans-serif' font-size='13'>%n"
                        + "<rect width='100%%' height='100%%' fill='#fff'/>%n<path d='M%d 36V%d' stroke='#999' stroke-dasharray='4'/>%n%s</svg>%n",
                y + 10,
                LEFT + UNIT,
                y,
                bars);
    }

    private void text(int x, int baseline, String anchor, String text) {
        bars.append(String.format(
                Locale.ROOT, "<text x='%d' y='%d' text-anchor='%s'>%s</text>%n", x, baseline, anchor, text));
    }
}
