package kpipe.web.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.zip.InflaterInputStream;
import javax.imageio.ImageReader;

/** A PNG image. The decoder sees only the chunks that hold samples, and the others are interpreted here. */
final class PngFile implements ImageFile {
    private static final byte[] SIGNATURE = "\211PNG\r\n\032\n".getBytes(ISO_8859_1);
    private static final Set<String> SAMPLE_CHUNKS = Set.of("IHDR", "PLTE", "IDAT", "IEND");
    private static final byte[] NONE = {};
    private static final int LARGEST_PROFILE = 32 << 20;

    // The bits of the colour type.
    private static final int PALETTE = 1;
    private static final int COLOUR = 2;
    private static final int ALPHA = 4;

    private final ByteArrayOutputStream samples = new ByteArrayOutputStream();
    private final Map<String, byte[]> chunks = new HashMap<>();
    private final int width;
    private final int height;
    private final int depth;
    private final int type;

    PngFile(byte[] bytes) throws IOException {
        samples.writeBytes(SIGNATURE);
        for (int at = SIGNATURE.length; at + 12 <= bytes.length && !chunks.containsKey("IEND"); ) {
            int length = ByteBuffer.wrap(bytes).getInt(at);
            if (length < 0 || length > bytes.length - at - 12) throw new IOException("it is cut short");
            String name = new String(bytes, at + 4, 4, ISO_8859_1);
            if (SAMPLE_CHUNKS.contains(name)) samples.write(bytes, at, length + 12);
            if (!name.equals("IDAT")) chunks.putIfAbsent(name, Arrays.copyOfRange(bytes, at + 8, at + 8 + length));
            at += length + 12;
        }
        ByteBuffer header = ByteBuffer.wrap(chunk("IHDR"));
        width = header.getInt(0);
        height = header.getInt(4);
        depth = header.get(8);
        type = header.get(9);
    }

    static boolean hasSignature(byte[] bytes) {
        return Arrays.equals(Arrays.copyOf(bytes, SIGNATURE.length), SIGNATURE);
    }

    @Override
    public String format() {
        return "png";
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
        return has(ALPHA) || chunks.containsKey("tRNS");
    }

    @Override
    public boolean isAnimated() {
        return chunk("acTL").length >= 4 && ByteBuffer.wrap(chunk("acTL")).getInt() > 1;
    }

    @Override
    public Orientation orientation() {
        return Orientation.ofExif(chunk("eXIf"));
    }

    @Override
    public byte[] profile() throws IOException {
        byte[] chunk = chunk("iCCP");
        if (chunk.length == 0) return NONE;
        // The profile follows its name, a zero, and the number of its compression method.
        int start = new String(chunk, ISO_8859_1).indexOf(0) + 2;
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(chunk, start, chunk.length))) {
            return in.readNBytes(LARGEST_PROFILE);
        }
    }

    @Override
    public int colourCount() {
        return has(COLOUR) ? 3 : 1;
    }

    @Override
    public long decodedByteCount() {
        int sampleCount = has(PALETTE) ? 1 : colourCount() + (has(ALPHA) ? 1 : 0);
        return (long) width * height * sampleCount * depth / 8;
    }

    @Override
    public Rows decode(Colours colours) throws IOException {
        ImageReader reader = ImageFile.reader(format(), samples.toByteArray());
        Raster raster;
        try {
            raster = reader.read(0).getRaster();
        } finally {
            reader.dispose();
        }
        int[] raw = new int[width * raster.getNumBands()];
        byte[] colour = new byte[width * colourCount()];
        int channelCount = hasAlpha() ? 4 : 3;
        return (y, row) -> {
            raster.getPixels(0, y, width, 1, raw);
            if (has(PALETTE)) lookUp(raw, colour, row);
            else split(raw, colour, row);
            colours.convert(colour, row, channelCount);
        };
    }

    /** Puts the colours of a row of indexes into one array, and their alpha into the other. */
    private void lookUp(int[] indexes, byte[] colour, byte[] row) {
        byte[] palette = Arrays.copyOf(chunk("PLTE"), 256 * 3);
        byte[] alpha = chunk("tRNS");
        boolean hasAlpha = hasAlpha();
        for (int x = 0; x < width; x++) {
            int index = indexes[x];
            for (int c = 0; c < 3; c++) colour[x * 3 + c] = palette[index * 3 + c];
            if (hasAlpha) row[x * 4 + 3] = index < alpha.length ? alpha[index] : (byte) 255;
        }
    }

    /** Does the same for a row of samples. Without an alpha channel, one colour may be the transparent one. */
    private void split(int[] raw, byte[] colour, byte[] row) {
        int count = colourCount();
        int stride = raw.length / width;
        int most = (1 << depth) - 1;
        int[] key = new int[count];
        ByteBuffer transparent = ByteBuffer.wrap(chunk("tRNS"));
        for (int c = 0; c < count; c++) key[c] = transparent.remaining() < 2 ? -1 : transparent.getChar() & most;
        boolean hasAlpha = hasAlpha();
        for (int x = 0; x < width; x++) {
            int at = x * stride;
            for (int c = 0; c < count; c++) colour[x * count + c] = toByte(raw[at + c], most);
            if (stride > count) row[x * 4 + 3] = toByte(raw[at + count], most);
            else if (hasAlpha) row[x * 4 + 3] = (byte) (Arrays.equals(raw, at, at + count, key, 0, count) ? 0 : 255);
        }
    }

    private static byte toByte(int sample, int most) {
        return (byte) (most == 255 ? sample : (sample * 255 + most / 2) / most);
    }

    private boolean has(int bit) {
        return (type & bit) != 0;
    }

    private byte[] chunk(String name) {
        return chunks.getOrDefault(name, NONE);
    }
}
