package io.trunkline.journal;

import io.trunkline.sbe.Numbering;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.OpenSpanDecoder;
import io.trunkline.sbe.media.SetRtpStreamDecoder;
import io.trunkline.sbe.media.SetRtpStreamEncoder;
import io.trunkline.sbe.media.SetSpanDecoder;
import io.trunkline.sbe.media.SetTimeslotStreamDecoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The media workers' last commands, from which they carry the calls again while the engine still reads the journal. It is
 * only a head start: the engine then states everything, and sweeps away what the journal does not have.
 */
public final class ResumeFile {
    static final int BODY = MessageHeaderDecoder.ENCODED_LENGTH;

    private static final int FORMAT = 1;
    /** Half a million streams. It is read whole, and must not be what exhausts the heap. */
    private static final long MOST_BYTES = 256 << 20;

    private ResumeFile() {}

    /**
     * The commands in the order to give them, with RTP numbering that is beyond all that was sent. None if the file does
     * not belong to this journal and this boot. The file is deleted, so that it can spoil one start at most. Call it with
     * the {@link JournalLock} held.
     */
    public static List<UnsafeBuffer> take(Path dataDir, long nowMs) throws IOException {
        Path path = path(dataDir);
        UnsafeBuffer file;
        try {
            if (!Files.isRegularFile(path) || Files.size(path) > MOST_BYTES) {
                return List.of();
            }
            file = new UnsafeBuffer(Files.readAllBytes(path));
        } finally {
            Files.deleteIfExists(path);
        }
        Slot seal = file.capacity() < Slot.SIZE ? null : Slot.at(file, 0);
        Slot wanted = sealFor(dataDir);
        if (seal == null || wanted == null || !seal.command().equals(wanted.command())) {
            return List.of();
        }
        List<UnsafeBuffer> commands = new ArrayList<>();
        List<UnsafeBuffer> afterSpans = new ArrayList<>(file.capacity() / Slot.SIZE);
        MessageHeaderDecoder header = new MessageHeaderDecoder();
        for (int at = Slot.SIZE; at + Slot.SIZE <= file.capacity(); at += Slot.SIZE) {
            Slot slot = Slot.at(file, at);
            if (slot != null) {
                int template = header.wrap(slot.command(), 0).templateId();
                if (template == SetRtpStreamDecoder.TEMPLATE_ID) {
                    number(slot.command(), numberingOf(slot).advancedTo(nowMs));
                }
                (template == OpenSpanDecoder.TEMPLATE_ID ? commands : afterSpans).add(slot.command());
            }
        }
        commands.addAll(afterSpans);
        return commands;
    }

    static Path path(Path dataDir) {
        return dataDir.resolve("resume");
    }

    /**
     * The first slot, while the others are complete. It names the boot, since a power cut leaves any mix of old and new
     * pages; the journal's newest generation; and the layout of the commands, which another release may have changed.
     * Null if there is no journal.
     */
    static @Nullable Slot sealFor(Path dataDir) throws IOException {
        List<Path> generations = Generations.list(dataDir);
        if (generations.isEmpty()) {
            return null;
        }
        ByteBuffer seal = ByteBuffer.allocate(36)
                .putInt(FORMAT)
                .putInt(Frame.presentBoot())
                .putLong(Generations.number(generations.getLast()))
                .putInt(MessageHeaderDecoder.SCHEMA_VERSION)
                .putInt(OpenSpanDecoder.BLOCK_LENGTH)
                .putInt(SetSpanDecoder.BLOCK_LENGTH)
                .putInt(SetRtpStreamDecoder.BLOCK_LENGTH)
                .putInt(SetTimeslotStreamDecoder.BLOCK_LENGTH);
        return new Slot(new UnsafeBuffer(seal.array()), 0);
    }

    static SetRtpStreamDecoder rtpStream(UnsafeBuffer command) {
        return new SetRtpStreamDecoder()
                .wrap(command, BODY, SetRtpStreamDecoder.BLOCK_LENGTH, SetRtpStreamDecoder.SCHEMA_VERSION);
    }

    static Numbering numberingOf(Slot slot) {
        SetRtpStreamDecoder stream = rtpStream(slot.command());
        return new Numbering(slot.timeMs(), stream.firstSequence(), stream.firstTimestamp());
    }

    static void number(UnsafeBuffer command, Numbering numbering) {
        new SetRtpStreamEncoder()
                .wrap(command, BODY)
                .firstSequence(numbering.sequence())
                .firstTimestamp(numbering.timestamp());
    }
}
