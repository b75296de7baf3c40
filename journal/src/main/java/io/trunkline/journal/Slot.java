package io.trunkline.journal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One media command in the resume file.
 *
 * @param timeMs when the numbering in the command was true
 */
record Slot(UnsafeBuffer command, long timeMs) {
    static final int SIZE = 512;

    private static final int LENGTH = 4;
    private static final int TIME_MS = 8;
    private static final int COMMAND = 16;

    static boolean holds(int commandLength) {
        return commandLength <= SIZE - COMMAND;
    }

    /** Null if it is free, or was half written. The command is a view of the buffer. */
    static @Nullable Slot at(UnsafeBuffer file, int at) {
        int length = file.getInt(at + LENGTH, ByteOrder.LITTLE_ENDIAN);
        if (length <= 0 || !holds(length) || file.getInt(at, ByteOrder.LITTLE_ENDIAN) != checksum(file, at, length)) {
            return null;
        }
        return new Slot(
                new UnsafeBuffer(file, at + COMMAND, length), file.getLong(at + TIME_MS, ByteOrder.LITTLE_ENDIAN));
    }

    /** The checksum goes too, or the next command's length would make this one whole again. */
    static void erase(UnsafeBuffer file, int at) {
        file.putLong(at, 0);
    }

    void write(UnsafeBuffer file, int at) {
        file.putInt(at + LENGTH, command.capacity(), ByteOrder.LITTLE_ENDIAN);
        file.putLong(at + TIME_MS, timeMs, ByteOrder.LITTLE_ENDIAN);
        file.putBytes(at + COMMAND, command, 0, command.capacity());
        file.putInt(at, checksum(file, at, command.capacity()), ByteOrder.LITTLE_ENDIAN);
    }

    private static int checksum(UnsafeBuffer file, int at, int length) {
        CRC32C crc = new CRC32C();
        ByteBuffer mapped = file.byteBuffer();
        if (mapped == null) {
            crc.update(file.byteArray(), at + LENGTH, COMMAND - LENGTH + length);
        } else {
            crc.update(mapped.slice(at + LENGTH, COMMAND - LENGTH + length));
        }
        return (int) crc.getValue();
    }
}
