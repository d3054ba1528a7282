package kpipe.web.image;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * The colours of CMYK that has no profile. The JDK has no profile for it, and the usual formula is far too bright, so
 * this interpolates in a table of what sharp makes of a grid of inks. The tests' {@code images.cjs} writes the table.
 */
final class CmykTable implements Colours {
    private static final int LEVELS = 16;
    private static final int STEP = 255 / (LEVELS - 1);

    private final byte[] table;

    CmykTable() {
        try (InputStream in = Objects.requireNonNull(CmykTable.class.getResourceAsStream("cmyk.rgb"))) {
            table = in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void convert(byte[] samples, byte[] row, int channelCount) {
        for (int x = 0; x * 4 < samples.length; x++) {
            for (int c = 0; c < 3; c++)
                row[x * channelCount + c] = (byte) Math.round(interpolate(samples, x * 4, 4, 0, c));
        }
    }

    /** Blends the two nearest levels of one ink after another. The index stands for the levels that are chosen so far. */
    private float interpolate(byte[] inks, int at, int inksLeft, int index, int channel) {
        if (inksLeft == 0) return table[index * 3 + channel] & 0xFF;
        int amount = inks[at] & 0xFF;
        int below = index * LEVELS + amount / STEP;
        float low = interpolate(inks, at + 1, inksLeft - 1, below, channel);
        if (amount % STEP == 0) return low;
        return low + (interpolate(inks, at + 1, inksLeft - 1, below + 1, channel) - low) * (amount % STEP) / STEP;
    }
}
