package io.trunkline.dataplane;

import io.trunkline.nativeio.PacketIo;
import io.trunkline.sbe.MessageSink;
import io.trunkline.sbe.MessageSource;
import java.util.List;
import org.agrona.MutableDirectBuffer;

/**
 * Carries the media of its streams and spans. The thread that opened the {@link PacketIo} drives it:
 *
 * {@snippet :
 * while (running) {
 *     if (worker.doWork(System.nanoTime()) == 0) {
 *         worker.idle(System.nanoTime());
 *     }
 * }
 * }
 *
 * Whoever writes commands calls {@link PacketIo#wake()} afterwards.
 */
public final class MediaWorker implements AutoCloseable {
    private static final int COMMAND_BUDGET = 32;
    /** Until the first Sync, commands are the recovered calls. Unless those were resumed, each that waits is silent. */
    private static final int RECOVERY_BUDGET = 2048;

    private static final int PACKET_BUDGET = 256;

    /** Most of what crosses is a millisecond of one timeslot, far less work than a packet. */
    private static final int CROSSING_BUDGET = 2048;

    /**
     * Spans wait until the backlog is read, or they would play out of buffers that its packets are about to fill. Under
     * overload it never is, so they wait no longer than this many packets. A time limit would run out in a stall.
     */
    private static final int LONGEST_DRAIN = 4096;

    private static final long LONGEST_WAIT_NS = 100_000_000;
    private static final long OVERRUNS_PERIOD_NS = 1_000_000_000;
    private static final long EVENT_RETRY_NS = 1_000_000;

    private final PacketIo io;
    private final MessageSource commandSource;
    private final MediaCounters counters;
    private final WorkerState state;
    private final Spans spans;
    private final Events events;
    private final Commands commands;
    private int drained;
    private long truncated;
    private long damaged;
    private long overruns;
    private long overrunsReadNs;
    private long sendFailures;

    /**
     * A worker on its own, whose RTCP takes the worker's time for the time since 1970. It takes over {@code io}, and is
     * the only writer of {@code counters}.
     */
    public MediaWorker(PacketIo io, MessageSource commands, MessageSink events, MediaCounters counters) {
        this(new WorkerState(io, counters, events, null, 0, 0), commands);
    }

    MediaWorker(WorkerState state, MessageSource commands) {
        this.state = state;
        this.io = state.io;
        this.commandSource = commands;
        this.counters = state.counters;
        this.spans = new Spans(state);
        this.events = state.events;
        this.commands = new Commands(state, spans);
    }

    /**
     * Before the first {@link #doWork}: takes up the spans and streams of an earlier process, from the commands that made
     * them. It opens each stream's port, and answers nothing. What no engine states again goes at the first Sweep.
     */
    public void resume(List<? extends MutableDirectBuffer> earlier, long nowNs) {
        state.nowNs = nowNs;
        commands.resume(earlier);
    }

    /** Does what can be done without blocking, and returns 0 only if that was nothing. */
    public int doWork(long nowNs) {
        state.nowNs = nowNs;
        state.cycle++;
        Crossings crossings = state.crossings;
        int work = takeCommands() + receive();
        if (crossings != null) {
            int crossed = crossings.poll(CROSSING_BUDGET);
            work += crossed;
            drained += crossed * PACKET_BUDGET / CROSSING_BUDGET;
        }
        if (drained >= LONGEST_DRAIN || !(io.hasBacklog() || (crossings != null && crossings.hasBacklog()))) {
            drained = 0;
            work += tickSpans() + runTimers();
        }
        if (crossings != null) {
            crossings.wakeReaders();
        }
        io.flush();
        // Commands may have been waiting behind these events, and nobody will wake the worker for them again.
        work += events.isWaiting() && events.flush() ? 1 : 0;
        countSendFailures();
        countOverruns(nowNs);
        return work;
    }

    /** Blocks until a packet, a wake or the next deadline, and for 100 ms at most. */
    public void idle(long nowNs) {
        long waitNs = events.isWaiting() ? EVENT_RETRY_NS : LONGEST_WAIT_NS;
        io.await(Math.min(waitNs, Math.min(spans.waitNs(nowNs), state.timers.waitNs(nowNs))));
    }

    /** Closes the {@link PacketIo}, and with it every port and span. */
    @Override
    public void close() {
        io.close();
    }

    private int takeCommands() {
        int taken = 0;
        // One at a time, since a command that has been taken cannot be put back when its answer finds no room.
        while (events.flush()
                && taken < (commands.awaitsCalls() ? RECOVERY_BUDGET : COMMAND_BUDGET)
                && commandSource.poll(commands, 1) > 0) {
            taken++;
        }
        state.routes.settle();
        return taken;
    }

    private int receive() {
        int packets = io.poll(PACKET_BUDGET);
        long newlyTruncated = io.truncated() - truncated;
        if (newlyTruncated > 0) {
            truncated += newlyTruncated;
            counters.add(MediaCounter.DROPPED_TRUNCATED, newlyTruncated);
            packets += (int) newlyTruncated;
        }
        long newlyDamaged = io.damaged() - damaged;
        if (newlyDamaged > 0) {
            damaged += newlyDamaged;
            counters.add(MediaCounter.DROPPED_DAMAGED, newlyDamaged);
            packets += (int) newlyDamaged;
        }
        counters.add(MediaCounter.RECEIVED, packets);
        drained += packets;
        return packets;
    }

    private int tickSpans() {
        int packets = 0;
        int sinceCommands = 0;
        for (Spans.Entry span : spans.here()) {
            int sent = spans.tick(span);
            packets += sent;
            sinceCommands += sent;
            // With more spans than the core can serve, a round takes long, and the controller must still be answered.
            if (sinceCommands >= PACKET_BUDGET) {
                sinceCommands = 0;
                packets += takeCommands();
            }
        }
        return packets;
    }

    /** All that are due, since a worker under overload gets here seldom. Each sets itself later than now, if again. */
    private int runTimers() {
        int count = 0;
        for (int run; (run = state.timers.run(state.nowNs, PACKET_BUDGET)) > 0; ) {
            count += run + (run == PACKET_BUDGET ? takeCommands() : 0);
        }
        return count;
    }

    private void countOverruns(long nowNs) {
        if (Math.abs(nowNs - overrunsReadNs) >= OVERRUNS_PERIOD_NS) {
            overrunsReadNs = nowNs;
            long total = io.overruns();
            counters.add(MediaCounter.OVERRUNS, total - overruns);
            overruns = total;
        }
    }

    private void countSendFailures() {
        long total = io.sendFailures();
        counters.add(MediaCounter.SEND_FAILURES, total - sendFailures);
        sendFailures = total;
    }
}
