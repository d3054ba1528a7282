package kpipe.web.image;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Shrinks one image to fit a box. */
@Internal
public record Resize(int width, int height, double quality) implements FileStep {
    private static final long MOST_PIXELS = 100_000_000;
    private static final int BUDGET_MEGABYTES =
            (int) Math.min(Runtime.getRuntime().maxMemory() >> 21, 1 << 20);

    /** Half of the heap. Images that would not fit into it together take turns. */
    private static final Semaphore MEMORY = new Semaphore(BUDGET_MEGABYTES, true);

    @Override
    public PipeFile apply(PipeFile file, Context context) throws InterruptedException {
        if (!file.hasContents() || !file.getExtension().matches("(?i)jpe?g|png")) return file;
        try {
            return resize(file, text -> context.warn(file.getOriginPath() + ": " + text));
        } catch (IOException e) {
            throw Failures.cannot("resize", file.getOriginPath(), e);
        }
    }

    private PipeFile resize(PipeFile file, Consumer<String> warn) throws IOException, InterruptedException {
        ImageFile image = ImageFile.of(Blob.of(file).array());
        if (image.width() < 1 || image.height() < 1) throw new IOException("it has no pixels");
        boolean swapped = image.orientation().swapsSides();
        double shrink = Math.max(
                (double) image.width() / (swapped ? height : width),
                (double) image.height() / (swapped ? width : height));
        if (shrink <= 1) return file;
        if (image.isAnimated()) {
            warn.accept("it is an animation, which resize cannot shrink, so it is kept as it is;"
                    + " leave it out of this step, or shrink it with a program through command(...)");
            return file;
        }
        if ((long) image.width() * image.height() > MOST_PIXELS)
            throw new IOException("it has more than " + MOST_PIXELS / 1_000_000 + " million pixels");
        long byteCount = image.decodedByteCount() + (long) (4.0 * image.width() * image.height() / shrink / shrink);
        int share = (int) Math.min(byteCount >> 20, BUDGET_MEGABYTES);
        MEMORY.acquire(share);
        try {
            return file.withContents(Blob.wrap(encode(shrunk(image, shrink, warn), image.format())));
        } catch (OutOfMemoryError | IOException e) {
            // The decoder of PNG wraps the error.
            if (e instanceof IOException && !(e.getCause() instanceof OutOfMemoryError)) throw e;
            throw outOfMemory(file, image, byteCount, e);
        } finally {
            MEMORY.release(share);
        }
    }

    private static BufferedImage shrunk(ImageFile image, double shrink, Consumer<String> warn) throws IOException {
        int columns = (int) Math.max(1, Math.round(image.width() / shrink));
        int rows = (int) Math.max(1, Math.round(image.height() / shrink));
        Orientation orientation = image.orientation();
        int across = orientation.swapsSides() ? rows : columns;
        int down = orientation.swapsSides() ? columns : rows;
        BufferedImage upright = new BufferedImage(
                across, down, image.hasAlpha() ? BufferedImage.TYPE_INT_ARGB : BufferedImage.TYPE_INT_RGB);
        int[] pixels = ((DataBufferInt) upright.getRaster().getDataBuffer()).getData();
        new Resampler(image, columns, rows, shrink)
                .run(
                        image.decode(Colours.of(image, warn)),
                        (x, y, argb) -> pixels[orientation.indexOf(x, y, across, down)] = argb);
        return upright;
    }

    private byte[] encode(BufferedImage image, String format) throws IOException {
        ImageWriter writer = ImageIO.getImageWritersByFormatName(format).next();
        ImageWriteParam settings = writer.getDefaultWriteParam();
        if (format.equals("jpeg")) {
            settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
            settings.setCompressionQuality((float) quality);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, null), settings);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }

    private static KpipeException outOfMemory(
            PipeFile file, ImageFile image, long byteCount, @Nullable Throwable cause) {
        return new KpipeException(
                "there is not enough memory to resize " + file.getOriginPath() + ": its " + image.width() + " by "
                        + image.height() + " pixels need about " + (byteCount >> 20) + " MB",
                "allow a larger heap with KPIPE_OPTS=-Xmx4g",
                cause);
    }
}
