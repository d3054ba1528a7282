package kpipe.benchmark;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Compares what two tools wrote. Compressors may differ in their bytes, so archives are compared by what they hold. */
final class Trees {
    private Trees() {}

    static List<Path> files(Path root) throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(Files::isRegularFile)
                    .map(root::relativize)
                    .sorted()
                    .toList();
        }
    }

    static void checkEqual(Path ours, Path theirs) throws IOException {
        List<Path> files = files(ours);
        if (files.isEmpty() || !files.equals(files(theirs)))
            throw new IllegalStateException("other files in " + ours + " than in " + theirs);
        for (Path file : files) {
            if (!contents(ours.resolve(file)).equals(contents(theirs.resolve(file))))
                throw new IllegalStateException(file + " differs");
        }
    }

    private static Map<String, ByteBuffer> contents(Path file) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            if (!file.toString().endsWith(".zip")) {
                return Map.of(
                        "",
                        ByteBuffer.wrap(
                                (file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in).readAllBytes()));
            }
            Map<String, ByteBuffer> entries = new HashMap<>();
            ZipInputStream zip = new ZipInputStream(in);
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                if (!entry.isDirectory()) entries.put(entry.getName(), ByteBuffer.wrap(zip.readAllBytes()));
            }
            return entries;
        }
    }
}
