package kpipe.host.source;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Urls;
import kpipe.file.Encoding;
import org.jspecify.annotations.Nullable;

/**
 * One script's text, with no byte-order mark and with LF between lines, however it was saved.
 *
 * @param shown the path as messages spell it
 */
@Internal
public record ScriptFile(String path, String shown, String text) {
    private static final int LARGEST = 4 << 20;

    /**
     * Reads a script in UTF-8, or in the encoding that its byte-order mark names.
     *
     * @throws KpipeException if it is not valid text, or is larger than 4 MB
     */
    public static ScriptFile read(String path, String shown) throws IOException {
        byte[] bytes;
        try (InputStream in = new FileInputStream(path)) {
            bytes = in.readNBytes(LARGEST + 1);
        }
        if (bytes.length > LARGEST) throw new KpipeException(shown + " is larger than a script may be (4 MB)");
        String text = Encoding.decode(bytes, null, () -> shown, null);
        return new ScriptFile(path, shown, text.replace("\r\n", "\n").replace('\r', '\n'));
    }

    /** Returns the place at a line and column, or null if the script has no such line. */
    public Diagnostic.@Nullable Place place(int line, int column, int width) {
        String[] lines = text.split("\n", -1);
        return line < 1 || line > lines.length
                ? null
                : new Diagnostic.Place(shown, line, column, width, Urls.redact(lines[line - 1]));
    }

    /** Returns the place at an offset into the text. */
    public Diagnostic.@Nullable Place placeAt(int offset, int width) {
        int line = 1;
        for (int i = 0; i < offset; i++) if (text.charAt(i) == '\n') line++;
        return place(line, offset - text.lastIndexOf('\n', offset - 1), width);
    }
}
