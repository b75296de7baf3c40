package io.trunkline.engine;

import static io.trunkline.engine.Flow.untimed;
import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.engine.api.EngineEvent;
import io.trunkline.engine.api.OverloadSettings;
import io.trunkline.engine.api.ProcedureSettings;
import io.trunkline.engine.api.ProcedureSettings.Auto;
import io.trunkline.engine.api.ProcedureSettings.Capability;
import io.trunkline.engine.api.ToneSettings;
import io.trunkline.sbe.media.ShortCut;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Context 1 has DS/1/1 and RTP/1 on port 20000, and context 2 has DS/1/2 and RTP/2 on port 20002. */
class InternalConnectionTest {
    private static final String APART = "C=1{AV=DS/1/1,AV=RTP/1},C=2{AV=DS/1/2,AV=RTP/2}";
    private static final String ASK_ON_ROOT = "C=-{MF=ROOT{E=9{intconnect/merged}}}";

    private Flow flow = with(Capability.BOTH, Auto.IMPLICIT);

    private static Flow with(Capability capability, Auto auto) {
        return Flow.registered(setup -> setup.procedures = new ProcedureSettings(
                3600,
                ProcedureSettings.Provisioned.OFF,
                0,
                1000,
                capability,
                auto,
                ToneSettings.DEFAULT,
                OverloadSettings.DEFAULT));
    }

    private static String toPort(int port, String formats) {
        return "R{" + Flow.sdp("127.0.0.1", port, formats) + "}";
    }

    private void twoContexts(String outer, String otherOuter, String formats) {
        flow.run("C=${" + outer + ",A=${M{O{MO=SR,MGCInfo/db=AA}," + Flow.local(formats) + "}}}");
        int port =
                flow.worker.streams.values().stream().toList().getLast().local().getPort();
        flow.run("C=${" + otherOuter + ",A=${M{O{MO=SR}," + Flow.local(formats) + "," + toPort(port, formats) + "}}}");
        int otherPort =
                flow.worker.streams.values().stream().toList().getLast().local().getPort();
        flow.run("C=1{MF=RTP/" + (port == 20_000 ? 1 : 2) + "{M{" + toPort(otherPort, formats) + "}}}");
        flow.advanceMs(20);
    }

    private void twoContexts() {
        twoContexts("A=DS/1/1{M{O{MO=SR}}}", "A=DS/1/2{M{O{MO=SR}}}", "8");
    }

    private Flow.Sent offer() {
        flow = with(Capability.MG, Auto.EXPLICIT);
        flow.run(ASK_ON_ROOT);
        twoContexts();
        return flow.takeRequest();
    }

    @Test
    void shouldOfferOnlyAfterTheReplyToTheCommandThatMadeThePairingHoweverSlowTheWorker() {
        flow = with(Capability.MG, Auto.EXPLICIT);
        flow.run(ASK_ON_ROOT);
        flow.run("C=${A=DS/1/1{M{O{MO=SR}}},A=${M{O{MO=SR}," + Flow.local("8") + "}}}");
        flow.run("C=${A=DS/1/2{M{O{MO=SR}}},A=${M{O{MO=SR}," + Flow.local("8") + "," + toPort(20_000, "8") + "}}}");
        flow.deliver(Flow.CONTROLLER, flow.header() + "T=7{C=1{MF=RTP/1{M{" + toPort(20_002, "8") + "}}}}");
        while (flow.worker.work(flow.engine)) {
            flow.nowMs += 10;
            flow.engine.advanceTo(flow.nowMs);
        }
        flow.advanceMs(20);

        assertThat(Flow.body(flow.sent.removeFirst())).contains("MF=RTP/1");
        flow.answer(flow.takeRequest(), 0);
        assertThat(flow.count(EngineEvent.MERGED)).isOne();
    }

    private String peer(String termination) {
        return flow.run("C=*{AV=" + termination + "{AT{M{TS{intconnect/peer}}}}}")
                .replaceAll(".*peer=\"(.*)\".*", "$1");
    }

