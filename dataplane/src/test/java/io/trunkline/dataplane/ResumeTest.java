package io.trunkline.dataplane;

import static io.trunkline.dataplane.Rig.TIMESLOT;
import static io.trunkline.dataplane.Rig.above;
import static io.trunkline.dataplane.Wire.audio;
import static io.trunkline.dataplane.Wire.trim;
import static io.trunkline.sbe.media.Encoding.PCMA;
import static java.util.function.LongUnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.dataplane.Engine.Leg;
import io.trunkline.dataplane.Engine.Slot;
import io.trunkline.dataplane.Engine.Trunk;
import io.trunkline.nativeio.Endpoint;
import io.trunkline.nativeio.Traffic;
import io.trunkline.sbe.media.OpenedDecoder;
import io.trunkline.sbe.media.Rtcp;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** New workers take up the calls of an earlier process, and an engine comes later. */
class ResumeTest {
    private static final byte[] AUDIO = audio(1000, 1);
    private static final byte[] REPLY = audio(1000, 2);

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void shouldCarryCallsWithNoEngineAndLoseNothingWhenOneStatesThemAgain(int workers) {
        Rig rig = new Rig(workers);
        // The clock was set back, so the new engine's epoch is the lower.
        rig.engine.epoch = 1000;
        Trunk trunk = rig.e1();
        Slot slot = rig.slot(1, trunk, 2);
        Leg trunked = rig.leg(2, 1, it -> it.rtcp = Rtcp.NEXT_PORT);
        Leg caller = rig.leg(3, 4);
        Leg callee = rig.leg(4, 3);
        rig.resume();
        rig.talk(trunk, 0, 1200, AUDIO, identity());
        rig.talk(trunked, REPLY, identity());
        rig.talk(caller, AUDIO, identity());
        rig.run(500);
        assertThat(rig.sentTo(callee.remote)).hasSizeGreaterThanOrEqualTo(25);
        assertThat(rig.engine.eventsOf(OpenedDecoder.TEMPLATE_ID)).isEmpty();

        rig.engine.epoch = 1;
        rig.engine.version = 0;
        Trunk renumbered = trunk.numbered(7);
        rig.engine.open(renumbered);
        rig.slot(slot.id, renumbered, 2);
        List.of(trunked, caller, callee).forEach(rig.engine::add);
        rig.engine.sweep(1);
        rig.run(700);

        assertThat(trim(rig.heardBy(trunked))).isEqualTo(AUDIO);
        assertThat(trim(rig.heardIn(trunk, TIMESLOT))).startsWith(REPLY);
        assertThat(rig.heardBy(callee)).isEqualTo(AUDIO);
        assertThat(rig.ios).anyMatch(io -> io.isBound(above(trunked.local)));
        assertThat(rig.count(MediaCounter.COMMANDS_STALE) + rig.count(MediaCounter.COMMANDS_INVALID))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void shouldLetGoOfAllThatTheEngineDoesNotKnow(int workers) {
        Rig rig = new Rig(workers);
        rig.call(rig.trunk(2, PCMA, 8, 8));
        rig.resume();
        rig.run(100);
        assertThat(Arrays.stream(rig.ios).mapToInt(FakeIo::boundCount).sum()).isEqualTo(2);

        rig.engine.succeed();
        rig.engine.sweep(1);
        rig.run(1);
        rig.sent.clear();
        rig.run(100);

        assertThat(rig.sent).isEmpty();
        assertThat(rig.ios).allMatch(io -> io.boundCount() == 0);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 7, 8})
    void shouldTakeTheEnginesLatchWhereItsOwnCommandWasOutdated(long resumedLatchId) {
        Rig rig = new Rig();
        Leg caller = rig.leg(1, 2);
        Leg callee = rig.leg(2, 1, it -> {
            it.filter = Engine.ANYONE;
            it.latchId = resumedLatchId;
        });
        rig.resume();
        rig.engine.succeed();
        callee.latchId = 7;
        callee.latched = Rig.theirs(5000);
        rig.engine.set(callee);
        rig.run(1);
        rig.talk(callee, REPLY, identity());
        rig.talk(caller, AUDIO, identity());
        rig.run(1000);

        assertThat(Wire.payloadsOf(rig.sentTo(callee.latched))).isEqualTo(AUDIO);
        assertThat(rig.heardBy(caller)).isEmpty();
    }

    @Test
    void shouldLeaveAPortThatIsStillBusyToTheEngineAndResumeTheOthers() throws IOException {
        Rig rig = new Rig();
        List<Leg> legs = List.of(rig.leg(1, 2), rig.leg(2, 1), rig.leg(3, 4), rig.leg(4, 3));
        Endpoint holder = rig.io.bind(legs.get(1).local, Traffic.RTP, (_, _, _, _, _) -> {});
        rig.resume();
        rig.talk(legs.get(0), AUDIO, identity());
        rig.talk(legs.get(2), AUDIO, identity());
        rig.run(1000);
        assertThat(rig.heardBy(legs.get(1))).isEmpty();
        assertThat(rig.heardBy(legs.get(3))).isEqualTo(AUDIO);

        holder.close();
        rig.engine.succeed();
        legs.forEach(rig.engine::add);
        rig.engine.sweep(1);
        rig.run(1);
        rig.talk(legs.get(0), 1, 100, 8000, REPLY, identity());
        rig.run(1000);

        assertThat(rig.heardBy(legs.get(1))).isEqualTo(REPLY);
    }
}
