package io.trunkline.dataplane;

import io.trunkline.nativeio.PortUnavailableException;
import io.trunkline.nativeio.UdpAddress;
import io.trunkline.sbe.media.AddressDecoder;
import io.trunkline.sbe.media.ClosePortDecoder;
import io.trunkline.sbe.media.FlowDecoder;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.OpenPortDecoder;
import io.trunkline.sbe.media.OpenResult;
import io.trunkline.sbe.media.OpenSpanDecoder;
import io.trunkline.sbe.media.QueryStatisticsDecoder;
import io.trunkline.sbe.media.ReleaseStreamDecoder;
import io.trunkline.sbe.media.SetRtpStreamDecoder;
import io.trunkline.sbe.media.SetSignalsDecoder;
import io.trunkline.sbe.media.SetSpanDecoder;
import io.trunkline.sbe.media.SetTimeslotStreamDecoder;
import io.trunkline.sbe.media.StampDecoder;
import io.trunkline.sbe.media.SweepDecoder;
import io.trunkline.sbe.media.SyncDecoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.MessageHandler;

/** Decodes the engine's commands for the switchboard. Each leaves at most one answer in {@link Events}. */
final class Commands implements MessageHandler {
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final OpenSpanDecoder openSpan = new OpenSpanDecoder();
    private final OpenPortDecoder openPort = new OpenPortDecoder();
    private final ClosePortDecoder closePort = new ClosePortDecoder();
    private final SetRtpStreamDecoder setRtp = new SetRtpStreamDecoder();
    private final SetTimeslotStreamDecoder setTimeslot = new SetTimeslotStreamDecoder();
    private final ReleaseStreamDecoder release = new ReleaseStreamDecoder();
    private final QueryStatisticsDecoder query = new QueryStatisticsDecoder();
    private final SyncDecoder sync = new SyncDecoder();
    private final SetSpanDecoder setSpan = new SetSpanDecoder();
    private final SetSignalsDecoder setSignals = new SetSignalsDecoder();
    private final SweepDecoder sweep = new SweepDecoder();
    private final WorkerState worker;
    private final Spans spans;
    private final Places places;
    private final Switchboard switchboard;
    private final Events events;
    private boolean awaitsCalls = true;
    private boolean resuming;
    private long lastResumed;

    @FunctionalInterface
    private interface Opening {
        void open() throws IOException;
    }

    Commands(WorkerState worker, Spans spans) {
        this.worker = worker;
        this.spans = spans;
        places = new Places(worker, spans);
        switchboard = new Switchboard(worker, places, spans);
        events = worker.events;
    }

    /** The carrier's own type ID is not used: the message's header says what it is. */
    @Override
    public void onMessage(int typeId, MutableDirectBuffer buffer, int at, int length) {
        if (length < header.encodedLength() || header.wrap(buffer, at).schemaId() != MessageHeaderDecoder.SCHEMA_ID) {
            worker.invalid(0);
            return;
        }
        switch (header.templateId()) {
            case OpenSpanDecoder.TEMPLATE_ID -> onOpenSpan(openSpan.wrapAndApplyHeader(buffer, at, header));
            case SetSpanDecoder.TEMPLATE_ID -> onSetSpan(setSpan.wrapAndApplyHeader(buffer, at, header));
            case SetSignalsDecoder.TEMPLATE_ID -> onSetSignals(setSignals.wrapAndApplyHeader(buffer, at, header));
            case OpenPortDecoder.TEMPLATE_ID -> onOpenPort(openPort.wrapAndApplyHeader(buffer, at, header));
            case ClosePortDecoder.TEMPLATE_ID -> onClosePort(closePort.wrapAndApplyHeader(buffer, at, header));
            case SetRtpStreamDecoder.TEMPLATE_ID -> onSetRtp(setRtp.wrapAndApplyHeader(buffer, at, header));
            case SetTimeslotStreamDecoder.TEMPLATE_ID ->
                onSetTimeslot(setTimeslot.wrapAndApplyHeader(buffer, at, header));
            case ReleaseStreamDecoder.TEMPLATE_ID -> onRelease(release.wrapAndApplyHeader(buffer, at, header));
            case QueryStatisticsDecoder.TEMPLATE_ID -> onQuery(query.wrapAndApplyHeader(buffer, at, header));
            case SyncDecoder.TEMPLATE_ID -> onSync(sync.wrapAndApplyHeader(buffer, at, header));
            case SweepDecoder.TEMPLATE_ID -> onSweep(sweep.wrapAndApplyHeader(buffer, at, header));
            default -> worker.invalid(0);
        }
    }

    /** See {@link MediaWorker#resume}. */
    void resume(List<? extends MutableDirectBuffer> earlier) {
        resuming = true;
        for (MutableDirectBuffer command : earlier) {
            onMessage(0, command, 0, command.capacity());
        }
        resuming = false;
        worker.routes.settle();
        // Last, since a bound port fills with packets, which would be too old to use by the time that they were read.
        boolean allOpen = places.openReserved();
        awaitsCalls = earlier.isEmpty() || !allOpen;
        worker.routes.settle();
    }

