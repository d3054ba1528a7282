package kpipe.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import kpipe.message.Words;
import kpipe.process.Child;
import kpipe.task.Event;

/**
 * Draws the live line on a terminal. It erases the line before any other output, and draws none while a program may be
 * writing there.
 */
final class Progress implements Consumer<Event> {
    private static final long FIRST_NANOS = 1_000_000_000;
    private static final long TICK_MILLIS = 100;

    /** The line is drawn with wrapping off, so that one carriage return can always take it back. */
    private static final String ERASE = "\r\033[K";

    private final PrintStream terminal;
    private final Set<String> running = new LinkedHashSet<>();
    private long since;
    private long written;
    private boolean shown;
    private boolean midLine;

    Progress(PrintStream terminal) {
        this.terminal = terminal;
        System.setOut(erasingFirst(System.out));
        System.setErr(erasingFirst(System.err));
        Thread ticker = new Thread(this::tick, "kpipe progress");
        ticker.setDaemon(true);
        ticker.start();
    }

    @Override
    public synchronized void accept(Event event) {
        if (event instanceof Event.FileWritten) written++;
        else if (event instanceof Event.TaskFinished task) running.remove(task.task());
        else if (event instanceof Event.TaskStarted task) start(task.task());
        if (running.isEmpty()) erase();
    }

    /** Erases the live line and runs {@code print}, which must print whole lines. */
    synchronized void above(Runnable print) {
        erase();
        print.run();
        midLine = false;
    }

    private void start(String task) {
        if (running.isEmpty()) {
            since = System.nanoTime();
            written = 0;
        }
        running.add(task);
    }

    private void tick() {
        try {
            while (true) {
                Thread.sleep(TICK_MILLIS);
                draw();
            }
        } catch (InterruptedException e) {
            // The process is ending.
        }
    }

    private synchronized void draw() {
        long elapsed = System.nanoTime() - since;
        if (running.isEmpty() || midLine || elapsed < FIRST_NANOS || Child.isAnyOnTerminal()) return;
        String files = written == 0 ? "" : ", " + Words.count(written, "file") + " written";
        terminal.print(ERASE + "\033[?7l" + "|/-\\".charAt((int) (elapsed / 100_000_000 % 4)) + " "
                + String.join(", ", running) + ": " + elapsed / FIRST_NANOS + " s" + files + "\033[?7h");
        shown = true;
    }

    private void erase() {
        if (shown) terminal.print(ERASE);
        shown = false;
    }

    private PrintStream erasingFirst(PrintStream stream) {
        OutputStream erasing = new OutputStream() {
            @Override
            public void write(int b) {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int byteCount) {
                synchronized (Progress.this) {
                    erase();
                    stream.write(bytes, offset, byteCount);
                    if (byteCount > 0) midLine = bytes[offset + byteCount - 1] != '\n';
                }
            }

            /** Called before a program gets the terminal. */
            @Override
            public void flush() {
                write(new byte[0], 0, 0);
            }
        };
        return new PrintStream(erasing, false, UTF_8);
    }
}
