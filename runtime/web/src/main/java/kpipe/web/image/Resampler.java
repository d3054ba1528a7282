package kpipe.web.image;

import java.util.Arrays;
import kpipe.message.Failures;

/** Shrinks an image with a Lanczos filter of three lobes. It holds only a few rows at a time. */
final class Resampler {
    /** Takes each pixel of the result. */
    interface Target {
        void set(int x, int y, int argb);
    }

    /** The weights of the source pixels from the first on, for one pixel of the result. */
    private static final class Taps {
        final int first;
        final float[] weights;

        Taps(int first, float[] weights) {
            this.first = first;
            this.weights = weights;
        }
    }

    private static final int LOBES = 3;

    private final int channelCount;
    private final byte[] row;
    private final Taps[] columns;
    private final Taps[] lines;

    /** Both sides shrink by the same factor. What rounding adds to a side or cuts from it is split between its ends. */
    Resampler(ImageFile image, int width, int height, double shrink) {
        channelCount = image.hasAlpha() ? 4 : 3;
        row = new byte[image.width() * channelCount];
        columns = taps(image.width(), width, shrink);
        lines = taps(image.height(), height, shrink);
    }

    /** Each row of the source is added to the few rows of the result that it has a part in. */
    void run(ImageFile.Rows source, Target target) {
        float[][] sums = new float[2 * LOBES + 2][row.length];
        float[] samples = new float[row.length];
        for (int from = 0, done = 0; done < lines.length; from++) {
            Failures.stopIfCancelled();
            source.read(from, row);
            weighByAlpha(samples);
            for (int y = done; y < lines.length && lines[y].first <= from; y++)
                add(samples, lines[y].weights[from - lines[y].first], sums[y % sums.length]);
            for (; done < lines.length && lines[done].first + lines[done].weights.length == from + 1; done++)
                finish(sums[done % sums.length], done, target);
        }
    }

    /** What is hidden under transparent pixels must not tint an edge. */
    private void weighByAlpha(float[] samples) {
        byte[] in = row;
        for (int at = 0; at < in.length; at++) samples[at] = in[at] & 0xFF;
        for (int at = 0; channelCount == 4 && at < in.length; at += 4)
            for (int c = 0; c < 3; c++) samples[at + c] *= samples[at + 3] / 255;
    }

    private static void add(float[] samples, float weight, float[] sums) {
        for (int at = 0; at < sums.length; at++) sums[at] += samples[at] * weight;
    }

    /** Narrows a row and clears it. As in sharp, the filter's overshoot is cut off between the two directions too. */
    private void finish(float[] sums, int y, Target target) {
        for (int at = 0; at < sums.length; at++) sums[at] = Math.max(0, Math.min(255, sums[at]));
        for (int x = 0; x < columns.length; x++) {
            float alpha = channelCount == 4 ? Math.min(narrow(sums, x, 3), 255) : 255;
            int argb = level(alpha);
            for (int c = 0; c < 3 && argb > 0; c++) argb = (argb << 8) | level(narrow(sums, x, c) * 255 / alpha);
            target.set(x, y, argb);
        }
        Arrays.fill(sums, 0);
    }

    private float narrow(float[] sums, int x, int channel) {
        float sum = 0;
        int at = columns[x].first * channelCount + channel;
        for (float weight : columns[x].weights) {
            sum += weight * sums[at];
            at += channelCount;
        }
        return sum;
    }

    private static int level(float value) {
        return Math.max(0, Math.min(255, (int) (value + 0.5f)));
    }

    private static Taps[] taps(int from, int to, double factor) {
        // A side that would shrink to less than a pixel still gets one.
        double shrink = Math.min(factor, from);
        Taps[] all = new Taps[to];
        for (int i = 0; i < to; i++) {
            double centre = (from - to * shrink) / 2 + (i + 0.5) * shrink - 0.5;
            int low = (int) Math.ceil(centre - LOBES * shrink);
            int high = (int) Math.floor(centre + LOBES * shrink);
            int first = Math.max(0, low);
            float[] weights = new float[Math.min(from - 1, high) - first + 1];
            float total = 0;
            for (int at = low; at <= high; at++) {
                float weight = (float) lanczos((at - centre) / shrink);
                // The pixels at the edges stand in for those beyond them.
                weights[Math.max(0, Math.min(weights.length - 1, at - first))] += weight;
                total += weight;
            }
            for (int at = 0; at < weights.length; at++) weights[at] /= total;
            all[i] = new Taps(first, weights);
        }
        return all;
    }

    private static double lanczos(double distance) {
        double angle = Math.PI * distance;
        return angle == 0 ? 1 : LOBES * Math.sin(angle) * Math.sin(angle / LOBES) / (angle * angle);
    }
}
