package kpipe.trace;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The three streams of a program, opened as a {@link ProcessBuilder} asks. */
final class Redirects {
    private final Map<Integer, Integer> descriptors = new HashMap<>();
    private final List<Integer> opened = new ArrayList<>();
    OutputStream input = OutputStream.nullOutputStream();
    InputStream output = InputStream.nullInputStream();
    InputStream errors = InputStream.nullInputStream();

    /** Returns, for each of the program's descriptors, kpipe's own that it must be a copy of. */
    Map<Integer, Integer> open(ProcessBuilder builder) throws IOException {
        open(0, builder.redirectInput());
        open(1, builder.redirectOutput());
        if (builder.redirectErrorStream()) descriptors.put(2, descriptors.get(1));
        else open(2, builder.redirectError());
        return descriptors;
    }

    private void open(int target, Redirect redirect) throws IOException {
        int descriptor =
                switch (redirect.type()) {
                    case INHERIT -> target;
                    case PIPE -> pipe(target);
                    case READ -> file(redirect.file(), 0);
                    case WRITE -> file(redirect.file(), Libc.O_WRONLY | Libc.O_CREAT | Libc.O_TRUNC);
                    case APPEND -> file(redirect.file(), Libc.O_WRONLY | Libc.O_CREAT | Libc.O_APPEND);
                };
        descriptors.put(target, descriptor);
    }

    private int file(File file, int flags) throws IOException {
        try {
            int descriptor = Libc.open(file.getPath(), flags);
            opened.add(descriptor);
            return descriptor;
        } catch (IOException e) {
            throw new FileNotFoundException(file + " (" + e.getMessage() + ")");
        }
    }

    /** Java cannot adopt a descriptor, but it can open the same pipe again by name. */
    private int pipe(int target) throws IOException {
        int[] ends = Libc.pipe();
        opened.addAll(List.of(ends[0], ends[1]));
        String name = "/proc/self/fd/" + ends[0];
        if (target == 0) input = new BufferedOutputStream(new FileOutputStream(name));
        else if (target == 1) output = new BufferedInputStream(new FileInputStream(name));
        else errors = new BufferedInputStream(new FileInputStream(name));
        return ends[target == 0 ? 0 : 1];
    }

    /** Closes kpipe's copies of what the program has got. */
    void closeProgramSide() {
        for (int descriptor : opened) Libc.close(descriptor);
        opened.clear();
    }

    /** Closes kpipe's ends of the pipes. */
    void closeOwnSide() {
        for (Closeable stream : List.of(input, output, errors)) {
            try {
                stream.close();
            } catch (IOException ignored) {
                // The program has gone without reading all of its input.
            }
        }
    }
}
