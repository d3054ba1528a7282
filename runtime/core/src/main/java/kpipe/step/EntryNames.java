package kpipe.step;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import kpipe.KpipeException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.jspecify.annotations.Nullable;

/** Decodes the names in an archive. It never guesses at a byte, since two names that differ only there would become one. */
final class EntryNames {
    private static final Charset ZIP_DEFAULT = Charset.forName("IBM437");

    private final @Nullable Charset given;

    EntryNames(@Nullable Charset given) {
        this.given = given;
    }

    /** A zip entry's name is UTF-8 if a flag or an extra field says so, and code page 437 if not. */
    String ofZip(ZipArchiveEntry entry) {
        if (entry.getNameSource() == ZipArchiveEntry.NameSource.UNICODE_EXTRA_FIELD) return entry.getName();
        return ofZip(entry, entry.getRawName());
    }

    /** Decodes a name or link target of this entry. */
    String ofZip(ZipArchiveEntry entry, byte[] bytes) {
        if (entry.getGeneralPurposeBit().usesUTF8ForNames()) return decode(bytes, UTF_8, null);
        // The zip programs of Linux and macOS store UTF-8 and leave out the flag.
        boolean isUnix = entry.getPlatform() == ZipArchiveEntry.PLATFORM_UNIX;
        boolean isUtf8 = isUnix && Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes);
        return decode(bytes, given != null ? given : isUtf8 ? UTF_8 : ZIP_DEFAULT, "unzip");
    }

    /**
     * Takes a name that the tar library has read as Latin-1, which keeps each byte, unless an extended header gave it in
     * UTF-8. The library does not say which, so a second reading as UTF-8 tells: only such a name is the same in both.
     */
    String ofTar(String asLatin1, String asUtf8) {
        if (asLatin1.equals(asUtf8) && asUtf8.indexOf('\uFFFD') < 0) return asUtf8;
        return decode(asLatin1.getBytes(ISO_8859_1), given != null ? given : UTF_8, "untar");
    }

    private static String decode(byte[] bytes, Charset charset, @Nullable String step) {
        try {
            return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw new KpipeException(
                    "the name of its entry '" + new String(bytes, charset) + "' is not valid " + charset,
                    step == null
                            ? "the archive says that it is, so it is damaged"
                            : "name the encoding of its names: " + step + "(charset = Charsets.ISO_8859_1)",
                    e);
        }
    }
}
