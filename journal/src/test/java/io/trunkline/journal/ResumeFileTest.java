package io.trunkline.journal;

import static io.trunkline.sbe.RecordSink.BEGINS_SNAPSHOT;
import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.sbe.journal.CheckpointEncoder;
import io.trunkline.sbe.journal.EntryHeaderEncoder;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.MessageHeaderEncoder;
import io.trunkline.sbe.media.OpenSpanDecoder;
import io.trunkline.sbe.media.OpenSpanEncoder;
import io.trunkline.sbe.media.ReleaseStreamEncoder;
import io.trunkline.sbe.media.SetRtpStreamDecoder;
import io.trunkline.sbe.media.SetRtpStreamEncoder;
import io.trunkline.sbe.media.SetTimeslotStreamDecoder;
import io.trunkline.sbe.media.SetTimeslotStreamEncoder;
import io.trunkline.sbe.media.StampEncoder;
import io.trunkline.sbe.media.SweepEncoder;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The writer stays open while the file is read, as after a kill. */
class ResumeFileTest {
    @TempDir
    Path data;

    private final UnsafeBuffer buffer = new UnsafeBuffer(new byte[2048]);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private ResumeWriter writer;
    private long epoch = 1;
    private long nowMs;

    @BeforeEach
    void open() throws IOException {
        Files.createDirectories(Generations.next(data));
        writer = new ResumeWriter(data);
    }

    @AfterEach
    void close() throws IOException {
        writer.close();
    }

    @Test
    void shouldGiveTheLastCommandOfEachThingOnceWithTheSpansFirst() throws IOException {
        rtp(1, 20, 0, 1);
        rtp(2, 20, 0, 1);
        timeslot(3, 5);
        span(0);
        sweep();
        rtp(2, 30, 0, 1);
        timeslot(3, 6);
        release(1);

        assertThat(taken()).containsExactly("span 0", "rtp 2 of 30 ms", "timeslot 3 in 6");
        assertThat(taken()).isEmpty();
    }

    @Test
    void shouldGiveNothingUntilAnEngineHasStatedEverything() throws IOException {
        span(0);
        rtp(1, 20, 0, 1);
        assertThat(peek()).isEmpty();
        sweep();
        assertThat(peek()).hasSize(2);

        epoch++;
        span(1);
        writer.onRecord(new byte[0], BEGINS_SNAPSHOT);
        assertThat(peek()).isEmpty();
        sweep();
        assertThat(peek()).containsExactly("span 1");
    }

    @Test
    void shouldBelongToTheNewestGenerationOfItsJournal() throws IOException {
        rtp(1, 20, 0, 1);
        sweep();
        Files.createDirectories(Generations.next(data));
        assertThat(peek()).as("something else has written the journal since").isEmpty();
        writer.onRecord(new byte[0], BEGINS_SNAPSHOT);
        assertThat(peek()).hasSize(1);

        Folders.deleteAll(Generations.folder(data));
        assertThat(peek()).isEmpty();
    }

    @Test
    void shouldGiveNothingOnceTheJournalWasDeletedForAFullDisk() throws IOException {
        rtp(1, 20, 0, 1);
        sweep();
        Folders.deleteAll(Generations.folder(data));
        writer.onRecord(new byte[0], BEGINS_SNAPSHOT);

        assertThat(taken()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4, 16, 24})
    void shouldGiveNothingOfAnotherFormatBootOrLayout(int field) throws IOException {
        rtp(1, 20, 0, 1);
        sweep();
        UnsafeBuffer file = new UnsafeBuffer(Files.readAllBytes(ResumeFile.path(data)));
        Slot seal = Slot.at(file, 0);
        seal.command().putInt(field, seal.command().getInt(field) + 2);
        seal.write(file, 0);
        Files.write(ResumeFile.path(data), file.byteArray());

        assertThat(taken()).isEmpty();
    }