    private List<ShortCut> shortCuts() {
        return flow.worker.streams.values().stream()
                .map(FakeWorker.Told::shortCut)
                .filter(kind -> kind != ShortCut.NONE)
                .toList();
    }

    private String model() {
        return flow.run("C=*{AV=*{AT{}}}");
    }

    private static String auto(String value) {
        return "{M{TS{intconnect/auto=" + value + "}}}}";
    }

    @ParameterizedTest
    @EnumSource(Capability.class)
    void steps201To205ShouldTellItsCapabilityAndLetTheControllerDecideUnlessItIsNone(Capability capability) {
        flow = with(capability, Auto.IMPLICIT);

        assertThat(flow.run("C=-{AV=ROOT{AT{M{TS{intconnect/cap}}}}}"))
                .isEqualTo(
                        "C=-{AV=ROOT{M{TS{intconnect/cap=" + capability.name().toLowerCase(Locale.ROOT) + "}}}}");
        assertThat(flow.ask("C=${A=DS/1/1,A=DS/1/2}"))
                .isEqualTo(capability == Capability.NONE ? "C=1{A=DS/1/1,A=DS/1/2{ER=501}}" : "C=1{A=DS/1/1,A=DS/1/2}");
        assertThat(flow.ask("C=${A=DS/1/3},C=2{MV=DS/1/1}").contains("ER=501"))
                .isEqualTo(capability == Capability.NONE);
    }

    static Stream<Arguments> everyCapabilityAndWay() {
        return Stream.of(Capability.values())
                .flatMap(capability -> Stream.of(Auto.values()).map(auto -> Arguments.of(capability, auto)));
    }

    @ParameterizedTest
    @MethodSource("everyCapabilityAndWay")
    void steps206To209ShouldDecideByItselfOnlyWhereItMay(Capability capability, Auto auto) {
        flow = with(capability, auto);
        flow.run(ASK_ON_ROOT);
        twoContexts();
        boolean joins = (capability == Capability.MG || capability == Capability.BOTH) && auto != Auto.OFF;

        assertThat(shortCuts()).isEqualTo(joins ? List.of(ShortCut.SAMPLES, ShortCut.SAMPLES) : List.of());
        assertThat(peer("DS/1/1")).isEqualTo(joins ? "DS/1/2" : "");
        assertThat(flow.sent).hasSize(joins && auto == Auto.EXPLICIT ? 1 : 0);
        assertThat(model()).isEqualTo(APART);
    }

    @Test
    void step309ShouldKeepBothContextsAndActOnLaterCommandsAsWithoutTheShortCut() {
        twoContexts();
        flow.run("C=2{MF=RTP/2{M{O{MO=SO}}}}");

        assertThat(flow.worker.wiring()).containsExactly("0/1 sr 20000", "20000 sr 0/1", "0/2 sr 20002", "20002 s 0/2");
        assertThat(List.of(peer("DS/1/1"), peer("DS/1/2"), peer("RTP/1"))).containsExactly("DS/1/2", "DS/1/1", "");
    }

    @Test
    void shouldHandOverPacketsWhereAnOuterPartyIsIpOrSwitchingWouldChangeTheAudio() {
        twoContexts(Flow.addRtp(4000), "A=DS/1/2", "8");
        assertThat(shortCuts()).containsExactly(ShortCut.PACKETS, ShortCut.PACKETS);
        assertThat(peer("DS/1/2")).isEqualTo("RTP/1");

        flow = with(Capability.BOTH, Auto.IMPLICIT);
        twoContexts("A=DS/1/1", "A=DS/2/1", "97|a=rtpmap:97 CLEARMODE/8000");
        assertThat(shortCuts()).containsExactly(ShortCut.PACKETS, ShortCut.PACKETS);
    }

