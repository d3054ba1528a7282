package kpipe.process;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import kpipe.Internal;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.flow.TaskScope;
import kpipe.message.Words;

/** Passes on what a program prints to one of kpipe's own streams, and keeps it for a run that skips the task. */
@Internal
public final class Transcript extends OutputStream {
    private static final int MOST_BYTES = 1 << 20;

    private final Access.Printed.Channel channel;
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private long droppedCount;

    Transcript(Access.Printed.Channel channel) {
        this.channel = channel;
    }

    /** Shows again what a program printed in an earlier run. */
    public static void show(Access.Printed printed, TaskScope.Owner task) {
        if (printed.channel() == Access.Printed.Channel.LOG) task.log(printed.text());
        else {
            byte[] bytes = printed.text().getBytes(StandardCharsets.ISO_8859_1);
            passOn(printed.channel(), bytes, 0, bytes.length);
        }
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int byteCount) {
        passOn(channel, bytes, offset, byteCount);
        synchronized (this) {
            int room = Math.min(byteCount, MOST_BYTES - kept.size());
            kept.write(bytes, offset, room);
            droppedCount += byteCount - room;
        }
    }

    synchronized void record(Disk disk) {
        if (kept.size() == 0) return;
        String rest = droppedCount == 0 ? "" : "\n[" + Words.size(droppedCount) + " more were printed, and not kept]\n";
        disk.note(new Access.Printed(channel, kept.toString(StandardCharsets.ISO_8859_1) + rest));
    }

    private static void passOn(Access.Printed.Channel channel, byte[] bytes, int offset, int byteCount) {
        PrintStream stream = channel == Access.Printed.Channel.OUT ? System.out : System.err;
        stream.write(bytes, offset, byteCount);
        stream.flush();
    }
}
