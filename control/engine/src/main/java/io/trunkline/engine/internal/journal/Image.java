package io.trunkline.engine.internal.journal;

import io.trunkline.engine.internal.association.Directory;
import io.trunkline.engine.internal.media.Checkpoint;
import io.trunkline.engine.internal.packages.Usage;
import io.trunkline.engine.internal.procedure.OpenOffer;
import io.trunkline.engine.internal.state.Circuits;
import io.trunkline.engine.internal.state.Context;
import io.trunkline.engine.internal.state.Topology;
import io.trunkline.h248.message.Mid;
import io.trunkline.h248.message.TerminationId;
import io.trunkline.h248.transaction.StoredReply;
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
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.agrona.DirectBuffer;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** The newest entry about each thing, from a run of records. Terminations are decoded only once they are final. */
public final class Image {
    final Map<TerminationId, Entry> terminations = new HashMap<>();
    final Map<Long, Context> contexts = new TreeMap<>();
    final Long2ObjectHashMap<Checkpoint> checkpoints = new Long2ObjectHashMap<>();
    final Map<ReplyKey, StoredReply> replies = new HashMap<>();
    final Map<Long, OpenOffer> offers = new TreeMap<>();
    /** Of every interface, those to be used next first. */
    final Set<InetSocketAddress> freePorts = new LinkedHashSet<>();

    final Set<Long> blockedGroups = new TreeSet<>();

    final List<String> failedSpans = new ArrayList<>();

    @Nullable
    CountersDecoder counters;

    @Nullable
    InetSocketAddress controller;

    /** The one agreed with that controller, or 0. */
    int version;

    private final long nowMs;
    private final Map<String, Mid> senders = new HashMap<>();
    private final EntryHeaderDecoder header = new EntryHeaderDecoder();
    private final StoredTerminationDecoder termination = new StoredTerminationDecoder();

    record Entry(DirectBuffer message, long contextId, List<InetSocketAddress> addresses) {
        Terminations.Decoded decode(Circuits circuits) {
            EntryHeaderDecoder kind = new EntryHeaderDecoder().wrap(message, 0);
            return kind.templateId() == StoredTerminationDecoder.TEMPLATE_ID
                    ? Terminations.decode(new StoredTerminationDecoder().wrapAndApplyHeader(message, 0, kind), circuits)
                    : FormatOne.decode(
                            new OneStreamTerminationDecoder().wrapAndApplyHeader(message, 0, kind), circuits);
        }
    }

    // A class, since a record's generated hash code is slow to link, and recovery is in a hurry.
    static final class ReplyKey {
        private final String sender;
        private final long id;

        ReplyKey(String sender, long id) {
            this.sender = sender;
            this.id = id;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof ReplyKey key && id == key.id && sender.equals(key.sender);
        }

        @Override
        public int hashCode() {
            return 31 * sender.hashCode() + Long.hashCode(id);
        }
    }

    public Image(long nowMs) {
        this.nowMs = nowMs;
    }

    /** Reads all of a record, as a start would, and keeps nothing. Throws if that fails. */
    public static void check(DirectBuffer record, int offset, int length, Circuits circuits) {
        Image image = new Image(0);
        image.apply(record, offset, length);
        image.terminations.values().forEach(entry -> entry.decode(circuits));
    }

    public void apply(DirectBuffer record, int offset, int length) {
        Entries.forEach(record, offset, length, this::entry);
    }

    /** With none, a start would take the journal for empty. */
    private void requireCounters() {
        if (counters == null) {
            throw new IllegalArgumentException("a termination comes before the counters");
        }
    }

