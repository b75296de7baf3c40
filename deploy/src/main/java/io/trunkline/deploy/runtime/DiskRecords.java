package io.trunkline.deploy.runtime;

import static java.util.Objects.requireNonNull;

import io.trunkline.deploy.config.Configuration;
import io.trunkline.journal.JournalReader;
import io.trunkline.journal.JournalWriter;
import io.trunkline.journal.ResumeWriter;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The journal in the data directory. */
final class DiskRecords implements Records {
    private final Configuration configuration;
    private @Nullable JournalReader found;

    DiskRecords(Configuration configuration) {
        this.configuration = configuration;
    }

    @Override
    public void replay(JournalReader.RecordHandler handler) throws IOException {
        found = JournalReader.open(configuration.dataDir());
        found.replay(handler);
    }

    @Override
    public boolean hasPast() {
        return !requireNonNull(found).files().isEmpty();
    }

    @Override
    public RecordStore open() throws IOException {
        requireNonNull(found).warnings().forEach(Log.LINES::warn);
        return new Writer(
                new JournalWriter(
                        configuration.dataDir(), found, configuration.journal().sync(), Log.LINES::error),
                new ResumeWriter(configuration.dataDir()));
    }

    private record Writer(JournalWriter journal, ResumeWriter resume) implements RecordStore {
        @Override
        public void append(byte[] record, int marks) throws IOException {
            boolean wasAbandoned = journal.isAbandoned();
            journal.append(record, marks);
            if (journal.isAbandoned() && !wasAbandoned) {
                resume.discard();
            }
            resume.onRecord(record, marks);
        }

        @Override
        public void note(byte[] command, long timeMs) throws IOException {
            resume.onCommand(command, timeMs);
        }

        @Override
        public boolean commit() throws IOException {
            journal.commit();
            return true;
        }

        @Override
        public boolean needsSnapshot() {
            return journal.needsSnapshot();
        }

        @Override
        public long usableBytes() {
            return journal.usableBytes();
        }

        @Override
        public void seal() throws IOException {
            journal.seal();
        }

        @Override
        public void close() throws IOException {
            try (resume) {
                journal.close();
            }
        }
    }
}