    boolean awaitsCalls() {
        return awaitsCalls;
    }

    private void onOpenSpan(OpenSpanDecoder command) {
        SpanSettings settings = SpanSettings.of(command);
        Stamp stamp = stamp(command.stamp());
        int home = spans.homeFor(stamp, command.spanId(), nodeOf(command.node()), settings.local());
        answer(
                command.correlationId(),
                home,
                () -> places.openSpan(stamp, command.spanId(), home, settings, command.firstSequence()));
    }

    private void onSetSpan(SetSpanDecoder command) {
        places.setSpan(stamp(command.stamp()), command.spanId(), command.lineDown() != 0);
    }

    private void onOpenPort(OpenPortDecoder command) {
        UdpAddress local = address(command.local());
        int home = worker.homeOf(nodeOf(command.node()), local);
        answer(
                command.correlationId(),
                home,
                () -> places.openPort(stamp(command.stamp()), local, home, command.withRtcp() != 0));
    }

    private void answer(long correlationId, int home, Opening opening) {
        OpenResult result = OpenResult.OPENED;
        String cause = "";
        try {
            opening.open();
        } catch (IOException e) {
            result = e instanceof PortUnavailableException ? OpenResult.IN_USE : OpenResult.FAILED;
            cause = String.valueOf(e.getMessage());
        }
        if (!resuming && answers(home)) {
            events.opened(correlationId, result, cause);
        }
    }

    /** Whether this worker is the one to answer. If not, it passes. */
    private boolean answers(int home) {
        if (home != worker.index) {
            events.pass();
        }
        return home == worker.index;
    }

    private void onClosePort(ClosePortDecoder command) {
        places.closePort(stamp(command.stamp()), address(command.local()));
    }

    private void onSetRtp(SetRtpStreamDecoder command) {
        List<Long> sources = new ArrayList<>();
        for (SetRtpStreamDecoder.SourcesDecoder source : command.sources()) {
            addSource(sources, source.sourceId(), command.streamId());
        }
        Stamp stamp = stamp(command.stamp());
        RtpSettings settings = RtpSettings.of(command);
        if (resuming) {
            places.reserve(stamp, settings.local());
        }
        switchboard.setRtpStream(
                stamp,
                command.streamId(),
                joining(sources, command.flow()),
                Treatment.of(command.treatment()),
                settings);
    }

    private void onSetTimeslot(SetTimeslotStreamDecoder command) {
        List<Long> sources = new ArrayList<>();
        for (SetTimeslotStreamDecoder.SourcesDecoder source : command.sources()) {
            addSource(sources, source.sourceId(), command.streamId());
        }
        switchboard.setTimeslotStream(
                stamp(command.stamp()),
                command.streamId(),
                joining(sources, command.flow()),
                Treatment.of(command.treatment()),
                command.spanId(),
                command.timeslot());
    }

    /** Only Loopback makes a stream hear itself, and none is heard twice. */
    private static void addSource(List<Long> sources, long sourceId, long ownId) {
        if (sourceId != 0 && sourceId != ownId && !sources.contains(sourceId)) {
            sources.add(sourceId);
        }
    }

    private void onSetSignals(SetSignalsDecoder command) {
        switchboard.setSignals(stamp(command.stamp()), command.streamId(), Signals.listIn(command));
    }

    private void onRelease(ReleaseStreamDecoder command) {
        switchboard.releaseStream(stamp(command.stamp()), command.streamId());
    }

    private void onSweep(SweepDecoder command) {
        switchboard.sweep(stamp(command.stamp()), stamp(command.since()));
    }

    private void onQuery(QueryStatisticsDecoder command) {
        worker.routes.settle();
        Stream stream = worker.routes.stream(command.streamId());
        if (stream == null && worker.bridged) {
            // This node may have missed the commands that made it on another.
            events.pass();
        } else if (answers(stream == null ? 0 : stream.home)) {
            events.statistics(command.correlationId(), command.streamId(), stream);
        }
    }

    private void onSync(SyncDecoder command) {
        awaitsCalls = false;
        worker.routes.settle();
        if (answers(0)) {
            events.synced(command.correlationId());
        }
    }

    /** With no other node, whatever is named is this one. */
    private int nodeOf(int named) {
        return worker.bridged ? named : worker.node;
    }

    /** What is resumed is older than all that any engine says, whatever the clock has done meanwhile. */
    private Stamp stamp(StampDecoder stamp) {
        return resuming ? new Stamp(Stamp.OLDEST.epoch(), ++lastResumed) : new Stamp(stamp.epoch(), stamp.version());
    }

    static UdpAddress address(AddressDecoder address) {
        return new UdpAddress(address.high(), address.low(), address.port());
    }

    private static Joining joining(List<Long> sources, FlowDecoder flow) {
        return new Joining(sources, flow.receive(), flow.send(), flow.loopback());
    }
}
