package io.trunkline.bench.load;

import static java.util.Objects.requireNonNull;

import io.trunkline.bench.harness.Machine;
import io.trunkline.h248.sdp.Format;
import io.trunkline.mgc.Leg;
import io.trunkline.mgc.Party;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;

/**
 * The far ends of many calls on two sockets, one for each side. A thread of its own sends RTP at an even pace, and
 * counts what comes out of the gateway packet by packet. One other thread adds and removes the voices.
 */
public final class Talkers implements AutoCloseable {
    private static final int VOICE = Rtp.HEADER;
    private static final int NUMBER = VOICE + Integer.BYTES;
    private static final int SENT_AT = NUMBER + Integer.BYTES;
    private static final int FILLING = SENT_AT + Long.BYTES;

    /** A packet that takes longer is of no use to a jitter buffer. */
    public static final int LATE_MS = 200;

    private final List<DatagramChannel> sides;
    private final int packetMs;
    private final AtomicReferenceArray<Voice> turns;
    private final Map<SocketAddress, Voice> byExit = new ConcurrentHashMap<>();
    private final AtomicLong unsent = new AtomicLong();
    private int voices;

    /** One direction of one call. */
    public static final class Voice {
        private final int id;
        private final int side;
        private final InetSocketAddress entry;
        private final InetSocketAddress exit;
        private final boolean numbered;
        private final ByteBuffer packet;
        private final ByteBuffer filling;
        private final BitSet heard = new BitSet();
        private int sent;
        private int heardInTime;
        private long heardInTimeAtNs = System.nanoTime();
        private long longestSilenceNs;
        private long heardSentAtNs = System.nanoTime();

        private Voice(int id, int side, Leg in, Leg out, boolean numbered, int samples) {
            this.id = id;
            this.side = side;
            this.entry = in.address();
            this.exit = out.address();
            this.numbered = numbered;
            byte[] octets = new byte[Rtp.HEADER + samples];
            // None of these is A-law's idle.
            Arrays.fill(octets, (byte) (id % 64));
            packet = ByteBuffer.wrap(octets);
            int from = numbered ? FILLING : Rtp.HEADER;
            filling = packet.slice(from, octets.length - from);
        }

        public synchronized int sent() {
            return sent;
        }

        public synchronized int heard() {
            return heard.cardinality();
        }

        /** How many relayed packets have come out within {@link #LATE_MS}. */
        public synchronized int heardInTime() {
            return heardInTime;
        }

        /** The longest wait for such a packet since this was last asked, with the wait that is going on. */
        public synchronized long takeLongestSilenceNs() {
            long longest = Math.max(longestSilenceNs, System.nanoTime() - heardInTimeAtNs);
            longestSilenceNs = 0;
            return longest;
        }

        /** How many of the packets from one number up to another have not come out whole. */
        public synchronized int missing(int from, int to) {
            return to - from - heard.get(from, to).cardinality();
        }

        /** Whether a packet that was sent after that time has come out. */
        public synchronized boolean isHeardSince(long ns) {
            return heardSentAtNs - ns > 0;
        }

        private synchronized ByteBuffer next(long round) {
            packet.putShort(0, (short) 0x8008)
                    .putShort(2, (short) sent)
                    .putInt(4, (int) (round * (packet.capacity() - Rtp.HEADER)))
                    .putInt(8, id);
            if (numbered) {
                packet.putInt(VOICE, id).putInt(NUMBER, sent).putLong(SENT_AT, System.nanoTime());
            }
            sent++;
            return packet.clear();
        }

        private synchronized void hear(ByteBuffer in) {
            int length = packet.capacity();
            int from = length - filling.capacity();
            if (in.position() != length || !in.slice(from, length - from).equals(filling)) {
                return;
            }
            if (!numbered) {
                heard.set(heard.length());
                heardSentAtNs = System.nanoTime();
            } else if (in.getInt(VOICE) == id && Integer.compareUnsigned(in.getInt(NUMBER), sent) < 0) {
                heard.set(in.getInt(NUMBER));
                heardSentAtNs = in.getLong(SENT_AT);
                long nowNs = System.nanoTime();
                if (nowNs - heardSentAtNs <= LATE_MS * 1_000_000L) {
                    heardInTime++;
                    longestSilenceNs = Math.max(longestSilenceNs, nowNs - heardInTimeAtNs);
                    heardInTimeAtNs = nowNs;
                }
            }
        }
    }

