package io.trunkline.deploy.runtime;

import java.io.IOException;

/** Where the engine's records are made safe: on this host's disk, or on a majority of control nodes. For one thread. */
public interface RecordStore extends AutoCloseable {
    /** The marks are those of {@link io.trunkline.sbe.RecordSink}. The first record begins a snapshot. */
    void append(byte[] record, int marks) throws IOException;

    /** Takes a media command that the engine made at that time or later, if this store gives the next start a head start. */
    default void note(byte[] command, long timeMs) throws IOException {}

    /** Returns true once all that was appended is safe, and false if it never will be, because another node leads. */
    boolean commit() throws IOException;

    /** Whether records were lost, so that the engine must write its whole state anew. */
    boolean needsSnapshot();

    long usableBytes();

    /** For a clean stop. */
    void seal() throws IOException;

    @Override
    void close() throws IOException;
}
