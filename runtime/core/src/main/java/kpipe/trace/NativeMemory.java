package kpipe.trace;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Memory outside the heap, for the arguments of native calls. Closing frees all of it. */
final class NativeMemory implements AutoCloseable {
    /** The same bytes as C and as Java see them. */
    record Block(long address, ByteBuffer bytes) {}

    private final List<Long> addresses = new ArrayList<>();

    /** Filled with zeros. */
    Block block(int byteCount) {
        long address = Native.malloc(byteCount);
        if (address == 0) throw new OutOfMemoryError("no native memory is left");
        addresses.add(address);
        Pointer pointer = new Pointer(address);
        pointer.clear(byteCount);
        return new Block(address, pointer.getByteBuffer(0, byteCount).order(ByteOrder.nativeOrder()));
    }

    /** Returns the address of a C string. */
    long string(String text) {
        return string(text.getBytes(Libc.NAMES));
    }

    long string(byte[] text) {
        Block block = block(text.length + 1);
        block.bytes().put(0, text);
        return block.address();
    }

    /** Returns the address of an array of C strings that ends with a null pointer. */
    long strings(List<byte[]> texts) {
        Block array = block(8 * (texts.size() + 1));
        for (int i = 0; i < texts.size(); i++) array.bytes().putLong(8 * i, string(texts.get(i)));
        return array.address();
    }

    @Override
    public void close() {
        for (long address : addresses) Native.free(address);
        addresses.clear();
    }
}
