package kpipe.cli;

import java.time.Duration;

/** Marks up the parts of a message, in colour if that is on. */
record Style(boolean colored) {
    String task(String name) {
        return "'" + paint("36", name) + "'";
    }

    String path(String path) {
        return paint("35", path);
    }

    String duration(Duration duration) {
        return paint("35", spell(duration));
    }

    String faint(String text) {
        return paint("90", text);
    }

    String error(String text) {
        return paint("1;31", text);
    }

    String warning(String text) {
        return paint("1;33", text);
    }

    static String spell(Duration duration) {
        long micros = duration.toNanos() / 1000;
        if (micros < 1000) return micros + " μs";
        if (micros < 1_000_000) return micros / 1000 + " ms";
        long seconds = micros / 1_000_000;
        if (seconds < 60) return seconds + "." + twoDigits(micros / 10_000 % 100) + " s";
        return seconds / 60 + " min " + seconds % 60 + " s";
    }

    static String twoDigits(long number) {
        return (number < 10 ? "0" : "") + number;
    }

    private String paint(String code, String text) {
        return colored ? "\033[" + code + "m" + text + "\033[0m" : text;
    }
}