    static Stream<String> breakers() {
        return Stream.of(
                "C=2{MF=RTP/2{M{" + Flow.remote(4000, "8") + "}}}",
                "C=2{MF=RTP/2{M{R{}}}}",
                "C=2{S=RTP/2}",
                "C=2{S=DS/1/2}",
                "C=${MV=DS/1/2}",
                "C=2{MF=RTP/2{M{L{" + Flow.sdp("$", 20_010, "8") + "}}}}",
                "C=2{MF=DS/1/2" + auto("off"),
                "C=1{MF=RTP/1" + auto("OFF"),
                "C=-{MF=ROOT" + auto("off"));
    }

    @ParameterizedTest
    @MethodSource("breakers")
    void shouldReturnToTheOrdinaryPathWhenACommandBreaksThePairing(String command) {
        twoContexts();
        flow.run(command);

        assertThat(shortCuts()).isEmpty();
        assertThat(peer("DS/1/1")).isEmpty();
    }

    @Test
    void shouldLetTheCallsOwnValueOverrideRootsAndStayUntilSetAgain() {
        flow = with(Capability.BOTH, Auto.OFF);
        twoContexts();
        flow.run("C=1{MF=DS/1/1" + auto("implicit"));
        flow.run("C=1{MF=DS/1/1{M{TS{SI=IV}}}}");
        assertThat(peer("DS/1/2")).isEqualTo("DS/1/1");

        flow.run("C=2{MF=RTP/2" + auto("off"));
        assertThat(shortCuts()).isEmpty();
        flow.run("C=2{MF=RTP/2" + auto("implicit"));
        assertThat(shortCuts()).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"ROOT,cap=none,534", "DS/1/1,peer=x,534", "DS/1/1,auto=maybe,449", "DS/1/1,cap=none,450"})
    void shouldRefuseWhatCannotBeSet(String termination, String property, int error) {
        assertThat(flow.ask("C=-{MF=" + termination + "{M{TS{intconnect/" + property + "}}}}"))
                .contains("ER=" + error);
    }

    @Test
    void step210ShouldReportTheMergeAndMakeItOnACleanReply() {
        flow = with(Capability.BOTH, Auto.EXPLICIT);
        flow.worker.packets = 10;
        twoContexts("A=DS/1/1{M{O{MO=SR}}}", "EG,A=DS/1/2{M{O{MO=SR,MGCInfo/db=BB}},E=4{intconnect/merged}}", "8");
        Flow.Sent notify = flow.takeRequest();

        assertThat(untimed(notify))
                .isEqualTo(
                        "C=2{N=DS/1/2{OE=4{intconnect/merged{keep=1,drop=2,outer=[\"DS/1/1\",\"DS/1/2\"],inner=[\"RTP/1\",\"RTP/2\"],"
                                + "db=[AA,\"\"],dur=[0,0],os=[1600,1600],or=[3200,3200],ps=[10,10],pr=[20,20],pl=[2.5,2.5],jit=[1,1]}}}}");
        assertThat(model()).as("an audit crosses nothing").isEqualTo(APART);
        flow.answer(notify, 0);

        assertThat(model()).isEqualTo("C=1{AV=DS/1/1,AV=DS/1/2}");
        assertThat(flow.worker.wiring()).containsExactly("0/1 sr 0/2", "0/2 sr 0/1");
        assertThat(flow.worker.openPorts).isEmpty();
        assertThat(flow.run("C=1{PR=0},C=1{AV=DS/1/2{AT{M}}}")).contains("EG", "MGCInfo/db=BB");
        assertThat(flow.ask("C=2{S=*}")).isEqualTo("C=2{ER=411}");
    }

    @Test
    void shouldStayImplicitWhileTheEventIsNotAskedForOrAnInnerModeWouldBeLost() {
        flow = with(Capability.BOTH, Auto.EXPLICIT);
        twoContexts();
        flow.run("C=1{MF=RTP/1{M{O{MO=RC}}}}," + ASK_ON_ROOT);
        flow.advanceMs(1000);
        assertThat(flow.sent).isEmpty();
        assertThat(shortCuts()).hasSize(2);

        flow.run("C=1{MF=RTP/1{M{O{MO=SR}}}}");
        flow.advanceMs(20);
        assertThat(untimed(flow.takeRequest())).startsWith("C=-{N=ROOT{OE=9{intconnect/merged");
    }

    @Test
    void shouldStayImplicitAndNotAskAgainWhenRefused() {
        Flow.Sent notify = offer();
        flow.answer(notify, 501);
        flow.run("C=1{MF=DS/1/1}");
        flow.advanceMs(60_000);

        assertThat(flow.sent).isEmpty();
        assertThat(model()).isEqualTo(APART);
        assertThat(shortCuts()).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "C=2{MF=DS/1/2}",
                "C=1{MF=DS/1/2}",
                "C=*{MF=RTP/1}",
                "C=1{A=DS/9/9}",
                "C=1{PR=3}",
                "C=-{MF=ROOT{M{TS{intconnect/auto=implicit}}}}"
            })
    void shouldStayImplicitAndTakeTheOfferBackWhenACommandCrossedACleanReply(String command) {
        Flow.Sent notify = offer();
        flow.ask(command);
        flow.answer(notify, 0);
        flow.advanceMs(20);

        assertThat(model()).isEqualTo(APART);
        Flow.Sent kept = flow.takeRequest();
        assertThat(untimed(kept))
                .isEqualTo(
                        "C=-{N=ROOT{OE=9{intconnect/kept{keep=1,drop=2,outer=[\"DS/1/1\",\"DS/1/2\"],inner=[\"RTP/1\",\"RTP/2\"]}}}}");
        flow.answer(kept, 0);
        flow.advanceMs(60_000);
        assertThat(flow.sent).isEmpty();
    }

    @Test
    void shouldTakeTheOfferBackUntilHeardWhenTheReplyNeverComesAndIgnoreALateOne() {
        Flow.Sent notify = offer();
        for (int silences = 0; silences < 4; silences++) {
            flow.advanceMs(15_100);
            flow.answer(flow.sent.getLast(), "C=-{SC=ROOT{SV{V=2}}}");
        }
        flow.advanceMs(100);
        flow.answer(notify, 0);

        assertThat(flow.sent.stream()
                        .filter(request -> request.text().contains("intconnect/kept"))
                        .map(Flow.Sent::requestId)
                        .distinct())
                .hasSize(2);
        assertThat(model()).isEqualTo(APART);
    }

    @Test
    void shouldLeaveNothingWhenTheCallEndsDuringTheOffer() {
        Flow.Sent notify = offer();
        flow.run("C=*{S=*}");
        flow.answer(notify, 0);
        flow.advanceMs(60_000);

        assertThat(flow.sent).isEmpty();
        flow.assertNothingHeld();
    }

    @Test
    void shouldMakeNoNewOfferUntilTheLastOneIsTakenBack() {
        Flow.Sent notify = offer();
        flow.run("C=1{MF=RTP/1" + auto("off"));
        flow.run("C=1{MF=RTP/1" + auto("explicit"));
        flow.answer(notify, 0);
        flow.advanceMs(100);
        Flow.Sent kept = flow.takeRequest();
        assertThat(kept.text()).contains("intconnect/kept");

        flow.answer(kept, 0);
        flow.advanceMs(20);
        flow.answer(flow.takeRequest(), 0);
        assertThat(model()).isEqualTo("C=1{AV=DS/1/1,AV=DS/1/2}");
    }

    @Test
    void shouldRestartTheHeartbeatOnTheOfferAndItsReply() {
        flow = with(Capability.BOTH, Auto.EXPLICIT);
        twoContexts("A=DS/1/1{E=4{intconnect/merged,hangterm/thb{timerx=10}}}", "A=DS/1/2", "8");
        flow.advanceMs(5000);
        flow.answer(flow.takeRequest(), 501);
        flow.advanceMs(9999);
        assertThat(flow.sent).isEmpty();

        flow.advanceMs(1);
        assertThat(flow.takeRequest().text()).contains("hangterm/thb");
    }
}
