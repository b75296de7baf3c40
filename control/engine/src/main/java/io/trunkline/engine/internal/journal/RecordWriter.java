package io.trunkline.engine.internal.journal;

import io.trunkline.engine.api.EngineSettings.Interface;
import io.trunkline.engine.internal.media.Checkpoint;
import io.trunkline.engine.internal.packages.Usage;
import io.trunkline.engine.internal.procedure.OpenOffer;
import io.trunkline.engine.internal.state.Context;
import io.trunkline.engine.internal.state.Termination;
import io.trunkline.engine.internal.state.Topology;
import io.trunkline.h248.message.IpLiteral;
import io.trunkline.h248.message.TerminationId;
import io.trunkline.h248.transaction.Peer;
import io.trunkline.h248.transaction.StoredReply;
import io.trunkline.h248.transaction.UnansweredRequest;
import io.trunkline.sbe.RecordSink;
import io.trunkline.sbe.journal.BlockedGroupsEncoder;
import io.trunkline.sbe.journal.CheckpointEncoder;
import io.trunkline.sbe.journal.CountersEncoder;
import io.trunkline.sbe.journal.CurrentControllerEncoder;
import io.trunkline.sbe.journal.EntryHeaderEncoder;
import io.trunkline.sbe.journal.FailedSpansEncoder;
import io.trunkline.sbe.journal.FreePortsEncoder;
import io.trunkline.sbe.journal.HeartbeatDeadlineEncoder;
import io.trunkline.sbe.journal.OpenOfferEncoder;
import io.trunkline.sbe.journal.StoredContextEncoder;
import io.trunkline.sbe.journal.StoredReplyEncoder;
import io.trunkline.sbe.journal.StoredTerminationEncoder;
import io.trunkline.sbe.journal.SuspendedTransactionEncoder;
import io.trunkline.sbe.journal.TerminationGoneEncoder;
import io.trunkline.sbe.journal.UnansweredRequestEncoder;
import java.net.InetSocketAddress;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.ExpandableArrayBuffer;
import org.jspecify.annotations.Nullable;

/** Gathers the entries of one record. */
public final class RecordWriter {
    private static final int LENGTH_PREFIX = Integer.BYTES;
    /** Every record starts with the counters, which are filled in last. */
    private static final int FIRST_ENTRY =
            LENGTH_PREFIX + EntryHeaderEncoder.ENCODED_LENGTH + CountersEncoder.BLOCK_LENGTH;

    private final ExpandableArrayBuffer buffer = new ExpandableArrayBuffer(4096);
    private final EntryHeaderEncoder header = new EntryHeaderEncoder();
    private final CountersEncoder counters = new CountersEncoder();
    private final StoredTerminationEncoder termination = new StoredTerminationEncoder();
    private final TerminationGoneEncoder gone = new TerminationGoneEncoder();
    private final StoredContextEncoder context = new StoredContextEncoder();
    private final StoredReplyEncoder reply = new StoredReplyEncoder();
    private final CheckpointEncoder checkpoint = new CheckpointEncoder();
    private final Descriptors descriptors = new Descriptors();
    private int length = FIRST_ENTRY;

    boolean hasEntries() {
        return length > FIRST_ENTRY;
    }

    int length() {
        return length;
    }

    /** Hands the record over, and starts the next. */
    void emit(RecordSink sink, int marks, Consumer<CountersEncoder> fill) {
        buffer.putInt(0, FIRST_ENTRY - LENGTH_PREFIX, ByteOrder.LITTLE_ENDIAN);
        fill.accept(counters.wrapAndApplyHeader(buffer, LENGTH_PREFIX, header));
        sink.append(buffer, length, marks);
        length = FIRST_ENTRY;
    }

    /** As it is now: null if it no longer exists. */
    void termination(TerminationId id, @Nullable Termination now) {
        if (now == null || now.hasOnlyDefaults()) {
            end(gone.wrapAndApplyHeader(buffer, start(), header).name(id.text()).encodedLength());
        } else {
            Terminations.encode(now, descriptors.encode(now), termination.wrapAndApplyHeader(buffer, start(), header));
            end(termination.encodedLength());
        }
    }

    void context(long id, @Nullable Context now) {
        context.wrapAndApplyHeader(buffer, start(), header)
                .contextId(id)
                .priority((short) (now == null ? 0 : now.priority()))
                .emergency(bit(now != null && now.emergency()))
                .iepsCall(bit(now != null && now.iepsCall()));
        List<TerminationId> members = now == null ? List.of() : now.members();
        StoredContextEncoder.MembersEncoder names = context.membersCount(members.size());
        members.forEach(member -> names.next().name(member.text()));
        List<Topology.Path> exceptions =
                now == null ? List.of() : now.topology().exceptions();
        StoredContextEncoder.PathsEncoder paths = context.pathsCount(exceptions.size());
        exceptions.forEach(path -> paths.next()
                .source((short) members.indexOf(path.from()))
                .listener((short) members.indexOf(path.to()))
                .streamId(path.streamId())
                .open(bit(path.open())));
        end(context.encodedLength());
    }

