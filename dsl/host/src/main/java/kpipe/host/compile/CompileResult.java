package kpipe.host.compile;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The compiler's answer. There is no script if any message is an error. */
record CompileResult(List<Message> messages, @Nullable CompiledScript script) {
    /** An error or a warning of the compiler. Its source is -1 if it has no place. */
    record Message(boolean isError, String text, int source, int line, int column, int width) {}

    void writeTo(DataOutputStream out) throws IOException {
        out.writeInt(messages.size());
        for (Message message : messages) {
            out.writeBoolean(message.isError());
            Wire.writeText(out, message.text());
            for (int number : new int[] {message.source(), message.line(), message.column(), message.width()})
                out.writeInt(number);
        }
        out.writeBoolean(script != null);
        if (script != null) script.writeTo(out);
    }

    static CompileResult readFrom(DataInputStream in) throws IOException {
        List<Message> messages = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            messages.add(new Message(
                    in.readBoolean(), Wire.readText(in), in.readInt(), in.readInt(), in.readInt(), in.readInt()));
        }
        return new CompileResult(messages, in.readBoolean() ? CompiledScript.readFrom(in) : null);
    }
}
