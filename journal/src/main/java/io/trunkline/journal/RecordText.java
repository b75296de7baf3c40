package io.trunkline.journal;

import io.trunkline.sbe.Entries;
import io.trunkline.sbe.journal.BlockedGroupsDecoder;
import io.trunkline.sbe.journal.CheckpointDecoder;
import io.trunkline.sbe.journal.CountersDecoder;
import io.trunkline.sbe.journal.CurrentControllerDecoder;
import io.trunkline.sbe.journal.EntryHeaderDecoder;
import io.trunkline.sbe.journal.FailedSpansDecoder;
import io.trunkline.sbe.journal.FreePortsDecoder;
import io.trunkline.sbe.journal.HeartbeatDeadlineDecoder;
import io.trunkline.sbe.journal.OneStreamTerminationDecoder;
import io.trunkline.sbe.journal.OpenOfferDecoder;
import io.trunkline.sbe.journal.StoredContextDecoder;
import io.trunkline.sbe.journal.StoredReplyDecoder;
import io.trunkline.sbe.journal.StoredTerminationDecoder;
import io.trunkline.sbe.journal.SuspendedTransactionDecoder;
import io.trunkline.sbe.journal.TerminationGoneDecoder;
import io.trunkline.sbe.journal.UnansweredRequestDecoder;
import java.util.ArrayList;
import java.util.List;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Records as text, for people. */
public final class RecordText {
    private RecordText() {}

    /**
     * A line for each entry.
     *
     * @throws IllegalArgumentException or IndexOutOfBoundsException, if the record is malformed
     */
    public static List<String> lines(DirectBuffer record, int offset, int length) {
        List<String> lines = new ArrayList<>();
        EntryHeaderDecoder header = new EntryHeaderDecoder();
        Entries.forEach(record, offset, length, (_, at, size) -> {
            DirectBuffer entry = new UnsafeBuffer(record, at, size);
            String text = entry(entry, header.wrap(entry, 0));
            // The generated text starts with the name in brackets, and then facts about the schema.
            lines.add(text.replaceFirst("^\\[(\\w+)]\\([^)]*\\):", "$1 ")
                    .replace("\n", "\\n")
                    .replaceAll("[^ -~]", "?"));
        });
        return lines;
    }

    private static String entry(DirectBuffer entry, EntryHeaderDecoder header) {
        org.agrona.sbe.MessageDecoderFlyweight decoder = switch (header.templateId()) {
            case CountersDecoder.TEMPLATE_ID -> new CountersDecoder();
            case StoredTerminationDecoder.TEMPLATE_ID -> new StoredTerminationDecoder();
            case OneStreamTerminationDecoder.TEMPLATE_ID -> new OneStreamTerminationDecoder();
            case FailedSpansDecoder.TEMPLATE_ID -> new FailedSpansDecoder();
            case TerminationGoneDecoder.TEMPLATE_ID -> new TerminationGoneDecoder();
            case StoredContextDecoder.TEMPLATE_ID -> new StoredContextDecoder();
            case StoredReplyDecoder.TEMPLATE_ID -> new StoredReplyDecoder();
            case CheckpointDecoder.TEMPLATE_ID -> new CheckpointDecoder();
            case BlockedGroupsDecoder.TEMPLATE_ID -> new BlockedGroupsDecoder();
            case FreePortsDecoder.TEMPLATE_ID -> new FreePortsDecoder();
            case OpenOfferDecoder.TEMPLATE_ID -> new OpenOfferDecoder();
            case CurrentControllerDecoder.TEMPLATE_ID -> new CurrentControllerDecoder();
            case HeartbeatDeadlineDecoder.TEMPLATE_ID -> new HeartbeatDeadlineDecoder();
            case UnansweredRequestDecoder.TEMPLATE_ID -> new UnansweredRequestDecoder();
            case SuspendedTransactionDecoder.TEMPLATE_ID -> new SuspendedTransactionDecoder();
            default -> throw new IllegalArgumentException("entry of unknown kind " + header.templateId());
        };
        decoder.wrap(entry, header.encodedLength(), header.blockLength(), header.version());
        // The generated code makes an array of any length that it reads, and only then checks it.
        int claimed = decoder.sbeDecodedLength();
        if (claimed < 0 || claimed > entry.capacity() - header.encodedLength()) {
            throw new IllegalArgumentException("an entry that claims more octets than it has");
        }
        try {
            return decoder.toString();
        } catch (NegativeArraySizeException e) {
            throw new IllegalArgumentException("a field of " + e.getMessage() + " octets", e);
        }
    }
}
