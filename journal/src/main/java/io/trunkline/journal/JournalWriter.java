package io.trunkline.journal;

import static java.util.Objects.requireNonNull;

import io.trunkline.sbe.RecordSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Appends records. One thread owns it, and that is not the engine's.
 *
 * <p>If the disk fills altogether, calls matter more than the journal. It is then deleted, since a journal with a hole
 * would bring released calls back, and it starts again with the next snapshot that there is room for.
 */
public final class JournalWriter implements AutoCloseable {
    private static final long ROOM_TO_START = 2L * Generation.RUNWAY;

    private final Path dataDir;
    private final boolean sync;
    private final Consumer<String> trouble;
    private final int boot;
    private final ByteBuffer frame =
            ByteBuffer.allocate(Frame.HEADER + Frame.MAX_PAYLOAD).order(ByteOrder.LITTLE_ENDIAN);
    private final ExecutorService cleaner = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("journal-cleaner").daemon().factory());
    private @Nullable Generation generation;
    private long sequence;
    private long synced;
    private boolean folderSynced;
    private boolean abandoned;

    /** Carries on after what the reader found. Call it with the {@link JournalLock} held. */
    public JournalWriter(Path dataDir, JournalReader found, boolean sync, Consumer<String> trouble) throws IOException {
        this.dataDir = dataDir;
        this.sync = sync;
        this.trouble = trouble;
        this.boot = sync ? 0 : Frame.presentBoot();
        this.sequence = found.nextSequence() - 1;
        this.synced = sequence;
        for (Path file : found.doubtful()) {
            Path kept = Files.createDirectories(dataDir.resolve("set-aside"))
                    .resolve(requireNonNull(file.getParent()).getFileName() + ".cq4");
            Files.deleteIfExists(kept);
            Files.createLink(kept, file);
        }
        // What the reader dropped at the end must not come between what it kept and what is written now.
        Path lastKept = found.files().isEmpty() ? null : found.files().getLast().getParent();
        for (Path older : Generations.list(dataDir).reversed()) {
            if (older.equals(lastKept)) {
                break;
            }
            Folders.deleteAll(older);
        }
        if (sync) {
            for (Path file : found.files()) {
                Folders.force(file);
            }
        }
    }

    /** The marks are those of {@link RecordSink}. The first record must begin a snapshot. */
    public void append(byte[] record, int marks) throws IOException {
        if ((marks & RecordSink.BEGINS_SNAPSHOT) != 0 && usableBytes() >= ROOM_TO_START) {
            roll();
        }
        Generation into = generation;
        if (into == null || !write(into, record, marks)) {
            abandon();
        } else if ((marks & RecordSink.ENDS_SNAPSHOT) != 0) {
            cleaner.execute(() -> deleteBefore(into));
        }
    }

    /** When this returns, all that was appended survives a crash of the process, and with sync a power cut. */
    public void commit() throws IOException {
        if (sync && generation != null && synced < sequence) {
            generation.sync();
            if (!folderSynced) {
                forceFolders(generation.folder);
                folderSynced = true;
            }
            synced = sequence;
        }
    }

    /** For a clean stop: puts all on the disk, and says so, so that no later gap is taken for a power cut. */
    public void seal() throws IOException {
        Generation last = generation;
        if (last != null) {
            Folders.force(last.path());
            new Frame(Frame.FORMAT, 0, sequence + 1, sequence, 0, 0, 0).write(new byte[0], frame);
            sequence += last.append(frame.array(), frame.limit()) ? 1 : 0;
            Folders.force(last.path());
        }
    }

    /** Whether records are being thrown away, because the disk was full. */
    public boolean isAbandoned() {
        return abandoned;
    }

    /** Whether records are being thrown away, and a new snapshot would now find room. */
    public boolean needsSnapshot() {
        return abandoned && usableBytes() >= 2 * ROOM_TO_START;
    }

    public long usableBytes() {
        return dataDir.toFile().getUsableSpace();
    }

    @Override
    public void close() throws IOException {
        closeGeneration();
        cleaner.close();
    }

    private boolean write(Generation into, byte[] record, int marks) throws IOException {
        int offset = 0;
        do {
            int length = Math.min(Frame.MAX_PAYLOAD, record.length - offset);
            boolean last = offset + length == record.length;
            int flags = (offset == 0 ? marks & RecordSink.BEGINS_SNAPSHOT : 0)
                    | (last ? marks & RecordSink.ENDS_SNAPSHOT : Frame.CONTINUES);
            new Frame(Frame.FORMAT, flags, sequence + 1, sync ? synced : sequence, boot, offset, length)
                    .write(record, frame);
            if (!into.append(frame.array(), frame.limit())) {
                return false;
            }
            sequence++;
            offset += length;
        } while (offset < record.length);
        return true;
    }

    private void roll() throws IOException {
        closeGeneration();
        generation = new Generation(Generations.next(dataDir), sync);
        folderSynced = false;
        if (abandoned) {
            abandoned = false;
            trouble.accept("the disk has room again, and the journal starts anew");
        }
    }

    private void closeGeneration() throws IOException {
        commit();
        if (generation != null) {
            generation.close();
            generation = null;
        }
    }

    private void abandon() throws IOException {
        if (abandoned) {
            return;
        }
        abandoned = true;
        closeGeneration();
        sequence = 0;
        synced = 0;
        // One rename, so that a crash cannot leave an older part looking like the whole.
        Path folder = Generations.folder(dataDir);
        if (Files.exists(folder)) {
            Path discarded = dataDir.resolve("discarded");
            Folders.deleteAll(discarded);
            Folders.deleteAll(Files.move(folder, discarded));
            Folders.force(dataDir);
        }
        trouble.accept(
                "the disk of " + dataDir
                        + " is full, so the journal was deleted: calls go on, but will not survive a restart until there is room");
    }

    /** The snapshot goes to the disk first, with or without sync, so that a power cut never takes both. */
    private void deleteBefore(Generation whole) {
        try {
            Path file = Generations.file(whole.folder);
            if (file == null) {
                return;
            }
            Folders.force(file);
            forceFolders(whole.folder);
            for (Path older : Generations.list(dataDir)) {
                if (older.compareTo(whole.folder) < 0) {
                    Folders.deleteAll(older);
                }
            }
        } catch (IOException e) {
            trouble.accept("old journal files cannot be deleted: " + e);
        }
    }

    private void forceFolders(Path generationFolder) throws IOException {
        for (Path folder : List.of(generationFolder, Generations.folder(dataDir), dataDir)) {
            Folders.force(folder);
        }
    }
}
