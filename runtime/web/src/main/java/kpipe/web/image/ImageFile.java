package kpipe.web.image;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** An encoded image whose header has been read. Its sizes are those of the stored pixels, before they are turned. */
sealed interface ImageFile permits PngFile, JpegFile {
    /** The decoded pixels. */
    interface Rows {
        /** Fills the array with one row in sRGB: red, green, blue and, if the image has it, alpha, each from 0 to 255. */
        void read(int y, byte[] row);
    }

    /** Tells the format by the contents, whatever the file is called. */
    static ImageFile of(byte[] bytes) throws IOException {
        try {
            if (PngFile.hasSignature(bytes)) return new PngFile(bytes);
            if (JpegFile.hasSignature(bytes)) return new JpegFile(bytes);
        } catch (IndexOutOfBoundsException e) {
            throw new IOException("it is damaged or cut short", e);
        }
        throw new IOException("it is neither a JPEG nor a PNG image");
    }

    /** The format's name in {@code javax.imageio}. */
    String format();

    int width();

    int height();

    boolean hasAlpha();

    boolean isAnimated();

    Orientation orientation();

    /** Returns the embedded ICC profile, which is empty if there is none. */
    byte[] profile() throws IOException;

    /** How many samples of a pixel are colour: 1 for grey, 3 for RGB and 4 for CMYK. */
    int colourCount();

    /** How much of the heap the decoded samples take. */
    long decodedByteCount();

    Rows decode(Colours colours) throws IOException;

    /** Returns the JDK's own decoder, since a plugin on the class path might convert the samples. */
    static ImageReader reader(String format, byte[] bytes) throws IOException {
        for (var readers = ImageIO.getImageReadersByFormatName(format); readers.hasNext(); ) {
            ImageReader reader = readers.next();
            if (!reader.getClass().getModule().equals(ImageIO.class.getModule())) continue;
            reader.setInput(new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes)), true, true);
            return reader;
        }
        throw new IOException("this Java has no decoder for " + format);
    }
}
