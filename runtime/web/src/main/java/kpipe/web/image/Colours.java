package kpipe.web.image;

import java.awt.color.CMMException;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.ColorConvertOp;
import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.util.function.Consumer;

/** Converts the colours of one image to sRGB, a row at a time. */
interface Colours {
    /** Writes red, green and blue for each pixel of the samples, and leaves any further channel of the row alone. */
    void convert(byte[] samples, byte[] row, int channelCount);

    /** Follows the image's profile. If it has none that can be used, grey and RGB count as sRGB, as in browsers. */
    static Colours of(ImageFile image, Consumer<String> warn) {
        int count = image.colourCount();
        try {
            byte[] profile = image.profile();
            if (profile.length > 0) return byProfile(ICC_Profile.getInstance(profile), count, image.width());
        } catch (IOException | IllegalArgumentException | CMMException e) {
            warn.accept("its colour profile is damaged or made for other colours, and was ignored;"
                    + " save the image again as sRGB");
        }
        return count == 4 ? new CmykTable() : (samples, row, channelCount) -> copy(samples, count, row, channelCount);
    }

    private static Colours byProfile(ICC_Profile profile, int count, int width) {
        ColorConvertOp conversion =
                new ColorConvertOp(new ICC_Profile[] {profile, ICC_Profile.getInstance(ColorSpace.CS_sRGB)}, null);
        WritableRaster from = Raster.createInterleavedRaster(DataBuffer.TYPE_BYTE, width, 1, count, null);
        WritableRaster to = Raster.createInterleavedRaster(DataBuffer.TYPE_BYTE, width, 1, 3, null);
        if (count == 4) from.setPixel(0, 0, new int[] {255, 255, 255, 255});
        // A profile that does not fit the samples fails only once it is used.
        int[] darkest = conversion.filter(from, to).getPixel(0, 0, new int[3]);
        byte[] levels = count == 4 ? stretchedToBlack(darkest) : null;
        byte[] rgb = new byte[width * 3];
        return (samples, row, channelCount) -> {
            from.setDataElements(0, 0, width, 1, samples);
            conversion.filter(from, to).getDataElements(0, 0, width, 1, rgb);
            for (int i = 0; levels != null && i < rgb.length; i++) rgb[i] = levels[rgb[i] & 0xFF];
            copy(rgb, 3, row, channelCount);
        };
    }

    /** Black point compensation, which the JDK lacks: returns each level's new value, so that the darkest ink is black. */
    private static byte[] stretchedToBlack(int[] darkest) {
        double black = Math.min(0.18, 0.22 * light(darkest[0]) + 0.72 * light(darkest[1]) + 0.06 * light(darkest[2]));
        byte[] levels = new byte[256];
        for (int level = 0; level < levels.length; level++) {
            double light = Math.max(0, (light(level) - black) / (1 - black));
            levels[level] = (byte) Math.round(
                    255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * Math.pow(light, 1 / 2.4) - 0.055));
        }
        return levels;
    }

    /** Returns the linear light, from 0 to 1, of a level of sRGB. */
    private static double light(int level) {
        double value = level / 255.0;
        return value <= 0.04045 ? value / 12.92 : Math.pow((value + 0.055) / 1.055, 2.4);
    }

    private static void copy(byte[] samples, int count, byte[] row, int channelCount) {
        int step = count == 1 ? 0 : 1;
        for (int from = 0, to = 0; from < samples.length; from += count, to += channelCount) {
            row[to] = samples[from];
            row[to + 1] = samples[from + step];
            row[to + 2] = samples[from + 2 * step];
        }
    }
}
