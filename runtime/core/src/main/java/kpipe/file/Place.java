package kpipe.file;

import java.util.Objects;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** A file's position in the flow that a filter split, and in those of the filters around that one. */
@Internal
public record Place(Object filter, long index, @Nullable Place outer) {
    /** -1 if the file did not come through that filter. */
    public static long indexIn(Object filter, PipeFile file) {
        for (Place place = FileFields.of(file).place; place != null; place = place.outer()) {
            if (place.filter().equals(filter)) return place.index();
        }
        return -1;
    }

    /** Returns the file at this place, or at none. */
    public static PipeFile put(PipeFile file, @Nullable Place place) {
        if (Objects.equals(place, file.fields.place)) return file;
        FileFields copy = file.fields.copy();
        copy.place = place;
        return copy.toFile();
    }
}
