package kpipe.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.message.Failures;
import kpipe.task.Event;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/** Writes events to the files of {@code --events} and {@code --trace}. A file that cannot be written fails the command. */
final class Recorders implements Consumer<Event>, AutoCloseable {
    private final @Nullable Path eventsPath;
    private final @Nullable Path tracePath;
    private final @Nullable OutputStream events;
    private final ChromeTrace trace = new ChromeTrace();
    private @Nullable KpipeException failure;

    Recorders(Arguments arguments, Path folder) {
        String eventsFile = arguments.value(Flag.EVENTS);
        String traceFile = arguments.value(Flag.TRACE);
        eventsPath = eventsFile == null ? null : folder.resolve(eventsFile);
        tracePath = traceFile == null ? null : folder.resolve(traceFile);
        if (tracePath != null) writeTrace(tracePath);
        try {
            events = "-".equals(eventsFile)
                    ? System.out
                    : eventsPath == null ? null : new FileOutputStream(eventsPath.toFile());
        } catch (IOException e) {
            throw new UsageException("cannot write " + eventsPath + ": " + Failures.reason(e), null);
        }
    }

    @Override
    public void accept(Event event) {
        if (tracePath != null) trace.add(event);
        if (events == null || failure != null) return;
        try {
            events.write((EventLine.of(event) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            failure = Failures.cannot("write", String.valueOf(eventsPath), e);
        }
    }

    @Override
    public void close() {
        try {
            if (events instanceof FileOutputStream) events.close();
        } catch (IOException e) {
            failure = Failures.cannot("write", String.valueOf(eventsPath), e);
        }
        if (tracePath != null) writeTrace(tracePath);
        if (failure != null) throw failure;
    }

    private void writeTrace(Path path) {
        try {
            Files.writeString(path, trace.json());
        } catch (IOException e) {
            throw new UsageException("cannot write " + path + ": " + Failures.reason(e), null);
        }
    }
}
