package io.trunkline.deploy.runtime;

import io.trunkline.deploy.config.Configuration;
import io.trunkline.engine.Engine;
import io.trunkline.engine.api.Links;
import io.trunkline.h248.transaction.DatagramSink;
import io.trunkline.journal.ResumeWriter;
import io.trunkline.sbe.RecordSink;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.DirectBuffer;
import org.jctools.queues.SpscUnboundedArrayQueue;

/**
 * Stands between the engine and both the disk and the network. Records and messages come through one queue, so a message
 * leaves only after every record before it is safe, and the engine waits for neither.
 */
final class JournalLoop implements RecordSink, DatagramSink, Links {
    /** With this much unwritten, the engine takes no new request. */
    private static final long MAX_BACKLOG_BYTES = 8 << 20;

    private static final byte[] NO_BYTES = {};
    private static final int MAX_BATCH = 1024;
    private static final long DISK_CHECK_NS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Supplier<Configuration> configuration;
    private final Queue<Item> queue = new SpscUnboundedArrayQueue<>(1024);
    private final AtomicLong backlogBytes = new AtomicLong();
    // The engine's own.
    private boolean written;
    // This loop's own.
    private boolean diskLow;
    private long nextDiskCheckNs = System.nanoTime();

    private sealed interface Item {
        byte[] bytes();
    }

    @SuppressWarnings("ArrayRecordComponent") // Only carried, and never compared.
    private record JournalRecord(byte[] bytes, int marks) implements Item {}

    @SuppressWarnings("ArrayRecordComponent")
    private record MediaCommand(byte[] bytes, long timeMs) implements Item {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Errand(Consumer<ControlNetwork> task, byte[] bytes) implements Item {}

    JournalLoop(Supplier<Configuration> configuration) {
        this.configuration = configuration;
    }

    @Override
    public void append(DirectBuffer buffer, int length, int marks) {
        byte[] record = new byte[length];
        buffer.getBytes(0, record);
        add(new JournalRecord(record, marks));
    }

    /** Notes a command that the workers have taken, so that it is stored before the reply that tells of it. */
    void note(DirectBuffer buffer, int offset, int length, long timeMs) {
        if (ResumeWriter.keeps(buffer, offset)) {
            byte[] command = new byte[length];
            buffer.getBytes(offset, command);
            add(new MediaCommand(command, timeMs));
        }
    }

    @Override
    public void send(InetSocketAddress to, byte[] message) {
        add(new Errand(network -> network.send(to, message), message));
    }

    @Override
    public void sendOverTcp(InetSocketAddress to, byte[] message) {
        add(new Errand(network -> network.sendOverTcp(to, message), message));
    }

    // These three carry no message, but must keep their place among the messages.

    @Override
    public void connect(InetSocketAddress to) {
        add(new Errand(network -> network.connect(to), NO_BYTES));
    }

    @Override
    public void disconnect(InetSocketAddress peer) {
        add(new Errand(network -> network.disconnect(peer), NO_BYTES));
    }

    @Override
    public void resolve(String name) {
        add(new Errand(network -> network.resolve(name), NO_BYTES));
    }

    boolean isBehind() {
        return backlogBytes.get() > MAX_BACKLOG_BYTES;
    }

    /** Whether anything was queued since the last call, so that the engine wakes this loop once for a batch. */
    boolean takeWritten() {
        boolean was = written;
        written = false;
        return was;
    }

    /** Runs until the engine has stopped and all that it queued is written. */
    void run(
            RecordStore writer,
            ControlNetwork network,
            BooleanSupplier engineRuns,
            Consumer<Consumer<Engine>> tellEngine)
            throws IOException {
        List<Errand> messages = new ArrayList<>();
        for (boolean last = false; !last || !queue.isEmpty(); ) {
            last = !engineRuns.getAsBoolean();
            checkDisk(writer, tellEngine);
            long bytes = 0;
            Item item;
            for (int taken = 0; taken < MAX_BATCH && (item = queue.poll()) != null; taken++) {
                bytes += item.bytes().length;
                switch (item) {
                    case JournalRecord record -> writer.append(record.bytes(), record.marks());
                    case MediaCommand command -> writer.note(command.bytes(), command.timeMs());
                    case Errand errand -> messages.add(errand);
                }
            }
            // One sync for all that gathered during the last one.
            if (writer.commit()) {
                messages.forEach(message -> message.task().accept(network));
            }
            messages.clear();
            if (backlogBytes.getAndAdd(-bytes) > MAX_BACKLOG_BYTES) {
                tellEngine.accept(_ -> {});
            }
            if (bytes == 0 && !last && queue.isEmpty()) {
                LockSupport.parkNanos(DISK_CHECK_NS);
            }
        }
        writer.seal();
    }

    private void add(Item item) {
        backlogBytes.addAndGet(item.bytes().length);
        queue.add(item);
        written = true;
    }

    private void checkDisk(RecordStore writer, Consumer<Consumer<Engine>> tellEngine) {
        if (System.nanoTime() - nextDiskCheckNs < 0) {
            return;
        }
        nextDiskCheckNs = System.nanoTime() + DISK_CHECK_NS;
        long usable = writer.usableBytes();
        boolean low = usable < configuration.get().journal().minFreeBytes();
        if (low != diskLow) {
            diskLow = low;
            // The engine logs it, so the line never comes before what it says is true.
            String detail = configuration.get().dataDir() + " has " + (usable >> 20) + " MB free";
            tellEngine.accept(engine -> engine.onDiskSpace(low, detail));
        }
        if (writer.needsSnapshot()) {
            tellEngine.accept(Engine::snapshot);
        }
    }
}
