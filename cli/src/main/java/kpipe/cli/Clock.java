package kpipe.cli;

import java.util.TimeZone;

/** Tells the time of day. */
final class Clock {
    private Clock() {}

    /** Returns the seconds since the epoch, shifted into the local zone. */
    static long localSeconds() {
        long now = System.currentTimeMillis();
        return (now + TimeZone.getDefault().getOffset(now)) / 1000;
    }
}
