package kpipe.web.image;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** How stored pixels are turned upright: rows and columns may be swapped, and then either side may be mirrored. */
record Orientation(boolean swapsSides, boolean mirrorsX, boolean mirrorsY) {
    private static final int TAG = 0x0112;
    private static final int ENTRY_BYTES = 12;

    /** Reads the orientation from the first directory of Exif data. Without a valid one, the image is upright. */
    static Orientation ofExif(byte[] exif) {
        int value = 1;
        try {
            ByteBuffer tiff = ByteBuffer.wrap(exif);
            tiff.order(tiff.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
            int directory = tiff.getInt(4);
            for (int i = 0; i < tiff.getChar(directory); i++) {
                int entry = directory + 2 + i * ENTRY_BYTES;
                if (tiff.getChar(entry) == TAG) value = tiff.getChar(entry + 8);
            }
        } catch (IndexOutOfBoundsException missingOrDamaged) {
            // Browsers ignore such data too.
        }
        return new Orientation(
                value >= 5 && value <= 8,
                value == 2 || value == 3 || value == 6 || value == 7,
                value == 3 || value == 4 || value == 7 || value == 8);
    }

    /** Returns the index of a stored pixel in the upright image, which has this width and height. */
    int indexOf(int x, int y, int width, int height) {
        int column = swapsSides ? y : x;
        int row = swapsSides ? x : y;
        return (mirrorsY ? height - 1 - row : row) * width + (mirrorsX ? width - 1 - column : column);
    }
}
