package io.trunkline.journal;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.agrona.BufferUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** A mapped file of slots, which grows as they are taken. It is never synced. For one thread at a time. */
final class SlotFile implements AutoCloseable {
    static final int NO_ROOM = -1;

    private static final int SLOTS_IN_A_PART = 256;
    private static final int PART_BYTES = SLOTS_IN_A_PART * Slot.SIZE;
    private static final long RETRY_NS = TimeUnit.SECONDS.toNanos(1);

    private final Path path;
    private final List<UnsafeBuffer> parts = new ArrayList<>();
    private final BitSet taken = new BitSet();
    private @Nullable FileChannel channel;
    private long nextGrowthNs = System.nanoTime();

    /** The file is made when the first slot is taken. */
    SlotFile(Path path) {
        this.path = path;
    }

    /** The lowest free slot, or {@link #NO_ROOM}. */
    int take() {
        int index = taken.nextClearBit(0);
        if (index == parts.size() * SLOTS_IN_A_PART && !grow()) {
            return NO_ROOM;
        }
        taken.set(index);
        return index;
    }

    void put(int index, Slot slot) {
        slot.write(partOf(index), offsetOf(index));
    }

    @Nullable
    Slot get(int index) {
        return Slot.at(partOf(index), offsetOf(index));
    }

    void free(int index) {
        Slot.erase(partOf(index), offsetOf(index));
        taken.clear(index);
    }

    /** Leaves no file, and every slot free. */
    void discard() throws IOException {
        close();
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            // No file can be made in its place, so no slot will be given.
            nextGrowthNs = System.nanoTime() + RETRY_NS;
        }
    }

    @Override
    public void close() throws IOException {
        parts.forEach(BufferUtil::free);
        parts.clear();
        taken.clear();
        if (channel != null) {
            channel.close();
            channel = null;
        }
    }

    /** By ordinary writes, since a full disk is an exception there and a fault in a mapping. */
    private boolean grow() {
        if (System.nanoTime() - nextGrowthNs < 0) {
            return false;
        }
        try {
            if (channel == null) {
                channel = FileChannel.open(path, CREATE_NEW, READ, WRITE);
            }
            long start = (long) parts.size() * PART_BYTES;
            for (ByteBuffer zeros = ByteBuffer.allocate(PART_BYTES); zeros.hasRemaining(); ) {
                channel.write(zeros, start + zeros.position());
            }
            parts.add(new UnsafeBuffer(channel.map(FileChannel.MapMode.READ_WRITE, start, PART_BYTES)));
            return true;
        } catch (IOException e) {
            // The journal reports a disk's trouble, and what is missing here only resumes later.
            nextGrowthNs = System.nanoTime() + RETRY_NS;
            return false;
        }
    }

    private UnsafeBuffer partOf(int index) {
        return parts.get(index / SLOTS_IN_A_PART);
    }

    private static int offsetOf(int index) {
        return index % SLOTS_IN_A_PART * Slot.SIZE;
    }
}
