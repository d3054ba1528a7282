package kpipe.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells binary files from text, by extension, signature and NUL bytes. */
final class Binary {
    static final int SAMPLE = 8192;

    private static final Set<String> EXTENSIONS = Set.of(
            ("png jpg jpeg gif webp avif heic ico icns bmp tif tiff psd woff woff2 ttf otf ttc eot pdf zip gz tgz br bz2 xz"
                            + " zst 7z rar tar jar war class wasm exe dll so dylib mp3 mp4 m4a mov avi mkv webm ogg ogv opus"
                            + " wav flac docx xlsx pptx odt ods sqlite")
                    .split(" "));

    private static final List<String> SIGNATURES = List.of(
            "\211PNG",
            "\377\330\377",
            "GIF87a",
            "GIF89a",
            "%PDF-",
            "PK\003\004",
            "\037\213",
            "wOFF",
            "wOF2",
            "\177ELF",
            "\312\376\272\276",
            "\3757zXZ",
            "7z\274\257",
            "(\265/\375",
            "Rar!\032",
            "\032E\337\243");

    private Binary() {}

    /** For a file with neither a byte-order mark nor a declared charset. */
    static boolean isBinary(String extension, byte[] head) {
        if (EXTENSIONS.contains(extension.toLowerCase(Locale.ROOT))) return true;
        String sample = sample(head);
        for (String signature : SIGNATURES) if (sample.startsWith(signature)) return true;
        return sample.indexOf(0) >= 0 && unmarkedUtf16(head) == null;
    }

    /**
     * The byte order, if this is UTF-16 that lacks its mark. Its NULs would otherwise pass it off as binary, and a
     * text step would silently skip it.
     */
    static @Nullable Charset unmarkedUtf16(byte[] head) {
        if (head.length % 2 != 0 || sample(head).indexOf(0) < 0) return null;
        for (Charset order : List.of(StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            if (readsAsText(new String(head, 0, Math.min(head.length, SAMPLE), order))) return order;
        }
        return null;
    }

    private static boolean readsAsText(String text) {
        int ascii = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            boolean control = Character.isISOControl(c) && "\t\n\f\r\033".indexOf(c) < 0;
            // The sample may end inside a surrogate pair.
            if (control || !Character.isDefined(c) || (c == '\uFFFD' && i < SAMPLE / 2 - 1)) return false;
            if (c < 128) ascii++;
        }
        // A few characters outside ASCII may be anything; many that are all defined are a text in another script.
        return ascii * 10 >= text.length() && (ascii * 2 > text.length() || text.length() >= 8);
    }

    private static String sample(byte[] head) {
        return new String(head, 0, Math.min(head.length, SAMPLE), ISO_8859_1);
    }
}
