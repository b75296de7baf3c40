package io.trunkline.deploy.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.dataplane.MediaCounter;
import io.trunkline.deploy.config.Configuration;
import io.trunkline.deploy.config.ConfigurationReader;
import io.trunkline.deploy.demo.Conversation;
import io.trunkline.deploy.demo.Law;
import io.trunkline.deploy.demo.RtpEnd;
import io.trunkline.deploy.demo.Testbed;
import io.trunkline.h248.message.Command;
import io.trunkline.h248.message.ItemName;
import io.trunkline.h248.message.Parameter;
import io.trunkline.h248.message.SignalsDescriptor;
import io.trunkline.h248.message.Value;
import io.trunkline.h248.sdp.Format;
import io.trunkline.h248.transaction.WireFormat;
import io.trunkline.mgc.Call;
import io.trunkline.mgc.Gateway;
import io.trunkline.mgc.Party;
import io.trunkline.mgc.Recovery;
import io.trunkline.mgc.UdpController;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A whole gateway makes the calls. Then workers alone take them up, so whatever is heard needed no engine. */
class HeadStartTest {
    private static final Party RTP = Party.rtp(null, Format.PCMA, 20);

    @TempDir
    Path folder;

    private final List<Throwable> failures = new CopyOnWriteArrayList<>();
    private Testbed testbed;
    private UdpController controller;
    private String configuration;
    private RunningGateway running;
    private Gateway gateway;

    @BeforeEach
    void start() throws Exception {
        testbed = new Testbed();
        controller = UdpController.listen(testbed.h248Address(2));
        configuration = testbed.configuration(controller.address(), WireFormat.COMPACT);
        running = RunningGateway.start(read());
        gateway = controller.awaitGateway(0, Duration.ofSeconds(30));
        testbed.connectSpans();
    }

    @AfterEach
    void clear() throws IOException {
        running.close();
        controller.close();
        testbed.close();
        assertThat(failures).isEmpty();
    }

    private Configuration read() throws Exception {
        return ConfigurationReader.read(Files.writeString(folder.resolve("gateway.toml"), configuration), null);
    }

    private LocalMedia workersAlone() throws Exception {
        running.close();
        return LocalMedia.resume(read(), () -> {}, failures::add);
    }

    @Test
    void shouldCarryEveryKindOfCallButNoneThatWasReleased() throws Exception {
        RtpEnd trunked = testbed.telephone(Format.PCMU, 20);
        RtpEnd caller = testbed.telephone(Format.PCMA, 20);
        RtpEnd behindNat = testbed.telephone(Format.PCMA, 20);
        Call trunk = Call.connect(gateway, Party.timeslot("DS/2/3"), Testbed.withDeepJitterBuffer(trunked.party()));
        Call.connect(gateway, Party.timeslot("DS/1/1"), Party.timeslot("DS/1/2"));
        Call relay = Call.connect(
                gateway, caller.party(), Party.rtp(new InetSocketAddress(testbed.host(4), 4000), Format.PCMA, 20));
        latch(relay);
        trunked.connect(trunk.leg(1).address());
        caller.connect(relay.leg(0).address());
        behindNat.connect(relay.leg(1).address());
        assertThat(new Conversation(caller.line(), behindNat.line(), Law.A, 400, 200).isHeardBothWays())
                .isTrue();
        Call released = Call.connect(gateway, RTP);
        released.release();
        // From now on it sends elsewhere, so only the stored latch can tell where it is.
        behindNat.connect(new InetSocketAddress(testbed.host(4), 4000));
        RtpEnd stranger = testbed.telephone(Format.PCMA, 20);
        stranger.connect(relay.leg(1).address());

        try (LocalMedia media = workersAlone()) {
            assertThat(List.of(
                            new Conversation(testbed.t1().timeslot(3), trunked.line(), Law.MU, 500, 500),
                            new Conversation(
                                    testbed.e1().timeslot(1), testbed.e1().timeslot(2), Law.A, 600, 500)))
                    .extracting(Conversation::isHeardBothWays)
                    .containsOnly(true);
            assertThat(media.counters().get(MediaCounter.DROPPED_STRANGER)).isPositive();
            behindNat.connect(relay.leg(1).address());
            assertThat(new Conversation(caller.line(), behindNat.line(), Law.A, 700, 500).isHeardBothWays())
                    .isTrue();
            assertThat(isBound(released.leg(0).address())).isFalse();
        }
    }

    @Test
    void shouldBindNothingThatTheConfigurationHasLost() throws Exception {
        Call lost = Call.connect(gateway, Party.timeslot("DS/1/1"), RTP);
        Call kept = Call.connect(gateway, Party.timeslot("DS/2/1"), RTP);
        configuration = configuration
                .replace("20000-", kept.leg(1).address().getPort() + "-")
                .replace(":" + Testbed.E1_PORT, ":29005");

        try (LocalMedia media = workersAlone()) {
            assertThat(List.of(
                            lost.leg(1).address(),
                            new InetSocketAddress(testbed.host(1), Testbed.E1_PORT),
                            kept.leg(1).address(),
                            new InetSocketAddress(testbed.host(1), Testbed.T1_PORT)))
                    .extracting(HeadStartTest::isBound)
                    .containsExactly(false, false, true, true);
            assertThat(media.counters().get(MediaCounter.COMMANDS_INVALID)).isZero();
        }
    }

    @Test
    void shouldLetTheJournalHaveTheLastWord() throws Exception {
        Path file = testbed.dataDir().resolve("resume");
        Call ended = Call.connect(gateway, RTP);
        byte[] outdated = Files.readAllBytes(file);
        Call later = Call.connect(gateway, RTP);
        ended.release();
        running.close();
        Files.write(file, outdated);
        try (LocalMedia _ = workersAlone()) {
            assertThat(isBound(ended.leg(0).address())).isTrue();
        }

        Files.write(file, outdated);
        running = RunningGateway.start(read());

        assertThat(isBound(ended.leg(0).address())).isFalse();
        assertThat(isBound(later.leg(0).address())).isTrue();
        assertThat(Recovery.auditAll(gateway)).extracting(Call::contextId).containsExactly(later.contextId());
    }

    @Test
    void shouldResumeAgainAfterARestartAndAfterAReload() throws Exception {
        Call call = Call.connect(gateway, Party.timeslot("DS/2/1"), RTP);
        running.close();
        running = RunningGateway.start(read());
        try (LocalMedia _ = workersAlone()) {
            assertThat(isBound(call.leg(1).address())).isTrue();
        }

        running = RunningGateway.start(read());
        configuration += testbed.secondInterface();
        read();
        assertThat(running.reload().applied()).isNotEmpty();
        try (LocalMedia _ = workersAlone()) {
            assertThat(isBound(call.leg(1).address())).isTrue();
        }
    }

    private void latch(Call call) {
        SignalsDescriptor.Signal latch = SignalsDescriptor.Signal.of(
                new ItemName("ipnapt", "latch"), null, List.of(Parameter.of("napt", Value.of("LATCH"))));
        gateway.run(
                call.contextId(),
                Command.of(Command.Type.MODIFY, call.leg(1).id(), new SignalsDescriptor(List.of(latch))));
    }

    private static boolean isBound(InetSocketAddress address) throws IOException {
        try (DatagramSocket _ = new DatagramSocket(address)) {
            return false;
        } catch (BindException e) {
            return true;
        }
    }
}
