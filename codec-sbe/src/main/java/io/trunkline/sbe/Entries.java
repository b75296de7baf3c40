package io.trunkline.sbe;

import io.trunkline.sbe.journal.EntryHeaderDecoder;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;

/** Walks a journal record, in which each entry follows its length. */
public final class Entries {
    private Entries() {}

    @FunctionalInterface
    public interface Handler {
        void onEntry(DirectBuffer record, int at, int length);
    }

    /** Throws IllegalArgumentException at a length that cannot be right. */
    public static void forEach(DirectBuffer record, int offset, int length, Handler handler) {
        for (int at = offset; at < offset + length; ) {
            int size = record.getInt(at, ByteOrder.LITTLE_ENDIAN);
            at += Integer.BYTES;
            if (size < EntryHeaderDecoder.ENCODED_LENGTH || size > offset + length - at) {
                throw new IllegalArgumentException("an entry of " + size + " octets");
            }
            handler.onEntry(record, at, size);
            at += size;
        }
    }
}
