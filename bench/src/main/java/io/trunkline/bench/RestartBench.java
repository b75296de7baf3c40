package io.trunkline.bench;

import io.trunkline.bench.harness.Await;
import io.trunkline.bench.load.Talkers;
import io.trunkline.h248.message.Action;
import io.trunkline.h248.message.Command;
import io.trunkline.h248.message.ContextId;
import io.trunkline.h248.message.TerminationId;
import io.trunkline.mgc.Call;
import io.trunkline.mgc.Gateway;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/** How long calls are silent after a kill, and how recovery grows with their number. */
@picocli.CommandLine.Command(
        name = "restart",
        description =
                "Kills a gateway and starts it at once. Measures the silence, and with --contexts the time to recover.")
final class RestartBench implements Callable<Integer> {
    private static final int CALLS_PER_SPAN = 15;

    @Option(
            names = "--calls",
            description = "RTP to RTP calls, each carrying audio one way. Default: ${DEFAULT-VALUE}.")
    int calls = 2000;

    @Option(names = "--packet-ms", description = "Default: ${DEFAULT-VALUE}.")
    int packetMs = 20;

    @Option(
            names = "--contexts",
            split = ",",
            description = "Instead, times the recovery of so many pairs of timeslots, such as 2000,20000.")
    List<Integer> contexts = new ArrayList<>();

    @Option(names = "--rounds", description = "The result is their median. Default: ${DEFAULT-VALUE}.")
    int rounds = 10;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (calls < 1
                || calls > 2500
                || packetMs < 10
                || packetMs > 60
                || rounds < 1
                || contexts.stream().anyMatch(count -> count < 1 || count > 100_000)) {
            throw new IOException(
                    "--calls must be from 1 to 2500, --packet-ms from 10 to 60, --contexts from 1 to 100000, and --rounds at least 1");
        }
        if (contexts.isEmpty()) {
            List<Outage> outages = outages();
            report("the longest silence of any call", outages, Outage::silence);
            report("audio lost or over " + Talkers.LATE_MS + " ms late, for each call", outages, Outage::audioLost);
            report("audio that the callers had no CPU to send, for each call", outages, Outage::unsent);
            report("from the kill until the gateway answers", outages, Outage::untilAnswer);
        }
        for (int count : contexts) {
            report(count + " contexts: from the kill until the gateway answers", recoveries(count));
        }
        return 0;
    }

    /** In seconds. */
    private record Outage(double silence, double audioLost, double unsent, double untilAnswer) {}

    private List<Outage> outages() throws IOException, InterruptedException {
        try (Rig rig = new Rig(0, "");
                Talkers talkers = new Talkers(rig.host, calls, packetMs)) {
            rig.start();
            Gateway gateway = rig.awaitReady();
            List<Call> standing = new ArrayList<>();
            for (int i = 0; i < calls; i++) {
                standing.add(Call.connect(gateway, talkers.party(0), talkers.party(1)));
            }
            List<Talkers.Voice> voices = standing.stream()
                    .map(call -> talkers.relayed(0, call.leg(0), call.leg(1)))
                    .toList();
            List<Outage> outages = new ArrayList<>();
            for (int round = 1; round <= rounds; round++) {
                Thread.sleep(2000);
                Outage outage = restart(rig, voices);
                outages.add(outage);
                System.err.printf(
                        "round %d: silent for %.2f s, %.2f s of audio lost, answers after %.2f s%n",
                        round, outage.silence(), outage.audioLost(), outage.untilAnswer());
            }
            return outages;
        }
    }

    private Outage restart(Rig rig, List<Talkers.Voice> voices) throws IOException, InterruptedException {
        double sentBefore = meanSeconds(voices, Talkers.Voice::sent);
        double heardBefore = meanSeconds(voices, Talkers.Voice::heardInTime);
        voices.forEach(Talkers.Voice::takeLongestSilenceNs);
        long killedAtNs = System.nanoTime();
        rig.kill();
        rig.start();
        awaitAnswer(rig, calls);
        double untilAnswer = secondsSince(killedAtNs);
        // The rest of recovery could silence a call again.
        Thread.sleep(2000);
        long endNs = System.nanoTime();
        Await.until("every call is heard", () -> voices.stream().allMatch(voice -> voice.isHeardSince(endNs)));
        long silenceNs = voices.stream()
                .mapToLong(Talkers.Voice::takeLongestSilenceNs)
                .max()
                .orElseThrow();
        double sent = meanSeconds(voices, Talkers.Voice::sent) - sentBefore;
        double heard = meanSeconds(voices, Talkers.Voice::heardInTime) - heardBefore;
        return new Outage(silenceNs / 1e9, sent - heard, Math.max(0, secondsSince(killedAtNs) - sent), untilAnswer);
    }

    private double meanSeconds(List<Talkers.Voice> voices, ToIntFunction<Talkers.Voice> packets) {
        return voices.stream().mapToInt(packets).average().orElseThrow() * packetMs / 1e3;
    }

    private static void awaitAnswer(Rig rig, long lastContextId) throws IOException {
        if (Call.audit(rig.awaitReady(), lastContextId) == null) {
            throw new IOException("context " + lastContextId + " was not recovered");
        }
    }

    private static double secondsSince(long ns) {
        return (System.nanoTime() - ns) / 1e9;
    }

    private List<Double> recoveries(int count) throws IOException, InterruptedException {
        try (Rig rig = new Rig(Math.ceilDiv(count, CALLS_PER_SPAN), "")) {
            rig.start();
            Gateway gateway = rig.awaitReady();
            for (int first = 0; first < count; first += 100) {
                gateway.run(IntStream.range(first, Math.min(count, first + 100))
                        .mapToObj(RestartBench::timeslotPair)
                        .toArray(Action[]::new));
            }
            List<Double> seconds = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                Thread.sleep(1000);
                long killedAtNs = System.nanoTime();
                rig.kill();
                rig.start();
                awaitAnswer(rig, count);
                seconds.add(secondsSince(killedAtNs));
            }
            return seconds;
        }
    }

    /** Inactive, since no one core could carry the audio of so many. */
    private static Action timeslotPair(int call) {
        return Action.of(
                ContextId.CHOOSE,
                IntStream.of(1, 2)
                        .mapToObj(side -> Command.of(
                                Command.Type.ADD,
                                new TerminationId(
                                        "DS/" + call / CALLS_PER_SPAN + "/" + (2 * (call % CALLS_PER_SPAN) + side))))
                        .toArray(Command[]::new));
    }

    private void report(String what, List<Outage> outages, Function<Outage, Double> figure) {
        report(calls + " calls: " + what, outages.stream().map(figure).toList());
    }

    private void report(String what, List<Double> seconds) {
        System.out.printf(
                "%s, %.2f s (median of %d; %.2f to %.2f)%n",
                what, Bench.median(seconds), rounds, Collections.min(seconds), Collections.max(seconds));
    }
}
