package kpipe.host;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import kpipe.KpipeException;
import kpipe.Urls;
import kpipe.file.Encoding;
import org.jspecify.annotations.Nullable;

/** One script's text, with no byte-order mark and with LF between lines, however it was saved. */
record ScriptFile(String path, String shown, String text) {
    private static final int LARGEST = 4 << 20;

    static ScriptFile read(String path, String shown) throws IOException {
        byte[] bytes;
        try (InputStream in = new FileInputStream(path)) {
            bytes = in.readNBytes(LARGEST + 1);
        }
        if (bytes.length > LARGEST) throw new KpipeException(shown + " is larger than a script may be (4 MB)");
        String text = Encoding.decode(bytes, null, () -> shown, null);
        return new ScriptFile(path, shown, text.replace("\r\n", "\n").replace('\r', '\n'));
    }

    Diagnostic.@Nullable Place place(int line, int column, int width) {
        String[] lines = text.split("\n", -1);
        return line < 1 || line > lines.length
                ? null
                : new Diagnostic.Place(shown, line, column, width, Urls.redact(lines[line - 1]));
    }

    Diagnostic.@Nullable Place placeAt(int offset, int width) {
        int line = 1;
        for (int i = 0; i < offset; i++) if (text.charAt(i) == '\n') line++;
        return place(line, offset - text.lastIndexOf('\n', offset - 1), width);
    }
}
