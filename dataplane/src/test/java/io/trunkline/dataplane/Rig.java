package io.trunkline.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.dataplane.Engine.Leg;
import io.trunkline.dataplane.Engine.Mode;
import io.trunkline.dataplane.Engine.Slot;
import io.trunkline.dataplane.Engine.Trunk;
import io.trunkline.dataplane.FakeIo.Datagram;
import io.trunkline.nativeio.UdpAddress;
import io.trunkline.sbe.MessageSource;
import io.trunkline.sbe.media.Encoding;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.OpenPortDecoder;
import io.trunkline.sbe.media.StatisticsDecoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.agrona.concurrent.MessageHandler;
import org.agrona.concurrent.UnsafeBuffer;

/** Workers on a fake network and a fake clock, which moves only as they sleep or are made to stall. */
final class Rig {
    static final long MS = 1_000_000;
    static final long LOST = -1;
    static final int TIMESLOT = 5;
    static final long TIMESLOT_STREAM = 1;
    private static final long FINGERPRINT = 0x7e57;

    /** The worker's clock wraps in the first second of every test. */
    private static final long ORIGIN_NS = Long.MAX_VALUE - 700 * MS;

    private record Arrival(long atNs, long order, Datagram datagram) {}

    final Engine engine = new Engine();
    final MediaCounters counters;
    final List<Datagram> sent = new ArrayList<>();
    Consumer<Datagram> network = sent::add;
    final FakeIo[] ios;
    final List<FakeIo> bridgeIos = new ArrayList<>();
    Consumer<Datagram> betweenNodes = this::toBridge;

    // The first worker's.
    final FakeIo io;
    final MediaWorker worker;

    /** Null with one worker, which talks to the engine directly. */
    final MediaPool pool;

    /** The one of several workers whose thread does not run, or -1. */
    int stalledWorker = -1;

    long nowNs;
    int sleeps;

    private final PriorityQueue<Arrival> arrivals =
            new PriorityQueue<>(Comparator.comparingLong(Arrival::atNs).thenComparingLong(Arrival::order));
    private final List<MediaPool> pools = new ArrayList<>();
    private final List<Bridge> bridges = new ArrayList<>();
    private final MessageSource events;
    private final MediaWorker[] workers;
    private final long[] sleepsUntilNs;
    private final MessageHandler toEngine = (_, buffer, at, length) -> engine.offer(buffer, at, length);

    /** How many nodes have taken the first of the engine's commands. */
    private int given;

    private long order;
    private boolean commandsFirst;

    Rig() {
        this(1);
    }

    /** With several workers, streams and spans whose numbers are next to each other are on different ones. */
    Rig(int count) {
        this(count, 1);
    }

