package kpipe.cache.snapshot;

import java.io.File;
import java.io.IOException;
import java.util.List;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.disk.Stat;
import kpipe.disk.Use;
import kpipe.file.FileKind;
import org.jspecify.annotations.Nullable;

/** The kinds of row in a snapshot. Each says what must still be true of one path, and costs one look at the disk. */
enum Row {
    /** Nothing lies there, or a link that leads nowhere. */
    ABSENT,
    /** An entry of the same kind lies there. */
    KIND,
    /** The entry has the same size, inode and times. */
    SAME,
    /** As {@link #SAME}, for an output that {@code dest} wrote. */
    OUTPUT,
    /** As {@link #SAME}, for an output that a program wrote. */
    PROGRAM_OUTPUT,
    /** The folder has the same times. Some file systems do not keep those, so its names are compared too. */
    FOLDER,
    /** The folder holds the same names, as a traced program sees them. */
    NAMES;

    private static final Row[] ALL = values();

    static Row read(BytesIn in) throws IOException {
        long number = in.number();
        if (number < 0 || number >= ALL.length) throw new IOException("a row is of no known kind");
        return ALL[(int) number];
    }

    /** Writes a row. The names count only for {@link #NAMES}. */
    @SuppressWarnings("EnumOrdinal") // Only the build of kpipe that wrote a snapshot reads it.
    void write(String path, @Nullable Stat stat, List<String> names, BytesOut out) {
        out.number(ordinal()).text(path);
        if (this == NAMES) out.text(String.join("\0", names));
        if (stat == null || this == NAMES || this == ABSENT) return;
        if (this == KIND) out.flag(stat.isFolder());
        else
            out.number(stat.size())
                    .number(stat.modified())
                    .number(stat.changed())
                    .number(stat.inode());
        if (this == FOLDER) out.number(checksumOfNames(path));
    }

    /** Reads the rest of a row, unless it finds that the row no longer holds. */
    boolean holds(String path, BytesIn in) throws IOException {
        if (this == ABSENT) return !new File(path).exists();
        if (this == NAMES) return in.text().equals(String.join("\0", Use.namesIn(path)));
        Stat stat = Stat.of(path, this == FOLDER);
        if (stat == null) return false;
        if (this == KIND) return stat.kind() == (in.flag() ? FileKind.FOLDER : FileKind.FILE);
        return matches(stat, numbersOf(in)) && (this != FOLDER || checksumOfNames(path) == in.number());
    }

    static long[] numbersOf(BytesIn in) throws IOException {
        return new long[] {in.number(), in.number(), in.number(), in.number()};
    }

    static boolean matches(@Nullable Stat stat, long[] numbers) {
        return stat != null
                && stat.size() == numbers[0]
                && stat.modified() == numbers[1]
                && stat.changed() == numbers[2]
                && stat.inode() == numbers[3];
    }

    void skip(BytesIn in) throws IOException {
        if (this == NAMES) in.text();
        int numbers = this == ABSENT || this == NAMES ? 0 : this == KIND ? 1 : this == FOLDER ? 5 : 4;
        for (int i = 0; i < numbers; i++) in.number();
    }

    private static long checksumOfNames(String folder) {
        String[] names = new File(folder).list();
        if (names == null) return -1;
        long sum = 0;
        for (String name : names) sum += (1L << 40) + Integer.toUnsignedLong(name.hashCode());
        return sum;
    }
}
