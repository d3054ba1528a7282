package kpipe.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** How a text is stored: a charset, with or without its byte-order mark. It reads and writes strictly. */
@Internal
public final class Encoding {
    private static final Encoding PLAIN = new Encoding(UTF_8, 0);

    private final Charset charset;
    private final int markLength;

    private Encoding(Charset charset, int markLength) {
        this.charset = charset;
        this.markLength = markLength;
    }

    /** Returns how a file's text is stored. */
    public static Encoding of(PipeFile file) {
        return file.encoding();
    }

    /** A mark decides; without one the declared charset does, and then UTF-8. */
    public static Encoding of(byte[] head, @Nullable Charset declared) {
        if (startsWith(head, 0xEF, 0xBB, 0xBF)) return new Encoding(UTF_8, 3);
        if (startsWith(head, 0xFF, 0xFE, 0, 0)) return new Encoding(Charset.forName("UTF-32LE"), 4);
        if (startsWith(head, 0, 0, 0xFE, 0xFF)) return new Encoding(Charset.forName("UTF-32BE"), 4);
        if (startsWith(head, 0xFF, 0xFE)) return new Encoding(StandardCharsets.UTF_16LE, 2);
        if (startsWith(head, 0xFE, 0xFF)) return new Encoding(StandardCharsets.UTF_16BE, 2);
        if (declared == null) return PLAIN;
        if (!declared.equals(StandardCharsets.UTF_16)) return new Encoding(declared, 0);
        // Java's UTF-16 would guess the byte order, and add a mark on the way out.
        Charset order = Binary.unmarkedUtf16(head);
        return new Encoding(order != null ? order : StandardCharsets.UTF_16BE, 0);
    }

    /**
     * Decodes a whole file.
     *
     * @param remedy the call that names a charset, with {@code %s} for it; null if the file must be saved anew
     */
    public static String decode(
            byte[] bytes, @Nullable Charset declared, Supplier<String> name, @Nullable String remedy) {
        Encoding encoding = of(bytes, declared);
        Charset utf16 = encoding == PLAIN ? Binary.unmarkedUtf16(bytes) : null;
        if (utf16 != null) {
            int offset = new String(bytes, ISO_8859_1).indexOf(0);
            throw new KpipeException(
                    name.get() + " looks like " + utf16 + " without a byte-order mark (byte 0x00 at offset " + offset
                            + ")",
                    help(remedy, utf16));
        }
        // Only the decoders of UTF-32 skip a mark by themselves.
        int start = encoding.markLength == 4 ? 0 : encoding.markLength;
        String text = new String(bytes, start, bytes.length - start, encoding.charset);
        int offset = text.indexOf('\uFFFD') < 0 ? -1 : encoding.firstBadByte(bytes);
        if (offset < 0) return text;
        throw new KpipeException(
                String.format(
                        "%s is not valid %s (byte 0x%02X at offset %d)",
                        name.get(), encoding.charset, bytes[offset], offset),
                encoding.hasMark()
                        ? "its byte-order mark says that it is, so the file is damaged"
                        : help(remedy, ISO_8859_1));
    }

    /** Whether {@link #decode} would take these for UTF-8 with no mark, and succeed. False may only mean "look closer". */
    static boolean isPlainUtf8(byte[] bytes) {
        if (of(bytes, null) != PLAIN || Binary.unmarkedUtf16(bytes) != null) return false;
        for (int at = 0; at < bytes.length; at++) {
            if (bytes[at] >= 0) continue;
            int start = at;
            while (at < bytes.length && bytes[at] < 0) at++;
            if (new String(bytes, start, at - start, UTF_8).indexOf('\uFFFD') >= 0) return false;
        }
        return true;
    }

    public boolean hasMark() {
        return markLength > 0;
    }

    /** The same charset, for the later parts of one text. */
    public Encoding withoutMark() {
        return new Encoding(charset, 0);
    }

    public byte[] encode(String text, Supplier<String> name) {
        String marked = hasMark() ? '\uFEFF' + text : text;
        byte[] bytes = marked.getBytes(charset);
        // getBytes swaps what it cannot write for a question mark; reading back is the quickest way to notice.
        if (new String(bytes, charset).equals(marked)) return bytes;
        CharsetEncoder encoder = charset.newEncoder();
        for (int c : text.codePoints().toArray()) {
            if (encoder.canEncode(Character.toString(c))) continue;
            throw new KpipeException(
                    String.format("the new text of %s has U+%04X, which %s cannot hold", name.get(), c, charset),
                    "keep the text within that charset, or convert the file with withBytes(text.toByteArray())");
        }
        return bytes;
    }

    /** Whether a text has lines, all of which end in CRLF. */
    public static boolean isCrlf(String text) {
        return text.contains("\r\n") && !hasBareLf(text);
    }

    /** Gives lines that were added to a CRLF text its line ends. A text with no CRLF left was converted on purpose. */
    public static String keepLineEnds(String before, String after) {
        return isCrlf(before) && after.contains("\r\n") && hasBareLf(after) ? toCrlf(after) : after;
    }

    public static String toCrlf(String text) {
        return text.replace("\r\n", "\n").replace("\n", "\r\n");
    }

    private static boolean hasBareLf(String text) {
        for (int at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
            if (at == 0 || text.charAt(at - 1) != '\r') return true;
        }
        return false;
    }

    private int firstBadByte(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes, markLength, bytes.length - markLength);
        CharBuffer out = CharBuffer.allocate(8192);
        CharsetDecoder decoder = charset.newDecoder();
        while (true) {
            CoderResult result = decoder.decode(in, out.clear(), true);
            if (result.isError()) return in.position();
            if (result.isUnderflow()) return -1;
        }
    }

    private static String help(@Nullable String remedy, Charset likely) {
        if (remedy == null) return "save it as UTF-8";
        return "name its encoding: "
                + remedy.replace("%s", "Charsets." + likely.name().replace('-', '_'));
    }

    private static boolean startsWith(byte[] bytes, int... mark) {
        if (bytes.length < mark.length) return false;
        for (int i = 0; i < mark.length; i++) if ((bytes[i] & 0xFF) != mark[i]) return false;
        return true;
    }
}
