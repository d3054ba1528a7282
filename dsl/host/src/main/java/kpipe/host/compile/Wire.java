package kpipe.host.compile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.host.source.Problem;
import org.jspecify.annotations.Nullable;

/** Writes and reads bytes and texts after their lengths, for the script cache and the pipe to the compiler. */
final class Wire {
    private Wire() {}

    static void writeBytes(DataOutputStream out, byte[] bytes) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    static byte[] readBytes(DataInputStream in) throws IOException {
        int length = in.readInt();
        if (length < 0 || length > 1 << 28) throw new IOException("a length is out of range");
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        return bytes;
    }

    static void writeText(DataOutputStream out, String text) throws IOException {
        writeBytes(out, text.getBytes(UTF_8));
    }

    static String readText(DataInputStream in) throws IOException {
        return new String(readBytes(in), UTF_8);
    }

    static void writeTexts(DataOutputStream out, List<String> texts) throws IOException {
        out.writeInt(texts.size());
        for (String text : texts) writeText(out, text);
    }

    static List<String> readTexts(DataInputStream in) throws IOException {
        List<String> texts = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) texts.add(readText(in));
        return texts;
    }

    static void writeProblems(DataOutputStream out, List<Problem> problems) throws IOException {
        out.writeInt(problems.size());
        for (Problem problem : problems) {
            out.writeBoolean(problem.isError());
            writeText(out, problem.text());
            writeOptional(out, problem.help());
            for (int number : new int[] {problem.source(), problem.start(), problem.end()}) out.writeInt(number);
        }
    }

    static List<Problem> readProblems(DataInputStream in) throws IOException {
        List<Problem> problems = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            problems.add(new Problem(
                    in.readBoolean(), readText(in), readOptional(in), in.readInt(), in.readInt(), in.readInt()));
        }
        return problems;
    }

    static void writeOptional(DataOutputStream out, @Nullable String text) throws IOException {
        out.writeBoolean(text != null);
        if (text != null) writeText(out, text);
    }

    static @Nullable String readOptional(DataInputStream in) throws IOException {
        return in.readBoolean() ? readText(in) : null;
    }
}
