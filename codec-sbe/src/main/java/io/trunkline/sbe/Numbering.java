package io.trunkline.sbe;

/** The sequence number and timestamp of the next RTP packet that a stream would have made at one time. */
public record Numbering(long timeMs, int sequence, int timestamp) {
    /** Whatever the stream's own, which may have changed. Every start must also count alike, to be beyond the last. */
    private static final int SHORTEST_PACKET_MS = 10;

    /** How far a stream may lag behind the clock, while its span waits for a stalled peer. */
    private static final long LAG_MS = 300;

    /** Numbers that lie beyond all that can have been sent since. */
    public Numbering advancedTo(long nowMs) {
        long ms = Math.max(0, nowMs - timeMs) + LAG_MS;
        long nextSequence = sequence + step(ms / SHORTEST_PACKET_MS + 1, 1L << 16);
        return new Numbering(nowMs, (int) nextSequence & 0xffff, (int) (timestamp + step(8 * ms, 1L << 32)));
    }

    /**
     * Half of the number space would read as a step back, so a long outage folds into the range from a sixteenth to
     * seven sixteenths. It still grows with time, as a start must also be beyond one that died before its first checkpoint.
     */
    private static long step(long wanted, long space) {
        long least = space / 16;
        return wanted < least ? wanted : least + (wanted - least) % (6 * least);
    }
}
