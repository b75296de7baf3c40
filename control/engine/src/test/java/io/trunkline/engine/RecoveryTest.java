package io.trunkline.engine;

import static io.trunkline.engine.Flow.CONTROLLER;
import static io.trunkline.engine.Flow.addRtp;
import static io.trunkline.engine.Flow.rtpInterface;
import static io.trunkline.engine.Flow.untimed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.trunkline.engine.api.EngineSettings;
import io.trunkline.engine.api.HangingTermination;
import io.trunkline.engine.internal.journal.Image;
import io.trunkline.h248.transaction.WireFormat;
import io.trunkline.sbe.Numbering;
import io.trunkline.sbe.journal.CountersDecoder;
import io.trunkline.sbe.journal.CurrentControllerDecoder;
import io.trunkline.sbe.journal.FreePortsDecoder;
import io.trunkline.sbe.journal.HeartbeatDeadlineDecoder;
import io.trunkline.sbe.journal.StoredReplyDecoder;
import io.trunkline.sbe.journal.StoredTerminationDecoder;
import io.trunkline.sbe.journal.SuspendedTransactionDecoder;
import io.trunkline.sbe.journal.UnansweredRequestDecoder;
import io.trunkline.sbe.media.ShortCut;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
    private static final String CALL = "C=${A=DS/1/1{M{O{MO=SR}}}," + addRtp(4000) + "}";
    private static final String FULL_AUDIT =
            "C=*{AV=*{AT{M,E,SG,PG,EB,OE,DM}}},C=-{AV=ROOT{AT{M,E,DM}},AV=*{AT{M,E,SG}}},C=*{CA{TP,PR,EG}}";

    private Flow flow = Flow.registered(setup -> setup.interfaces =
            List.of(rtpInterface("127.0.0.1", 20_000, 20_011, 1), rtpInterface("127.0.0.2", 21_000, 21_011, 2)));

    private void restartWith(Consumer<Flow.Setup> changes) {
        flow = flow.crash(1000, changes);
        flow.settle();
        flow.answer(flow.sent.remove(), "C=-{SC=ROOT{SV{V=2}}}");
        flow.advanceMs(20);
    }

    @Test
    void shouldResumeMediaOnTheSamePortsBeforeItSaysDisconnectedAndServeAtOnce() {
        flow.run(CALL);
        Map<Long, FakeWorker.Told> before = Map.copyOf(flow.worker.streams);
        flow = flow.crash(1000, _ -> {});
        assertThat(flow.sent).isEmpty();
        flow.settle();

        assertThat(flow.worker.streams).isEqualTo(before);
        assertThat(untimed(flow.sent.remove())).isEqualTo("C=-{SC=ROOT{SV{MT=DC,RE=\"900 Service Restored\",V=3}}}");
        assertThat(flow.run("C=1{S=*{AT{}}}")).isEqualTo("C=1{S=DS/1/1,S=RTP/1}");
    }

    @Test
    void shouldSayRestartWithNothingToRecoverAndStillNotReuseAnId() {
        flow.run(CALL);
        flow.run("C=1{S=*}");
        flow = flow.crash(1000, _ -> {});
        flow.settle();
        Flow.Sent registration = flow.sent.remove();
        assertThat(registration.text()).contains("MT=RS", "901");
        flow.answer(registration, "C=-{SC=ROOT}");

        assertThat(flow.run(CALL)).startsWith("C=2{A=DS/1/1,A=RTP/2");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void shouldGiveAnIdenticalAuditOfEveryPropertyAwayFromItsDefault(int restarts) {
        String common = "MO=SO,RV=ON,RG=ON,nt/jit=120,tdmc/ec=on,tdmc/gain=0,MGCInfo/db=";
        flow.run(
                "C=-{MF=ROOT{M{TS{intconnect/auto=off}},E=5{intconnect/merged}},MF=DS/2/1{M{TS{SI=OS}}},MF=DS/2/2{M{O{MO=LB}}},MF=DS/2/3{E=6{hangterm/thb}}}");
        flow.run("C=${PR=9,EG,A=DS/1/1{M{TS{SI=TE,intconnect/auto=explicit},ST=3{O{" + common
                + "\"a b\u00e9\u00ff\u0080\"}}},E=7{hangterm/thb{ST=3,KA,timerx=900},intconnect/merged}},"
                + "A=${M{TS{shrisk/srgir=2,intconnect/auto=implicit},ST=3{O{" + common + "0aFF},L{"
                + Flow.sdp("$", "$", "8 0|a=ptime:30") + "\n"
                + Flow.sdp("$", "$", "97|a=rtpmap:97 CLEARMODE/8000")
                + "},R{o=- 5 6 IN IP4 x\nc=IN IP4 127.0.0.9\nm=audio 4000 RTP/AVP 0\nb=AS:80\na=tool:caf\u00e9}}}}}");
        flow.run("C=${" + addRtp(4002) + ",A=${M{L{},R{}}}},C=2{MF=RTP/2{M{R{" + Flow.sdp("0.0.0.0", 4002, "8")
                + "}}}},C=${A=DS/1/9,SC=DS/1/9{SV{MT=GR,RE=905}}}");
        flow.run(
                "C=-{MF=ROOT{DM=plan{T:0,(1x|2.)},M{TS{root/normalMGExecutionTime=300,seg/MGCMaxPDUSize=65000}}},MF=DS/2/4{SG{cg/dt{SY=OO}},E=2{dd/*}}}");
        flow.run(
                "C=1{TP{DS/1/1,$,OW,ST=3},A=${M{TS{BF=SP,ctyp/calltyp=[FAX,DATA]},ST=3{O{ds/dscp=2e,gm/saf=on,gm/sam=\"10.0.0.0/8\",gm/spf=on,gm/spr=9,gm/esas=off,gm/esps=off,"
                        + "tman/pol=on,tman/pdr=1,tman/sdr=2,tman/mbs=3,tman/dvt=40,ipdc/realm=if21000,rtcph/rsb=off}},ST=4{"
                        + Flow.local("18") + "}},DM=own{xx},EB{dd/*},"
                        + "E=8{dd/ce{DM=plan},dd/std{tl=[d1,do],KA},g/sc{EM{SG{cg/bt},E=9{dd/d1}}}},SG{SL=4{cg/rt{DR=9000,NC={TO,IBE}},dg/pt{tl=[d1,d2]}},ipnapt/latch}}}");
        String audit = flow.run(FULL_AUDIT);
        Map<Long, FakeWorker.Told> streams = Map.copyOf(flow.worker.streams);
        Matcher settable = Pattern.compile("(\\w+/\\w+)=").matcher(flow.run("C=1{AC=*{AT{M}}},C=-{AC=ROOT{AT{M}}}"));
        assertThat(settable.results().map(property -> property.group(1)))
                .as("a new property must be set in this test")
                .allMatch(name -> audit.contains(name + "="));

        for (int i = 0; i < restarts; i++) {
            flow = flow.restart();
        }
        assertThat(flow.run(FULL_AUDIT)).isEqualTo(audit);
        assertThat(flow.worker.streams).isEqualTo(streams);
        assertThat(flow.run("C=1{EG}")).isEqualTo("C=1{PR=9,EG}");
        assertThat(flow.run("C=3{S=*{AT{}}},C=-{AV=DS/1/9{AT{M{TS{SI}}}}}")).contains("SI=OS");
    }

    @Test
    void shouldAnswerARepeatFromAcrossTheCrashWithTheSameReply() {
        flow.send("T=7{" + CALL + "}");
        String reply = flow.sent.remove().text();
        flow = flow.restart().restart();
        flow.send("T=7{" + CALL + "}");

        assertThat(flow.sent.remove().text()).isEqualTo(reply);
        assertThat(flow.engine.status().contexts()).isEqualTo(1);
    }

    @Test
    void shouldAnswerASubtractWhoseReplyTheCrashHeldBackWithTheLastCheckpoint() {
        flow.run(CALL);
        flow.worker.packets = 100;
        flow.advanceMs(2100);
        flow.worker.stalled = true;
        flow.send("T=7{C=1{S=*}}");
        assertThat(flow.sent).isEmpty();
        flow = flow.restart();
        flow.send("T=7{C=1{S=*}}");

        assertThat(flow.sent.remove().text()).contains("S=RTP/1{SA{nt/dur=2100,", "rtp/ps=100");
        flow.assertNothingHeld();
    }

    @Test
    void shouldRunATransactionThatWasWaitingForItsPortOnceWhenItIsRepeated() {
        flow.deliver(CONTROLLER, flow.header() + "T=7{" + CALL + "}");
        flow = flow.restart();
        flow.assertNothingHeld();
        flow.send("T=7{" + CALL + "}");

        assertThat(flow.engine.status().terminationsInContexts()).isEqualTo(2);
    }

    @Test
    void shouldCarryStatisticsOverAndLoseOnlyWhatCameAfterTheCheckpoint() {
        flow.run(CALL);
        flow.worker.packets = 100;
        flow.advanceMs(2100);
        flow.worker.packets = 105;
        flow = flow.restart();
        flow.worker.packets = 7;
        assertThat(flow.run("C=1{AV=RTP/1{AT{SA}}}")).contains("nt/dur=3100", "rtp/ps=107", "rtp/pl=2.5");

        AtomicBoolean done = new AtomicBoolean();
        flow.engine.checkpoint(() -> done.set(true));
        flow.settle();
        assertThat(done).isTrue();
        assertThat(flow.restart().run("C=1{S=RTP/1}")).contains("rtp/ps=107");
    }

    @ParameterizedTest
    @CsvSource({"0,0", "1900,1", "2100,700", "60000,3600000", "5000,864000000"})
    void shouldKeepTheSsrcAndNumberOnFromBeyondAllThatWasSent(long talkMs, long downMs) {
        flow.run(CALL);
        for (int life = 0; life < 3; life++) {
            List<Integer> first = flow.worker.numbering.get(2L);
            for (long ms = 0; ms < talkMs; ms += 20) {
                flow.worker.packets++;
                flow.advanceMs(20);
            }
            long sent = flow.worker.packets;
            flow = flow.crash(downMs, _ -> {});
            flow.settle();
            List<Integer> resumed = flow.worker.numbering.get(2L);

            assertThat(resumed.getFirst()).isEqualTo(first.getFirst());
            assertThat((short) (resumed.get(1) - first.get(1) - sent))
                    .isBetween((short) 0, (short) Math.min((downMs + 1400) / 10, Short.MAX_VALUE));
            assertThat((int) (resumed.get(2) - first.get(2) - 160 * sent))
                    .isNotNegative()
                    .isLessThanOrEqualTo((int) Math.min(8 * (downMs + 1000), Integer.MAX_VALUE));
        }
    }

    /** Else a start could be behind the one before it, which took its numbers from the resume file. */
    @ParameterizedTest
    @CsvSource({"1000,false", "400000,false", "400000,true"})
    void shouldNumberOnJustAsTheResumeFileDoes(long downMs, boolean modified) {
        flow.run(CALL);
        List<Integer> first = flow.worker.numbering.get(2L);
        flow.advanceMs(500);
        if (modified) {
            flow.run("C=1{MF=RTP/1{M{O{nt/jit=100}}}}");
        }
        flow = flow.crash(downMs, _ -> {});
        flow.settle();

        Numbering wanted = new Numbering(0, first.get(1), first.get(2)).advancedTo(500 + downMs);
        assertThat(flow.worker.numbering.get(2L))
                .containsExactly(first.getFirst(), wanted.sequence(), wanted.timestamp());
    }

    @Test
    void shouldRefuseATerminationThatNoCountersPrecede() {
        flow.run(CALL);
        byte[] alone = flow.journal.records.stream()
                .flatMap(record -> FakeJournal.entries(record).stream())
                .filter(entry -> FakeJournal.kindOf(entry) == StoredTerminationDecoder.TEMPLATE_ID)
                .findFirst()
                .orElseThrow();

        assertThatThrownBy(() -> new Image(0).apply(new UnsafeBuffer(alone), 0, alone.length))
                .hasMessage("a termination comes before the counters");
    }

    @Test
    void shouldKeepTheOrderOfFreePortsAndTheOperatorsBlocks() {
        flow.engine.operator().blockRiskGroup(2, true);
        flow.run("C=${A=$},C=${A=$},C=${A=$}");
        flow.run("C=2{S=*},C=1{S=*}");
        flow = flow.restart().restart();

        assertThat(IntStream.range(0, 5)
                        .mapToObj(_ ->
                                flow.run("C=${A=${M{" + Flow.local("8") + "}}}").replaceAll(".*audio (\\d+).*", "$1")))
                .containsExactly("20006", "20008", "20010", "20002", "20000");
    }

    @Test
    void shouldGoBackToItsControllerWithARequestIdThatItHasNotUsed() {
        flow = new Flow(setup -> setup.controllers = Stream.of(CONTROLLER, Flow.SECONDARY)
                .map(at -> new EngineSettings.Controller(at, WireFormat.COMPACT, false))
                .toList());
        flow.advanceMs(16_000);
        Flow.Sent accepted = flow.sent.getLast();
        flow.answer(accepted, "C=-{SC=ROOT}");
        flow = flow.crash(0, _ -> {});
        flow.settle();
        flow = flow.crash(0, _ -> {});
        flow.settle();

        assertThat(flow.sent.getFirst().to()).isEqualTo(Flow.SECONDARY);
        assertThat(flow.sent.getFirst().requestId()).isEqualTo(accepted.requestId() + 2);
    }

    @Test
    void shouldResumeHeartbeatsSpreadOutAndRememberWhatHangs() {
        flow.run("C=${A=${E=1{hangterm/thb{timerx=1}}}}");
        flow.advanceMs(1000);
        flow.answer(flow.takeRequest(), 430);
        flow.run("C=1{MF=RTP/1{E}},C=-{W-MF=DS/*{E=1{hangterm/thb{timerx=10}}}}");
        List<HangingTermination> hanging = flow.engine.inspector().hanging();
        flow = flow.restart();
        flow.advanceMs(10_000);

        Map<Long, Long> firstSentAt = new HashMap<>();
        flow.sent.forEach(notify -> firstSentAt.putIfAbsent(notify.requestId(), notify.atMs()));
        assertThat(firstSentAt).hasSize(55);
        assertThat(firstSentAt.values().stream()
                        .collect(Collectors.groupingBy(atMs -> atMs / 1000, Collectors.counting()))
                        .values())
                .allMatch(inOneSecond -> inOneSecond < 15);
        assertThat(flow.engine.inspector().hanging()).isNotEmpty().isEqualTo(hanging);
    }

    @Test
    void shouldKeepAShortCutAndTakeBackAnOfferThatTheCrashCrossed() {
        Function<Integer, String> inner = port -> "A=${M{O{MO=SR},L{" + Flow.sdp("127.0.0.1", port, "8") + "},R{"
                + Flow.sdp("127.0.0.1", 40_002 - port, "8") + "}}}";
        flow.run("C=-{MF=ROOT{M{TS{intconnect/auto=explicit}},E=9{intconnect/merged}}},C=${A=DS/1/1,"
                + inner.apply(20_000) + "},C=${A=DS/1/2," + inner.apply(20_002) + "}");
        flow.advanceMs(20);
        Flow.Sent offer = flow.takeRequest();
        flow = flow.restart();
        restartWith(_ -> {});
        flow.answer(offer, 0);

        assertThat(flow.worker.at("20000").shortCut()).isEqualTo(ShortCut.SAMPLES);
        assertThat(flow.engine.status().contexts()).isEqualTo(2);
        assertThat(flow.takeRequest().text()).contains("intconnect/kept{keep=1,drop=2");
    }

    @ParameterizedTest
    @CsvSource({"span,DS/2/1", "interface,RTP/2", "port,RTP/2"})
    void shouldReportACallWhoseSpanInterfaceOrPortIsGoneAndRecoverTheRest(String gone, String lost) {
        flow.run(CALL + ",C=${A=DS/2/1," + addRtp(4002) + "},C=-{MF=DS/2/2{M{O{MO=SR}}}}");
        flow = flow.crash(1000, setup -> {
            setup.spans = setup.spans.subList(0, gone.equals("span") ? 1 : 2);
            setup.interfaces = setup.interfaces.subList(0, gone.equals("interface") ? 1 : 2);
        });
        if (gone.equals("port")) {
            flow.worker.portsOfOthers.add(21_000);
        }
        flow.advanceMs(3010);
        flow.answer(flow.takeRequest(), "C=-{SC=ROOT{SV{V=2}}}");
        flow.advanceMs(20);

        Flow.Sent report = flow.takeRequest();
        assertThat(untimed(report))
                .isEqualTo("C=2{SC=" + lost + "{SV{MT=FO,RE=\"905 Termination taken out of service\"}}}");
        flow.answer(report, 0);
        assertThat(flow.log).anyMatch(line -> line.startsWith("context 2, " + lost + " is out of service"));
        assertThat(flow.worker.wiring()).hasSize(3).contains("0/1 sr 20000", "20000 sr 0/1");
        assertThat(flow.ask("C=2{MF=" + lost + "}")).contains("ER=503");

        restartWith(_ -> {});
        assertThat(flow.sent).isEmpty();
        flow.run("C=2{S=DS/2/1,S=RTP/2},C=1{S=*}");
        flow.assertNothingHeld();
        assertThat(flow.engine.status().freePorts()).isEqualTo(6 * flow.setup.interfaces.size());
    }

    @Test
    void shouldWaitForAPortOrSpanThatTheDeadProcessStillHolds() {
        flow.run(CALL + ",C=${" + addRtp(4002) + "}");
        flow = flow.crash(0, _ -> {});
        flow.worker.portsOfOthers.addAll(List.of(20_000, 30_001));
        flow.advanceMs(200);
        assertThat(flow.worker.wiring()).contains("21000 sr -", "20000 portless 0/1");
        assertThat(flow.ready).isFalse();

        flow.worker.portsOfOthers.clear();
        flow.advanceMs(10);
        assertThat(flow.worker.wiring()).containsExactly("0/1 sr 20000", "20000 sr 0/1", "21000 sr -");
        assertThat(flow.ready).isTrue();
    }

    @Test
    void shouldRefuseOnlyNewOrdinaryCallsWhileTheDiskIsLow() {
        flow.run("C=${A=DS/1/1}");
        flow.engine.onDiskSpace(true, "data has 1 MB free");

        assertThat(flow.ask("C=${A=DS/1/2}")).isEqualTo("C=${A=DS/1/2{ER=510}}");
        flow.run("C=1{A=$,MF=DS/1/1{M{O{MO=SR}}}},C=${EG,A=DS/1/3},C=*{S=*}");
        flow.engine.onDiskSpace(false, "data has 99 MB free");
        flow.run("C=${A=DS/1/2}");
    }

    @Test
    void shouldBoundTheJournalByLiveCallsAndNotByUptime() {
        flow = Flow.registered(setup -> setup.snapshotAfterBytes = 10_000);
        flow.run(CALL);
        int most = 0;
        for (int i = 2; i < 2000; i++) {
            flow.run("C=${" + addRtp(4000) + "}");
            flow.run("C=" + i + "{S=*}");
            flow.advanceMs(2000);
            most = Math.max(most, flow.journal.bytes());
        }

        assertThat(most).isLessThan(40_000);
        assertThat(flow.restart().run("C=*{AV=*{AT{}}}")).isEqualTo("C=1{AV=DS/1/1,AV=RTP/1}");
    }

    @Test
    void shouldPutAllThatAReplicaWouldNeedInASnapshot() {
        flow.run("C=${A=${E=1{hangterm/thb{timerx=1}}}}");
        flow.advanceMs(1000);
        flow.worker.stalled = true;
        flow.send("T=7{" + CALL + "}");
        flow.engine.snapshot();
        flow.advanceMs(5);

        assertThat(flow.journal.records.stream()
                        .flatMap(record -> FakeJournal.entries(record).stream())
                        .map(FakeJournal::kindOf))
                .contains(
                        CountersDecoder.TEMPLATE_ID,
                        CurrentControllerDecoder.TEMPLATE_ID,
                        FreePortsDecoder.TEMPLATE_ID,
                        StoredReplyDecoder.TEMPLATE_ID,
                        HeartbeatDeadlineDecoder.TEMPLATE_ID,
                        UnansweredRequestDecoder.TEMPLATE_ID,
                        SuspendedTransactionDecoder.TEMPLATE_ID);
    }

    @ParameterizedTest
    @CsvSource({"0,1", "1,2"})
    void shouldRecoverAnInternalCallThatLostEitherInnerTermination(int keptInterface, int keptInner) {
        BiFunction<Integer, Integer, String> side = (own, other) ->
                "C=${A=DS/1/" + own + ",A=${M{O{MO=SR},L{" + Flow.sdp("127.0.0." + own, 19_000 + 1000 * own, "8")
                        + "},R{" + Flow.sdp("127.0.0." + other, 19_000 + 1000 * other, "8") + "}}}}";
        flow.run(side.apply(1, 2) + "," + side.apply(2, 1));
        restartWith(setup -> setup.interfaces = List.of(setup.interfaces.get(keptInterface)));

        assertThat(untimed(flow.takeRequest())).contains("SC=RTP/" + (3 - keptInner));
        assertThat(flow.run("C=*{AV=DS/*{AT{M{TS{intconnect/peer}}}}}")).doesNotContain("peer=\"DS");
        assertThat(flow.worker.streams.values()).hasSize(3).allMatch(told -> told.shortCut() == ShortCut.NONE);
    }

    @Test
    void shouldSayAgainHowATerminationStandsWhenItsReportWasNeverAnswered() {
        flow.run(CALL);
        flow.engine.operator().blockRiskGroup(1, true);
        flow.advanceMs(20);
        flow.engine.operator().blockRiskGroup(1, false);
        restartWith(_ -> {});

        assertThat(untimed(flow.takeRequest())).contains("SC=RTP/1{SV{MT=RS");
    }

    @ParameterizedTest
    @ValueSource(longs = {1000, 60_000, 3_600_000})
    void shouldNumberOnFromAStartThatDiedBeforeItWroteAnything(long downMs) {
        flow.run(CALL);
        Flow brief = flow.crash(downMs, _ -> {});
        while (brief.worker.numbering.isEmpty()) {
            brief.worker.work(brief.engine);
        }
        flow = brief.crash(1000, _ -> {});
        flow.settle();

        assertThat((int) (short) (flow.worker.numbering.get(2L).get(1)
                        - brief.worker.numbering.get(2L).get(1)))
                .isBetween(50, 100);
        assertThat(flow.worker.numbering.get(2L).get(2)
                        - brief.worker.numbering.get(2L).get(2))
                .isEqualTo(8000);
    }
}
