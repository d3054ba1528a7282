package kpipe.host.compile;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import kpipe.disk.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The entry of one compiled script on the disk. It holds its whole key, so its name can be a cheap checksum: starting
 * the JDK's cryptography would cost more than the rest of the look-up. Damage counts as a miss.
 */
final class ScriptCache {
    private static final int FORMAT = 2;
    private static final int MOST_ENTRIES = 500;

    private final File entry;
    private final byte[] key;

    ScriptCache(Path cacheFolder, String toolchain, CompileRequest request) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(FORMAT);
            Wire.writeText(out, toolchain);
            request.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        key = bytes.toByteArray();
        String name =
                Long.toHexString((checksum(key, key.length) << 32) | Integer.toUnsignedLong(Arrays.hashCode(key)));
        entry = new File(cacheFolder.toFile(), "scripts/" + name);
    }

    @Nullable
    CompiledScript find() {
        try (InputStream file = new FileInputStream(entry)) {
            byte[] bytes = file.readAllBytes();
            int length = bytes.length - Long.BYTES;
            if (length < 0 || checksum(bytes, length) != ByteBuffer.wrap(bytes).getLong(length)) return null;
            DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
            if (!Arrays.equals(Wire.readBytes(in), key)) return null;
            entry.setLastModified(System.currentTimeMillis());
            return CompiledScript.readFrom(in);
        } catch (IOException e) {
            return null;
        }
    }

    void store(CompiledScript script) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        Wire.writeBytes(out, key);
        script.writeTo(out);
        out.writeLong(checksum(bytes.toByteArray(), bytes.size()));
        Scratch.publish(entry.toPath(), bytes.toByteArray());
        trim();
    }

    /** Removes the least recently used entries beyond the limit. */
    private void trim() {
        File[] entries = entry.getParentFile().listFiles();
        if (entries == null || entries.length <= MOST_ENTRIES) return;
        Map<File, Long> used = new HashMap<>();
        for (File each : entries) used.put(each, each.lastModified());
        Arrays.sort(entries, Comparator.comparing(each -> used.getOrDefault(each, 0L)));
        for (int i = 0; i < entries.length - MOST_ENTRIES; i++) entries[i].delete();
    }

    private static long checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return crc.getValue();
    }
}
