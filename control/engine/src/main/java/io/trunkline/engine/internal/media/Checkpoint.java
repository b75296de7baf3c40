package io.trunkline.engine.internal.media;

import io.trunkline.engine.internal.packages.Usage;
import io.trunkline.sbe.Numbering;

/** A stream's counts at one time, with the numbering of the next RTP packet that it would have made. */
public record Checkpoint(long mediaId, long timeMs, Usage usage, int sequence, int timestamp) {
    /** The same counts, with numbering that lies beyond all that can have been sent since. */
    public Checkpoint advancedTo(long nowMs) {
        Numbering next = new Numbering(timeMs, sequence, timestamp).advancedTo(nowMs);
        return new Checkpoint(mediaId, nowMs, usage, next.sequence(), next.timestamp());
    }
}
