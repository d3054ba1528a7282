package kpipe.cli;

import java.util.TimeZone;

/** The time of day. */
final class Clock {
    private Clock() {}

    /** Seconds since the epoch, shifted into the local zone. */
    static long localSeconds() {
        long now = System.currentTimeMillis();
        return (now + TimeZone.getDefault().getOffset(now)) / 1000;
    }
}