    /** With several nodes, each of so many workers, they are on different nodes too. */
    Rig(int count, int nodes) {
        engine.nodes = nodes;
        ios = new FakeIo[count * nodes];
        workers = new MediaWorker[ios.length];
        sleepsUntilNs = new long[ios.length];
        for (int node = 0; node < nodes && ios.length > 1; node++) {
            pools.add(new MediaPool(count, node, nodes, 1 << 14, 1 << 16));
        }
        pool = pools.isEmpty() ? null : pools.getFirst();
        events = nodes == 1 ? pool : new Answers(pools.toArray(MediaPool[]::new), true);
        counters = new MediaCounters(pools.stream().map(MediaPool::counters).toList());
        for (int i = 0; i < ios.length; i++) {
            ios[i] = new FakeIo(datagram -> network.accept(datagram), this::takeArrivals);
            workers[i] = pool == null
                    ? new MediaWorker(ios[i], engine, engine, counters)
                    : pools.get(i / count).worker(i % count, ios[i], 0);
        }
        io = ios[0];
        worker = workers[0];
        for (int node = 0; node < nodes && nodes > 1; node++) {
            bridgeIos.add(new FakeIo(datagram -> betweenNodes.accept(datagram), () -> {}));
            try {
                List<UdpAddress> all =
                        IntStream.range(0, nodes).mapToObj(Rig::bridge).toList();
                bridges.add(pools.get(node).bridge(bridgeIos.getLast(), all, FINGERPRINT));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    static UdpAddress bridge(int node) {
        return ours(9101 + 20 * node);
    }

    void toBridge(Datagram datagram) {
        bridgeIos.forEach(each -> each.arrive(datagram));
    }

    static UdpAddress ours(int port) {
        return new UdpAddress(0, UdpAddress.mapIpv4(0x7f000001), port);
    }

    static UdpAddress theirs(int port) {
        return new UdpAddress(0, UdpAddress.mapIpv4(0x7f000002), port);
    }

    Trunk trunk(int id, Encoding law, int frames, int jitterMs) {
        Trunk trunk = new Trunk(id, ours(30000 + id), theirs(31000 + id), law, frames, jitterMs);
        engine.open(trunk);
        return trunk;
    }

    Trunk e1() {
        return trunk(1, Encoding.PCMA, 8, 8);
    }

    Leg leg(int id, long peer) {
        return leg(id, peer, _ -> {});
    }

    Leg leg(int id, long peer, Consumer<Leg> settings) {
        Leg leg = new Leg(id, peer, ours(20000 + (pool == null ? 2 : 16) * id), theirs(40000 + 2 * id));
        settings.accept(leg);
        return engine.add(leg);
    }

    /** {@link #TIMESLOT} of that span. */
    Slot slot(long id, Trunk trunk, long... sources) {
        Slot slot = new Slot(id, trunk, TIMESLOT);
        slot.sources = Arrays.stream(sources).boxed().toList();
        engine.set(slot);
        return slot;
    }

    static UdpAddress above(UdpAddress address) {
        return new UdpAddress(address.high(), address.low(), address.port() + 1);
    }

    /** What is sent to a port of ours arrives there, and what is sent to a reflector comes back, after that time. */
    void closeNetwork(long delayNs, UdpAddress... reflectors) {
        network = datagram -> {
            sent.add(datagram);
            if (List.of(reflectors).contains(datagram.to())) {
                arrive(nowNs + delayNs, datagram.to(), datagram.from(), datagram.octets());
            } else {
                arrive(nowNs + delayNs, datagram.from(), datagram.to(), datagram.octets());
            }
        };
    }

    /** Joins {@link #TIMESLOT} to a new RTP stream. */
    Leg call(Trunk trunk) {
        engine.set(TIMESLOT_STREAM, 2, Mode.SEND_RECEIVE, trunk, TIMESLOT);
        Leg leg = leg(2, TIMESLOT_STREAM);
        leg.encoding = trunk.law();
        engine.set(leg);
        return leg;
    }

    void arrive(long atNs, UdpAddress from, UdpAddress to, byte[] packet) {
        if (atNs != LOST) {
            arrivals.add(new Arrival(atNs, order++, new Datagram(from, to, packet)));
        }
    }

    void arrive(long atNs, Leg leg, byte[] packet) {
        arrive(atNs, leg.remote, leg.local, packet);
    }

    void arrive(long atNs, Trunk trunk, byte[] packet) {
        arrive(atNs, trunk.remote(), trunk.local(), packet);
    }

    /** The far end sends the audio in 20 ms packets from now on. {@code path} maps sending time to arrival. */
    void talk(Leg leg, int ssrc, int sequence, int timestamp, byte[] audio, LongUnaryOperator path) {
        for (int i = 0; 160 * i < audio.length; i++) {
            byte[] payload = Arrays.copyOfRange(audio, 160 * i, 160 * (i + 1));
            byte[] packet =
                    Wire.rtp(Engine.payloadType(leg.encoding), sequence + i, timestamp + 160 * i, ssrc, payload);
            arrive(path.applyAsLong(nowNs + 20 * MS * i), leg, packet);
        }
    }

    /** With numbers that soon wrap. */
    void talk(Leg leg, byte[] audio, LongUnaryOperator path) {
        talk(leg, 1, 65520, -2000, audio, path);
    }

    /** The span's peer runs for {@code ms} from now on, with the audio in {@link #TIMESLOT}. */
    void talk(Trunk trunk, int sequence, int ms, byte[] audio, LongUnaryOperator path) {
        for (int i = 0; i * trunk.periodNs() < ms * MS; i++) {
            byte[] packet = Wire.cesopsn(trunk, sequence + i, TIMESLOT, audio, i);
            arrive(path.applyAsLong(nowNs + i * trunk.periodNs()), trunk, packet);
        }
    }

    /** Gives the workers the commands so far as those of an earlier process, which keeps no OpenPort. */
    void resume() {
        List<UnsafeBuffer> earlier = engine.commands.stream()
                .map(it -> new UnsafeBuffer(it, Engine.AT, it.capacity() - Engine.AT))
                .filter(it -> new MessageHeaderDecoder().wrap(it, 0).templateId() != OpenPortDecoder.TEMPLATE_ID)
                .toList();
        engine.commands.clear();
        for (MediaWorker each : workers) {
            each.resume(earlier, ORIGIN_NS + nowNs);
        }
    }

    void run(long ms) {
        long endNs = nowNs + ms * MS;
        if (pool != null) {
            // As after Sync, every worker has the commands before the next packet comes.
            commandsFirst = true;
            runAll(nowNs);
            commandsFirst = false;
            runAll(endNs);
            return;
        }
        int idleSpins = 0;
        while (true) {
            if (doWork(nowNs) > 0 || io.hasBacklog()) {
                continue;
            }
            if (nowNs == endNs) {
                return;
            }
            worker.idle(ORIGIN_NS + nowNs);
            sleeps++;
            idleSpins = io.lastTimeoutNs > 0 ? 0 : idleSpins + 1;
            if (idleSpins > 2 || io.lastTimeoutNs > 100 * MS) {
                throw new AssertionError("the worker spins or oversleeps: " + io.lastTimeoutNs);
            }
            long nextArrivalNs = arrivals.isEmpty() ? endNs : arrivals.element().atNs();
            nowNs = Math.max(nowNs, Math.min(nowNs + io.lastTimeoutNs, Math.min(nextArrivalNs, endNs)));
        }
    }

    /** A worker runs only if it was woken, has a packet or has slept as long as it asked, so a missing wake-up shows. */
    private void runAll(long endNs) {
        for (int turns = 0; turns < 10_000; turns++) {
            takeArrivals();
            boolean busy = exchange();
            long nextNs = arrivals.isEmpty()
                    ? endNs
                    : Math.min(endNs, arrivals.element().atNs());
            for (int i = 0; i < workers.length; i++) {
                if (i == stalledWorker) {
                    continue;
                }
                if (ios[i].woken || ios[i].hasBacklog() || sleepsUntilNs[i] <= nowNs) {
                    busy = true;
                    ios[i].woken = workers[i].doWork(ORIGIN_NS + nowNs) > 0;
                    workers[i].idle(ORIGIN_NS + nowNs);
                    sleepsUntilNs[i] = nowNs + ios[i].lastTimeoutNs;
                }
                nextNs = Math.min(nextNs, sleepsUntilNs[i]);
            }
            for (int i = 0; i < bridges.size(); i++) {
                FakeIo own = bridgeIos.get(i);
                if (own.woken || own.hasBacklog()) {
                    busy = true;
                    own.woken = bridges.get(i).doWork() > 0;
                }
            }
            if (!busy && nowNs == endNs) {
                return;
            } else if (!busy) {
                nowNs = nextNs;
                turns = 0;
            }
        }
        throw new AssertionError("the workers spin");
    }

    /** The engine's turn at the pool. True if anything passed. */
    private boolean exchange() {
        int passed = 0;
        for (UnsafeBuffer it;
                (it = engine.commands.peek()) != null
                        && pools.get(given).offer(it, Engine.AT, it.capacity() - Engine.AT);
                passed++) {
            given = (given + 1) % pools.size();
            if (given == 0) {
                engine.commands.remove();
            }
        }
        pools.stream().filter(MediaPool::takeWritten).forEach(MediaPool::wake);
        return passed + events.poll(toEngine, engine.room) > 0;
    }

    /** The worker's thread does not run. */
    void stall(long ms) {
        nowNs += ms * MS;
    }

    /** The worker's thread stops just after it has read the clock. */
    void stallWithOldTime(long ms) {
        long readNs = nowNs;
        stall(ms);
        doWork(readNs);
    }

    int doWork(long atNs) {
        int work = 0;
        for (MediaWorker each : workers) {
            work += each.doWork(ORIGIN_NS + atNs);
        }
        for (int i = 0; i < bridges.size(); i++) {
            work += bridges.get(i).doWork();
        }
        return work;
    }

    void takeArrivals() {
        while (!commandsFirst && !arrivals.isEmpty() && arrivals.element().atNs() <= nowNs) {
            Datagram datagram = arrivals.remove().datagram();
            for (FakeIo each : ios) {
                each.arrive(datagram);
            }
        }
    }

    List<byte[]> sentTo(UdpAddress address) {
        return sent.stream()
                .filter(datagram -> datagram.to().equals(address))
                .map(Datagram::octets)
                .toList();
    }

    List<Wire.Rtp> rtpSentTo(Leg leg) {
        return sentTo(leg.remote).stream().map(Wire.Rtp::parse).toList();
    }

    byte[] heardBy(Leg leg) {
        return Wire.payloadsOf(sentTo(leg.remote));
    }

    byte[] heardIn(Trunk trunk, int timeslot) {
        return Wire.timeslotOf(sentTo(trunk.remote()), trunk, timeslot);
    }

    StatisticsDecoder statistics(long streamId) {
        engine.query(streamId);
        run(0);
        return engine.lastStatistics();
    }

    long count(MediaCounter counter) {
        return counters.get(counter);
    }

    long drops() {
        return Arrays.stream(MediaCounter.values())
                .filter(MediaCounter::isDrop)
                .mapToLong(counters::get)
                .sum();
    }

    void assertEveryPacketIsAccountedFor() {
        assertThat(count(MediaCounter.RECEIVED))
                .isEqualTo(Arrays.stream(ios).mapToLong(each -> each.arrived).sum());
        assertThat(count(MediaCounter.RECEIVED) + count(MediaCounter.SHORT_CUT) + count(MediaCounter.CROSSED))
                .isEqualTo(count(MediaCounter.DELIVERED) + drops());
    }

    /** A path on which nothing moves for a while, and then all at once. */
    static LongUnaryOperator stalled(long fromMs, long forMs) {
        return t -> t >= fromMs * MS && t < (fromMs + forMs) * MS ? (fromMs + forMs) * MS : t;
    }

    /** A path that loses what is sent for a while. */
    static LongUnaryOperator broken(long fromMs, long forMs) {
        return t -> t >= fromMs * MS && t < (fromMs + forMs) * MS ? LOST : t;
    }
}