    public void reply(StoredReply stored) {
        end(reply.wrapAndApplyHeader(buffer, start(), header)
                .transactionId(stored.id())
                .lastId(stored.lastId())
                .expiresAtMs(stored.expiresAtMs())
                .sender(stored.sender().toString())
                .putMessage(stored.message(), 0, stored.message().length)
                .encodedLength());
    }

    public void checkpoint(Checkpoint of) {
        Usage usage = of.usage();
        end(checkpoint
                .wrapAndApplyHeader(buffer, start(), header)
                .mediaId(of.mediaId())
                .timeMs(of.timeMs())
                .packetsSent(usage.packetsSent())
                .packetsReceived(usage.packetsReceived())
                .octetsSent(usage.octetsSent())
                .octetsReceived(usage.octetsReceived())
                .packetsExpected(usage.packetsExpected())
                .packetsLost(usage.packetsLost())
                .jitter(usage.jitter())
                .sequence(of.sequence())
                .timestamp(of.timestamp())
                .packetsFiltered(usage.packetsFiltered())
                .encodedLength());
    }

    public void blockedGroups(Set<Long> groups) {
        BlockedGroupsEncoder entry = new BlockedGroupsEncoder().wrapAndApplyHeader(buffer, start(), header);
        BlockedGroupsEncoder.GroupsEncoder list = entry.groupsCount(groups.size());
        groups.forEach(group -> list.next().riskGroup(group));
        end(entry.encodedLength());
    }

    public void failedSpans(List<String> names) {
        FailedSpansEncoder entry = new FailedSpansEncoder().wrapAndApplyHeader(buffer, start(), header);
        FailedSpansEncoder.SpansEncoder list = entry.spansCount(names.size());
        names.forEach(name -> list.next().name(name));
        end(entry.encodedLength());
    }

    void freePorts(Interface on, Collection<Integer> ports) {
        FreePortsEncoder entry = new FreePortsEncoder().wrapAndApplyHeader(buffer, start(), header);
        FreePortsEncoder.PortsEncoder list = entry.portsCount(ports.size());
        ports.forEach(port -> list.next().port(port));
        end(entry.host(IpLiteral.format(on.address())).encodedLength());
    }

    public void offer(OpenOffer offer, boolean settled) {
        OpenOfferEncoder entry = new OpenOfferEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .keep(offer.keep())
                .drop(offer.drop())
                .settled(bit(settled))
                .requestId(offer.requestId())
                .askerMediaId(offer.askerMediaId());
        OpenOfferEncoder.TerminationsEncoder names =
                entry.terminationsCount(offer.terminations().size() + 1);
        offer.terminations().forEach(id -> names.next().name(id.text()));
        names.next().name(offer.asker().text());
        end(entry.encodedLength());
    }

    public void controller(InetSocketAddress configured, Peer requestsTo, int version) {
        end(new CurrentControllerEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .port(configured.getPort())
                .requestPort(requestsTo.address().getPort())
                .version((short) version)
                .host(
                        configured.isUnresolved()
                                ? configured.getHostString()
                                : IpLiteral.format(configured.getAddress()))
                .encodedLength());
    }

    void heartbeatDeadline(TerminationId id, long deadlineMs) {
        end(new HeartbeatDeadlineEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .name(id.text())
                .deadlineMs(deadlineMs)
                .encodedLength());
    }

    void unanswered(UnansweredRequest request) {
        end(new UnansweredRequestEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .transactionId(request.id())
                .repeatAtMs(request.repeatAtMs())
                .giveUpAtMs(request.giveUpAtMs())
                .peer(request.peer().toString())
                .putMessage(request.message(), 0, request.message().length)
                .encodedLength());
    }

    void suspended(Peer from, byte[] message) {
        end(new SuspendedTransactionEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .peer(from.toString())
                .putMessage(message, 0, message.length)
                .encodedLength());
    }

    static short bit(boolean value) {
        return (short) (value ? 1 : 0);
    }

    private int start() {
        return length + LENGTH_PREFIX;
    }

    private void end(int bodyLength) {
        int entryLength = EntryHeaderEncoder.ENCODED_LENGTH + bodyLength;
        buffer.putInt(length, entryLength, ByteOrder.LITTLE_ENDIAN);
        length = start() + entryLength;
    }
}
