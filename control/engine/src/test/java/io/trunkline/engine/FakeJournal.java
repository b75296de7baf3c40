package io.trunkline.engine;

import io.trunkline.sbe.Entries;
import io.trunkline.sbe.RecordSink;
import io.trunkline.sbe.journal.EntryHeaderDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Keeps records as the real journal does: from the start of the last whole snapshot. */
class FakeJournal implements RecordSink {
    final List<byte[]> records = new ArrayList<>();
    int snapshots;

    private int snapshotStart;

    @Override
    public void append(DirectBuffer buffer, int length, int marks) {
        byte[] record = new byte[length];
        buffer.getBytes(0, record);
        if ((marks & BEGINS_SNAPSHOT) != 0) {
            snapshotStart = records.size();
        }
        records.add(record);
        if ((marks & ENDS_SNAPSHOT) != 0) {
            records.subList(0, snapshotStart).clear();
            snapshots++;
        }
    }

    void replay(Engine engine) {
        if (snapshots == 0) {
            records.clear();
        }
        records.forEach(record -> engine.recover(new UnsafeBuffer(record), 0, record.length));
    }

    int bytes() {
        return records.stream().mapToInt(record -> record.length).sum();
    }

    /** Each entry of a record, with its length. */
    static List<byte[]> entries(byte[] record) {
        List<byte[]> entries = new ArrayList<>();
        Entries.forEach(
                new UnsafeBuffer(record),
                0,
                record.length,
                (_, at, length) -> entries.add(Arrays.copyOfRange(record, at - Integer.BYTES, at + length)));
        return entries;
    }

    static int kindOf(byte[] entry) {
        return new EntryHeaderDecoder()
                .wrap(new UnsafeBuffer(entry), Integer.BYTES)
                .templateId();
    }
}
