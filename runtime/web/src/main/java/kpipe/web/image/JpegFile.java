package kpipe.web.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.image.Raster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.imageio.ImageReader;

/** A JPEG image. The decoder sees none of the application segments, which are interpreted here. */
final class JpegFile implements ImageFile {
    private static final int START_OF_SCAN = 0xDA;
    private static final int FIRST_APPLICATION = 0xE0;
    private static final int LAST_APPLICATION = 0xEF;
    private static final int NO_TRANSFORM = -1;

    private final ByteArrayOutputStream samples = new ByteArrayOutputStream();
    private final Map<Integer, byte[]> profileParts = new TreeMap<>();
    private byte[] exif = {};
    private boolean isJfif;

    /** Adobe's segment says 0 if the samples are plain RGB or CMYK, and otherwise they are luma and chroma. */
    private int transform = NO_TRANSFORM;

    private int width;
    private int height;
    private String componentNames = "";

    JpegFile(byte[] bytes) throws IOException {
        samples.write(bytes, 0, 2);
        for (int at = 2; ; ) {
            // Some writers leave padding between segments.
            while (bytes[at] != (byte) 0xFF || bytes[at + 1] == (byte) 0xFF || bytes[at + 1] == 0) at++;
            int marker = bytes[at + 1] & 0xFF;
            if (marker == START_OF_SCAN) {
                samples.write(bytes, at, bytes.length - at);
                break;
            }
            int length = Math.max(2, ByteBuffer.wrap(bytes).getChar(at + 2));
            String body = new String(bytes, at + 4, length - 2, ISO_8859_1);
            if (marker >= FIRST_APPLICATION && marker <= LAST_APPLICATION) readApplication(body);
            else samples.write(bytes, at, length + 2);
            // Three markers among those that start a frame mean something else.
            if ((marker & 0xF0) == 0xC0 && (marker == 0xC0 || marker % 4 != 0)) readFrame(body);
            at += length + 2;
        }
        if (!List.of(1, 3, 4).contains(colourCount())) throw new IOException("it is not grey, RGB or CMYK");
    }

    static boolean hasSignature(byte[] bytes) {
        return bytes.length > 2 && bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xD8;
    }

    @Override
    public String format() {
        return "jpeg";
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public int height() {
        return height;
    }

    @Override
    public boolean hasAlpha() {
        return false;
    }

    @Override
    public boolean isAnimated() {
        return false;
    }

    @Override
    public Orientation orientation() {
        return Orientation.ofExif(exif);
    }

    @Override
    public byte[] profile() {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        profileParts.values().forEach(whole::writeBytes);
        return whole.toByteArray();
    }

    @Override
    public int colourCount() {
        return componentNames.length();
    }

    @Override
    public long decodedByteCount() {
        return (long) width * height * colourCount();
    }

    @Override
    public Rows decode(Colours colours) throws IOException {
        Raster raster = readSamples();
        int count = colourCount();
        boolean hasChroma = count == 4
                ? transform > 0
                : count == 3 && (isJfif || (transform == NO_TRANSFORM ? !componentNames.equals("RGB") : transform > 0));
        byte[] colour = new byte[width * count];
        return (y, row) -> {
            raster.getDataElements(0, y, width, 1, colour);
            if (hasChroma) toRgb(colour, count);
            // Inks are stored inverted, but the three that were luma and chroma have come out as amounts already.
            for (int i = 0; count == 4 && i < colour.length; i++)
                if (!hasChroma || i % 4 == 3) colour[i] = (byte) ~colour[i];
            colours.convert(colour, row, 3);
        };
    }

    private Raster readSamples() throws IOException {
        ImageReader reader = ImageFile.reader(format(), samples.toByteArray());
        List<String> warnings = new ArrayList<>();
        reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
        try {
            Raster raster = reader.readRaster(0, null);
            // The decoder fills in what is missing with grey, and only warns.
            for (String warning : warnings) {
                if (warning.matches("(?i).*(premature end|bad huffman|instead of RST).*"))
                    throw new IOException("it is damaged or cut short (" + warning + ")");
            }
            return raster;
        } finally {
            reader.dispose();
        }
    }

    private void readApplication(String body) {
        byte[] bytes = body.getBytes(ISO_8859_1);
        if (body.startsWith("JFIF\0")) isJfif = true;
        else if (body.startsWith("Adobe") && body.length() >= 12) transform = body.charAt(11);
        else if (body.startsWith("Exif\0\0") && exif.length == 0) exif = Arrays.copyOfRange(bytes, 6, bytes.length);
        else if (body.startsWith("ICC_PROFILE\0") && body.length() >= 14)
            profileParts.put((int) body.charAt(12), Arrays.copyOfRange(bytes, 14, bytes.length));
    }

    private void readFrame(String body) {
        height = (body.charAt(1) << 8) | body.charAt(2);
        width = (body.charAt(3) << 8) | body.charAt(4);
        StringBuilder names = new StringBuilder();
        for (int i = 0; i < body.charAt(5); i++) names.append(body.charAt(6 + 3 * i));
        componentNames = names.toString();
    }

    /** Converts the first three samples of each pixel by the formulas of JFIF, scaled by 65536. */
    private static void toRgb(byte[] samples, int stride) {
        for (int at = 0; at < samples.length; at += stride) {
            int luma = ((samples[at] & 0xFF) << 16) + (1 << 15);
            int blue = (samples[at + 1] & 0xFF) - 128;
            int red = (samples[at + 2] & 0xFF) - 128;
            samples[at] = clamp((luma + 91881 * red) >> 16);
            samples[at + 1] = clamp((luma - 22554 * blue - 46802 * red) >> 16);
            samples[at + 2] = clamp((luma + 116130 * blue) >> 16);
        }
    }

    private static byte clamp(int value) {
        return (byte) Math.max(0, Math.min(255, value));
    }
}
