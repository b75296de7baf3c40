package io.trunkline.journal;

import static io.trunkline.journal.ResumeFile.BODY;
import static io.trunkline.journal.SlotFile.NO_ROOM;

import io.trunkline.sbe.Entries;
import io.trunkline.sbe.Numbering;
import io.trunkline.sbe.RecordSink;
import io.trunkline.sbe.journal.CheckpointDecoder;
import io.trunkline.sbe.journal.EntryHeaderDecoder;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.OpenSpanDecoder;
import io.trunkline.sbe.media.ReleaseStreamDecoder;
import io.trunkline.sbe.media.SetRtpStreamDecoder;
import io.trunkline.sbe.media.SetSpanDecoder;
import io.trunkline.sbe.media.SetTimeslotStreamDecoder;
import io.trunkline.sbe.media.StampDecoder;
import io.trunkline.sbe.media.SweepDecoder;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import org.agrona.DirectBuffer;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Keeps the last command for each span and stream in the {@link ResumeFile}. The journal's thread owns it. */
public final class ResumeWriter implements AutoCloseable {
    private static final int UNKNOWN = -2;

    private final Path dataDir;
    private final SlotFile file;
    // Each gives a slot, or NO_ROOM for what is left out.
    private final Long2LongHashMap spans = new Long2LongHashMap(UNKNOWN);
    private final Long2LongHashMap lines = new Long2LongHashMap(UNKNOWN);
    private final Long2LongHashMap streams = new Long2LongHashMap(UNKNOWN);
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final OpenSpanDecoder openSpan = new OpenSpanDecoder();
    private final SetSpanDecoder setSpan = new SetSpanDecoder();
    private final SetTimeslotStreamDecoder setTimeslot = new SetTimeslotStreamDecoder();
    private final ReleaseStreamDecoder release = new ReleaseStreamDecoder();
    private final EntryHeaderDecoder entryHeader = new EntryHeaderDecoder();
    private final CheckpointDecoder checkpoint = new CheckpointDecoder();
    private final StampDecoder stamp = new StampDecoder();
    private long epoch = Long.MIN_VALUE;
    /** NO_ROOM while there is no file. */
    private int sealSlot = NO_ROOM;

    private boolean complete;

    /** Call it with the {@link JournalLock} held. */
    public ResumeWriter(Path dataDir) throws IOException {
        this.dataDir = dataDir;
        file = new SlotFile(ResumeFile.path(dataDir));
        discard();
    }

    /** Whether this media command is one for {@link #onCommand}. Safe from any thread. */
    public static boolean keeps(DirectBuffer command, int offset) {
        return switch (command.getChar(
                offset + MessageHeaderDecoder.templateIdEncodingOffset(), ByteOrder.LITTLE_ENDIAN)) {
            case OpenSpanDecoder.TEMPLATE_ID,
                    SetSpanDecoder.TEMPLATE_ID,
                    SetRtpStreamDecoder.TEMPLATE_ID,
                    SetTimeslotStreamDecoder.TEMPLATE_ID,
                    ReleaseStreamDecoder.TEMPLATE_ID,
                    SweepDecoder.TEMPLATE_ID -> true;
            default -> false;
        };
    }

    /** Takes a command that the workers were given, which the engine made at that time or later. It may change the array. */
    public void onCommand(byte[] bytes, long timeMs) throws IOException {
        UnsafeBuffer command = new UnsafeBuffer(bytes);
        Slot slot = new Slot(command, timeMs);
        if (stamp.wrap(command, BODY).epoch() != epoch) {
            // A new engine states everything again, and may number the spans otherwise.
            epoch = stamp.epoch();
            discard();
            sealSlot = file.take();
        }
        if (sealSlot == NO_ROOM) {
            return;
        }
        switch (header.wrap(command, 0).templateId()) {
            case OpenSpanDecoder.TEMPLATE_ID ->
                put(spans, openSpan.wrapAndApplyHeader(command, 0, header).spanId(), slot);
            case SetSpanDecoder.TEMPLATE_ID ->
                put(lines, setSpan.wrapAndApplyHeader(command, 0, header).spanId(), slot);
            case SetTimeslotStreamDecoder.TEMPLATE_ID ->
                put(streams, setTimeslot.wrapAndApplyHeader(command, 0, header).streamId(), slot);
            case SetRtpStreamDecoder.TEMPLATE_ID -> onRtpStream(slot);
            case ReleaseStreamDecoder.TEMPLATE_ID ->
                free(streams.remove(
                        release.wrapAndApplyHeader(command, 0, header).streamId()));
            case SweepDecoder.TEMPLATE_ID -> {
                complete = true;
                seal();
            }
            default -> throw new IllegalArgumentException("command " + header.templateId() + " is not kept");
        }
    }

    /** Takes a record that the journal now has, with the marks of {@link RecordSink}. */
    public void onRecord(byte[] record, int marks) throws IOException {
        if ((marks & RecordSink.BEGINS_SNAPSHOT) != 0) {
            seal();
        }
        Entries.forEach(new UnsafeBuffer(record), 0, record.length, (entries, at, _) -> {
            if (entryHeader.wrap(entries, at).templateId() == CheckpointDecoder.TEMPLATE_ID) {
                onCheckpoint(checkpoint.wrapAndApplyHeader(entries, at, entryHeader));
            }
        });
    }

    /** Keeps nothing until the next engine. For a full disk, where a copy-on-write file system fails even an overwrite. */
    public void discard() throws IOException {
        sealSlot = NO_ROOM;
        complete = false;
        List.of(spans, lines, streams).forEach(Long2LongHashMap::clear);
        file.discard();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private void seal() throws IOException {
        Slot seal = complete ? ResumeFile.sealFor(dataDir) : null;
        if (seal != null) {
            file.put(sealSlot, seal);
        }
    }

    /** As a worker does, this reads the numbering only when the stream is made. */
    private void onRtpStream(Slot stated) {
        long id = ResumeFile.rtpStream(stated.command()).streamId();
        Slot known = rtpSlot(id);
        if (known != null) {
            ResumeFile.number(stated.command(), ResumeFile.numberingOf(known));
        }
        put(streams, id, known == null ? stated : new Slot(stated.command(), known.timeMs()));
    }

    private void onCheckpoint(CheckpointDecoder entry) {
        Slot known = rtpSlot(entry.mediaId());
        // A snapshot repeats old checkpoints.
        if (known != null && entry.timeMs() > known.timeMs()) {
            ResumeFile.number(known.command(), new Numbering(entry.timeMs(), entry.sequence(), entry.timestamp()));
            put(streams, entry.mediaId(), new Slot(known.command(), entry.timeMs()));
        }
    }

    private @Nullable Slot rtpSlot(long id) {
        long index = streams.get(id);
        Slot slot = index < 0 ? null : file.get((int) index);
        return slot != null && header.wrap(slot.command(), 0).templateId() == SetRtpStreamDecoder.TEMPLATE_ID
                ? slot
                : null;
    }

    /** What was once left out stays out, since its numbering is no longer known. */
    private void put(Long2LongHashMap slots, long id, Slot slot) {
        long index = slots.get(id);
        if (!Slot.holds(slot.command().capacity())) {
            free(index);
            index = NO_ROOM;
        } else if (index == UNKNOWN) {
            index = file.take();
        }
        slots.put(id, index);
        if (index >= 0) {
            file.put((int) index, slot);
        }
    }

    private void free(long index) {
        if (index >= 0) {
            file.free((int) index);
        }
    }
}