    private void entry(DirectBuffer record, int at, int length) {
        switch (header.wrap(record, at).templateId()) {
            case CountersDecoder.TEMPLATE_ID ->
                counters = new CountersDecoder().wrapAndApplyHeader(copy(record, at, length), 0, header);
            case StoredTerminationDecoder.TEMPLATE_ID -> {
                requireCounters();
                termination.wrapAndApplyHeader(record, at, header);
                replace(
                        termination.name(),
                        new Entry(
                                copy(record, at, length),
                                termination.contextId(),
                                Terminations.addressesOf(termination)));
            }
            case OneStreamTerminationDecoder.TEMPLATE_ID -> {
                requireCounters();
                OneStreamTerminationDecoder old =
                        new OneStreamTerminationDecoder().wrapAndApplyHeader(record, at, header);
                replace(old.name(), new Entry(copy(record, at, length), old.contextId(), FormatOne.addressesOf(old)));
            }
            case FailedSpansDecoder.TEMPLATE_ID -> {
                failedSpans.clear();
                new FailedSpansDecoder()
                        .wrapAndApplyHeader(record, at, header)
                        .spans()
                        .forEach(span -> failedSpans.add(span.name()));
            }
            case TerminationGoneDecoder.TEMPLATE_ID ->
                replace(
                        new TerminationGoneDecoder()
                                .wrapAndApplyHeader(record, at, header)
                                .name(),
                        null);
            case StoredContextDecoder.TEMPLATE_ID ->
                context(new StoredContextDecoder().wrapAndApplyHeader(record, at, header));
            case StoredReplyDecoder.TEMPLATE_ID ->
                reply(new StoredReplyDecoder().wrapAndApplyHeader(record, at, header));
            case CheckpointDecoder.TEMPLATE_ID ->
                checkpoint(new CheckpointDecoder().wrapAndApplyHeader(record, at, header));
            case BlockedGroupsDecoder.TEMPLATE_ID -> {
                blockedGroups.clear();
                new BlockedGroupsDecoder()
                        .wrapAndApplyHeader(record, at, header)
                        .groups()
                        .forEach(group -> blockedGroups.add(group.riskGroup()));
            }
            case FreePortsDecoder.TEMPLATE_ID ->
                freePorts(new FreePortsDecoder().wrapAndApplyHeader(record, at, header));
            case OpenOfferDecoder.TEMPLATE_ID -> offer(new OpenOfferDecoder().wrapAndApplyHeader(record, at, header));
            case CurrentControllerDecoder.TEMPLATE_ID -> {
                CurrentControllerDecoder current =
                        new CurrentControllerDecoder().wrapAndApplyHeader(record, at, header);
                controller = Directory.address(current.host(), current.port());
                version = current.version();
            }
            case HeartbeatDeadlineDecoder.TEMPLATE_ID,
                    UnansweredRequestDecoder.TEMPLATE_ID,
                    SuspendedTransactionDecoder.TEMPLATE_ID -> {}
            default -> throw new IllegalArgumentException("entry of unknown kind " + header.templateId());
        }
    }

    private void replace(String name, @Nullable Entry now) {
        TerminationId id = new TerminationId(name);
        Entry before = now == null ? terminations.remove(id) : terminations.put(id, now);
        if (before != null) {
            freePorts.addAll(before.addresses());
        }
        if (now != null) {
            now.addresses().forEach(freePorts::remove);
        }
    }

    private void context(StoredContextDecoder entry) {
        List<TerminationId> members = new ArrayList<>();
        entry.members().forEach(member -> members.add(new TerminationId(member.name())));
        List<Topology.Path> paths = new ArrayList<>();
        for (StoredContextDecoder.PathsDecoder path : entry.paths()) {
            paths.add(new Topology.Path(
                    members.get(path.source()), members.get(path.listener()), path.streamId(), path.open() != 0));
        }
        if (members.isEmpty()) {
            contexts.remove(entry.contextId());
        } else {
            contexts.put(
                    entry.contextId(),
                    new Context(
                            entry.contextId(),
                            List.copyOf(members),
                            entry.priority(),
                            entry.emergency() != 0,
                            entry.iepsCall() == 1,
                            new Topology(List.copyOf(paths))));
        }
    }

    private void reply(StoredReplyDecoder entry) {
        if (entry.expiresAtMs() > nowMs) {
            String sender = entry.sender();
            byte[] message = new byte[entry.messageLength()];
            entry.getMessage(message, 0, message.length);
            replies.put(
                    new ReplyKey(sender, entry.transactionId()),
                    new StoredReply(
                            senders.computeIfAbsent(sender, io.trunkline.h248.text.TextDecoder::parseMid),
                            entry.transactionId(),
                            Math.max(entry.transactionId(), entry.lastId()),
                            entry.expiresAtMs(),
                            message));
        }
    }

    private void checkpoint(CheckpointDecoder entry) {
        Usage usage = new Usage(
                0,
                entry.packetsSent(),
                entry.packetsReceived(),
                entry.octetsSent(),
                entry.octetsReceived(),
                entry.packetsExpected(),
                entry.packetsLost(),
                entry.jitter(),
                Math.max(0, entry.packetsFiltered()),
                0,
                0);
        checkpoints.put(
                entry.mediaId(),
                new Checkpoint(entry.mediaId(), entry.timeMs(), usage, entry.sequence(), entry.timestamp()));
    }

    private void freePorts(FreePortsDecoder entry) {
        List<Integer> ports = new ArrayList<>();
        entry.ports().forEach(port -> ports.add(port.port()));
        InetAddress host = InetAddress.ofLiteral(entry.host());
        for (int port : ports) {
            InetSocketAddress address = new InetSocketAddress(host, port);
            freePorts.remove(address);
            freePorts.add(address);
        }
    }

    private void offer(OpenOfferDecoder entry) {
        List<TerminationId> names = new ArrayList<>();
        entry.terminations().forEach(named -> names.add(new TerminationId(named.name())));
        TerminationId asker = names.removeLast();
        if (entry.settled() == 0) {
            offers.put(
                    entry.keep(),
                    new OpenOffer(
                            entry.keep(),
                            entry.drop(),
                            List.copyOf(names),
                            asker,
                            entry.askerMediaId(),
                            entry.requestId()));
        } else {
            offers.remove(entry.keep());
        }
    }

    private static DirectBuffer copy(DirectBuffer record, int at, int length) {
        byte[] bytes = new byte[length];
        record.getBytes(at, bytes);
        return new UnsafeBuffer(bytes);
    }
}