    public Talkers(InetAddress host, int mostVoices, int packetMs) throws IOException {
        this.packetMs = packetMs;
        turns = new AtomicReferenceArray<>(mostVoices);
        sides = List.of(open(host), open(host));
        Thread.ofPlatform().name("talkers").daemon().start(() -> {
            try {
                run();
            } catch (IOException e) {
                if (sides.getFirst().isOpen()) {
                    throw new UncheckedIOException(e);
                }
            }
        });
    }

    private static DatagramChannel open(InetAddress host) throws IOException {
        DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET)
                .setOption(StandardSocketOptions.SO_RCVBUF, 8 << 20)
                .setOption(StandardSocketOptions.SO_SNDBUF, 8 << 20)
                .bind(new InetSocketAddress(host, 0));
        channel.configureBlocking(false);
        return channel;
    }

    /** An IP termination whose far end is side 0 or side 1. */
    public Party party(int side) throws IOException {
        return Party.rtp(address(side), Format.PCMA, packetMs);
    }

    private InetSocketAddress address(int side) throws IOException {
        return (InetSocketAddress) requireNonNull(sides.get(side).getLocalAddress());
    }

    /** Starts to talk from a side into its leg, and to listen for each packet from the other side's leg. */
    public Voice relayed(int side, Leg in, Leg out) {
        return add(new Voice(voices++, side, in, out, true, 8 * packetMs));
    }

    /** The same through timeslots, which keep no packet's bounds. So it sends one octet, and counts packets full of it. */
    public Voice switched(int side, Leg in, Leg out) {
        return add(new Voice(voices++, side, in, out, false, 8 * packetMs));
    }

    private Voice add(Voice voice) {
        byExit.put(voice.exit, voice);
        for (int turn = 0; turn < turns.length(); turn++) {
            if (turns.compareAndSet(turn, null, voice)) {
                return voice;
            }
        }
        throw new IllegalStateException("more than " + turns.length() + " voices");
    }

    public void remove(Voice voice) {
        byExit.remove(voice.exit, voice);
        for (int turn = 0; turn < turns.length(); turn++) {
            turns.compareAndSet(turn, voice, null);
        }
    }

    /** Packets that these sockets could not send or had no room for, and so are not the gateway's loss. */
    public long ownLoss() throws IOException {
        return unsent.get() + Machine.udpDrops(address(0)) + Machine.udpDrops(address(1));
    }

    @Override
    public void close() throws IOException {
        for (DatagramChannel side : sides) {
            side.close();
        }
    }

    private void run() throws IOException {
        ByteBuffer in = ByteBuffer.allocate(Wire.MOST_OCTETS);
        int count = turns.length();
        // Many voices are sent in small bursts, and few without needless wake-ups.
        long pauseNs = Math.clamp(packetMs * 50_000_000L / count, 500_000, 5_000_000);
        long startNs = System.nanoTime();
        for (long taken = 0; sides.getFirst().isOpen(); LockSupport.parkNanos(pauseNs)) {
            long due = (System.nanoTime() - startNs) / 1000 * count / (1000L * packetMs);
            // Whole rounds that it has fallen behind by are skipped, as telephones would not queue them either.
            taken += Math.max(0, due - taken - 1) / count * count;
            for (; taken < due; taken++) {
                Voice voice = turns.get((int) (taken % count));
                if (voice != null && sides.get(voice.side).send(voice.next(taken / count), voice.entry) == 0) {
                    unsent.incrementAndGet();
                }
                if (taken % 32 == 0) {
                    listen(in);
                }
            }
            listen(in);
        }
    }

    private void listen(ByteBuffer in) throws IOException {
        for (int side = 0; side < sides.size(); side++) {
            for (SocketAddress exit; (exit = sides.get(side).receive(in.clear())) != null; ) {
                Voice voice = byExit.get(exit);
                if (voice != null && voice.side != side) {
                    voice.hear(in);
                }
            }
        }
    }
}
