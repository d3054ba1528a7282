package kpipe.cache.store;

import java.io.IOException;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;

/** The first and last generation of a {@link History} that used a blob or the result of a step. */
class Lifetime {
    int first;
    int last;

    final void readFrom(BytesIn in) throws IOException {
        first = (int) in.number();
        last = (int) in.number();
    }

    final void writeTo(BytesOut out) {
        out.number(first).number(last);
    }
}
