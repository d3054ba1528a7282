package kpipe.web;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Iterator;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.message.Failures;
import net.coobird.thumbnailator.Thumbnails;

record Resize(int width, int height, double quality) implements FileStep {
    private static final long MOST_PIXELS = 100_000_000;

    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.hasContents() || !file.getExtension().matches("(?i)jpe?g|png")) return file;
        byte[] bytes = Blob.of(file).array();
        try {
            String format = checkedFormat(bytes);
            // Reading turns the image upright, so only then is it known which side is its width.
            BufferedImage upright =
                    Thumbnails.of(new ByteArrayInputStream(bytes)).scale(1).asBufferedImage();
            double scale = Math.min((double) width / upright.getWidth(), (double) height / upright.getHeight());
            if (scale >= 1) return file;
            Thumbnails.Builder<BufferedImage> small = Thumbnails.of(upright)
                    .forceSize((int) Math.max(1, Math.round(upright.getWidth() * scale)), (int)
                            Math.max(1, Math.round(upright.getHeight() * scale)))
                    .outputFormat(format);
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            (format.equals("png")
                            ? small.imageType(BufferedImage.TYPE_INT_ARGB)
                            : small.imageType(BufferedImage.TYPE_INT_RGB).outputQuality(quality))
                    .toOutputStream(out);
            return file.withContents(Blob.wrap(out.toByteArray()));
        } catch (IOException e) {
            throw Failures.cannot("resize", file.getOriginPath(), e);
        }
    }

    private static String checkedFormat(byte[] bytes) throws IOException {
        try (MemoryCacheImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
            ImageReader reader = readers.hasNext() ? readers.next() : null;
            String format = reader == null ? "" : reader.getFormatName().toLowerCase(Locale.ROOT);
            if (reader == null || !format.matches("jpeg|png"))
                throw new IOException("it is neither a JPEG nor a PNG image");
            reader.setInput(in);
            long pixels = (long) reader.getWidth(0) * reader.getHeight(0);
            reader.dispose();
            if (pixels > MOST_PIXELS)
                throw new IOException("it has more than " + MOST_PIXELS / 1_000_000 + " million pixels");
            return format;
        }
    }
}