    @Test
    void shouldPassOverWhatIsDamagedOrCutOff() throws IOException {
        rtp(1, 20, 0, 1);
        timeslot(2, 5);
        sweep();
        byte[] whole = Arrays.copyOf(Files.readAllBytes(ResumeFile.path(data)), 3 * Slot.SIZE);
        List<UnsafeBuffer> commands = ResumeFile.take(data, 0);
        int lost = 0;
        for (int at = 0; at < whole.length; at++) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 0x10;
            Files.write(ResumeFile.path(data), damaged);
            List<UnsafeBuffer> left = ResumeFile.take(data, 0);
            assertThat(commands).containsAll(left);
            lost += commands.size() - left.size();

            Files.write(ResumeFile.path(data), Arrays.copyOf(whole, at));
            assertThat(taken()).hasSize(at < 2 * Slot.SIZE ? 0 : 1);
        }
        assertThat(lost).isGreaterThan(commands.getFirst().capacity());
    }

    @Test
    void shouldNumberFromTheLastCheckpoint() throws IOException {
        nowMs = 1000;
        rtp(1, 20, 100, 1);
        sweep();
        nowMs = 1500;
        rtp(1, 30, 7, 1);
        checkpoint(1, 900, 9);
        // 1,000 ms since, and 300 for lag, in packets of 10 ms.
        assertThat(numbersAt(2000)).containsExactly(100 + 131, 100 + 10_400);

        checkpoint(1, 2000, 65_500);
        checkpoint(2, 2000, 5);
        assertThat(numbersAt(2000)).containsExactly(65_500 + 31, 65_500 + 2400);
        assertThat(numbersAt(3200)).containsExactly(115, 65_500 + 12_000);
    }

    @Test
    void shouldNotBringAReleasedStreamBackWhenTheNextIsHalfWritten() throws IOException {
        rtp(1, 20, 0, 1);
        sweep();
        int length = peekAt(0).getFirst().capacity();
        release(1);
        UnsafeBuffer file = new UnsafeBuffer(Files.readAllBytes(ResumeFile.path(data)));
        file.putInt(Slot.SIZE + Integer.BYTES, length);
        Files.write(ResumeFile.path(data), file.byteArray());

        assertThat(taken()).isEmpty();
    }

    @Test
    void shouldKeepNothingAfterAFullDiskUntilTheNextEngine() throws IOException {
        rtp(1, 20, 0, 1);
        sweep();
        writer.discard();
        rtp(2, 20, 0, 1);
        checkpoint(1, 5, 5);
        writer.onRecord(new byte[0], BEGINS_SNAPSHOT);
        assertThat(ResumeFile.path(data)).doesNotExist();

        epoch++;
        rtp(2, 20, 0, 1);
        sweep();
        assertThat(taken()).containsExactly("rtp 2 of 20 ms");
    }

    @Test
    void shouldDeleteAFileThatIsTooLargeToRead() throws IOException {
        try (RandomAccessFile sparse =
                new RandomAccessFile(ResumeFile.path(data).toFile(), "rw")) {
            sparse.setLength(3L << 30);
        }

        assertThat(taken()).isEmpty();
        assertThat(ResumeFile.path(data)).doesNotExist();
    }

    @Test
    void shouldLeaveOutForGoodAStreamThatOnceDidNotFit() throws IOException {
        rtp(1, 20, 0, 1);
        rtp(2, 20, 0, 1);
        sweep();
        rtp(1, 20, 0, 60);
        rtp(1, 20, 0, 1);

        assertThat(taken()).containsExactly("rtp 2 of 20 ms");
    }

    @Test
    void shouldGoOnWithoutAFileThatCannotBeMade() throws IOException {
        writer.close();
        Files.createDirectories(ResumeFile.path(data).resolve("in the way"));
        writer = new ResumeWriter(data);
        rtp(1, 20, 0, 1);
        sweep();
        checkpoint(1, 5, 5);

        assertThat(ResumeFile.path(data)).isDirectory();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void shouldHoldTheLiveStreamsInRoomThatFollowsTheirNumber(long seed) throws IOException {
        Random random = new Random(seed);
        Map<Long, String> live = new TreeMap<>();
        List<Long> ids = new ArrayList<>();
        sweep();
        for (long step = 1; step < 20_000; step++) {
            boolean adds = ids.isEmpty() || (ids.size() < 600 && random.nextInt(3) > 0);
            long id = adds ? step : ids.remove(random.nextInt(ids.size()));
            int value = 10 + random.nextInt(20);
            if (!adds && random.nextBoolean()) {
                release(id);
                live.remove(id);
                continue;
            }
            ids.add(id);
            if (id % 2 == 0) {
                rtp(id, value, 0, random.nextInt(30));
                live.put(id, "rtp " + id + " of " + value + " ms");
            } else {
                timeslot(id, value);
                live.put(id, "timeslot " + id + " in " + value);
            }
        }

        assertThat(Files.size(ResumeFile.path(data))).isEqualTo(768L * Slot.SIZE);
        assertThat(taken()).hasSizeGreaterThan(500).containsExactlyInAnyOrderElementsOf(live.values());
    }

    private void span(int id) throws IOException {
        OpenSpanEncoder command = new OpenSpanEncoder().wrapAndApplyHeader(buffer, 0, header);
        give(command.spanId(id), command.stamp());
    }

    private void rtp(long id, int packetMs, int firstNumbers, int sources) throws IOException {
        SetRtpStreamEncoder command = new SetRtpStreamEncoder().wrapAndApplyHeader(buffer, 0, header);
        command.streamId(id).sendPacketMs(packetMs).firstSequence(firstNumbers).firstTimestamp(firstNumbers);
        SetRtpStreamEncoder.SourcesEncoder group = command.sourcesCount(sources);
        for (int i = 0; i < sources; i++) {
            group.next().sourceId(i);
        }
        command.receiveFormatsCount(0);
        command.sendFormatsCount(0);
        give(command, command.stamp());
    }

    private void timeslot(long id, int timeslot) throws IOException {
        SetTimeslotStreamEncoder command = new SetTimeslotStreamEncoder().wrapAndApplyHeader(buffer, 0, header);
        command.streamId(id).timeslot(timeslot).sourcesCount(0);
        give(command, command.stamp());
    }

    private void release(long id) throws IOException {
        ReleaseStreamEncoder command = new ReleaseStreamEncoder().wrapAndApplyHeader(buffer, 0, header);
        give(command.streamId(id), command.stamp());
    }

    private void sweep() throws IOException {
        SweepEncoder command = new SweepEncoder().wrapAndApplyHeader(buffer, 0, header);
        give(command, command.stamp());
    }

    private void give(MessageEncoderFlyweight command, StampEncoder stamp) throws IOException {
        stamp.epoch(epoch);
        assertThat(ResumeWriter.keeps(buffer, 0)).isTrue();
        writer.onCommand(Arrays.copyOf(buffer.byteArray(), command.limit()), nowMs);
    }

    private void checkpoint(long id, long timeMs, int numbers) throws IOException {
        CheckpointEncoder entry = new CheckpointEncoder()
                .wrapAndApplyHeader(buffer, Integer.BYTES, new EntryHeaderEncoder())
                .mediaId(id)
                .timeMs(timeMs)
                .sequence(numbers)
                .timestamp(numbers);
        buffer.putInt(0, entry.limit() - Integer.BYTES);
        writer.onRecord(Arrays.copyOf(buffer.byteArray(), entry.limit()), 0);
    }

    private List<String> taken() throws IOException {
        return ResumeFile.take(data, 0).stream().map(ResumeFileTest::describe).toList();
    }

    private List<String> peek() throws IOException {
        return peekAt(0).stream().map(ResumeFileTest::describe).toList();
    }

    /** Puts the writer's own file back afterwards. */
    private List<UnsafeBuffer> peekAt(long timeMs) throws IOException {
        Path kept = Files.createLink(data.resolve("kept"), ResumeFile.path(data));
        List<UnsafeBuffer> commands = ResumeFile.take(data, timeMs);
        Files.move(kept, ResumeFile.path(data));
        return commands;
    }

    private List<Integer> numbersAt(long timeMs) throws IOException {
        SetRtpStreamDecoder stream = ResumeFile.rtpStream(peekAt(timeMs).getFirst());
        return List.of(stream.firstSequence(), stream.firstTimestamp());
    }

    private static String describe(UnsafeBuffer command) {
        MessageHeaderDecoder header = new MessageHeaderDecoder().wrap(command, 0);
        if (header.templateId() == OpenSpanDecoder.TEMPLATE_ID) {
            return "span "
                    + new OpenSpanDecoder()
                            .wrapAndApplyHeader(command, 0, header)
                            .spanId();
        } else if (header.templateId() == SetRtpStreamDecoder.TEMPLATE_ID) {
            SetRtpStreamDecoder stream = ResumeFile.rtpStream(command);
            return "rtp " + stream.streamId() + " of " + stream.sendPacketMs() + " ms";
        }
        SetTimeslotStreamDecoder stream = new SetTimeslotStreamDecoder().wrapAndApplyHeader(command, 0, header);
        return "timeslot " + stream.streamId() + " in " + stream.timeslot();
    }
}
