package io.trunkline.deploy.runtime;

import io.trunkline.dataplane.MediaWorker;
import io.trunkline.deploy.config.Configuration;
import io.trunkline.engine.api.EngineSettings;
import io.trunkline.journal.ResumeFile;
import io.trunkline.sbe.Addresses;
import io.trunkline.sbe.media.MessageHeaderDecoder;
import io.trunkline.sbe.media.OpenSpanDecoder;
import io.trunkline.sbe.media.SetRtpStreamDecoder;
import io.trunkline.sbe.media.SetSpanDecoder;
import io.trunkline.sbe.media.SetTimeslotStreamDecoder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Hands the workers the calls of the last process, before the engine has read the journal. */
final class HeadStart {
    private static final long LONGEST_CATCH_UP_NS = TimeUnit.MILLISECONDS.toNanos(500);

    private final CompletableFuture<List<UnsafeBuffer>> commands = new CompletableFuture<>();

    static HeadStart none() {
        HeadStart none = new HeadStart();
        none.commands.complete(List.of());
        return none;
    }

    /** Runs while the workers open their backends. False if there is nothing to resume. */
    boolean read(Configuration configuration) {
        try {
            commands.complete(allowed(
                    ResumeFile.take(configuration.dataDir(), System.currentTimeMillis()), configuration.engine()));
        } catch (IOException | RuntimeException e) {
            Log.LINES.warn("calls resume from the journal alone, which takes longer: {}", e.toString());
        } finally {
            commands.complete(List.of());
        }
        return !commands.join().isEmpty();
    }

    /** On the worker's thread. It returns when the worker has caught up with its packets. */
    void give(MediaWorker worker) {
        if (!commands.join().isEmpty()) {
            worker.resume(commands.join(), System.nanoTime());
            long endNs = System.nanoTime() + LONGEST_CATCH_UP_NS;
            for (boolean behind = true; behind && System.nanoTime() - endNs < 0; ) {
                behind = worker.doWork(System.nanoTime()) > 0;
            }
        }
    }

    /** Once every worker has had them. */
    void forget() {
        commands.obtrudeValue(List.of());
    }

    /** The configuration may have changed, and nothing is to be bound or sent to that it no longer names. */
    private static List<UnsafeBuffer> allowed(List<UnsafeBuffer> commands, EngineSettings settings) {
        MessageHeaderDecoder header = new MessageHeaderDecoder();
        OpenSpanDecoder openSpan = new OpenSpanDecoder();
        SetSpanDecoder setSpan = new SetSpanDecoder();
        SetTimeslotStreamDecoder setTimeslot = new SetTimeslotStreamDecoder();
        SetRtpStreamDecoder setRtp = new SetRtpStreamDecoder();
        BitSet spans = new BitSet();
        List<UnsafeBuffer> kept = new ArrayList<>(commands.size());
        for (UnsafeBuffer command : commands) {
            boolean allowed = switch (header.wrap(command, 0).templateId()) {
                case OpenSpanDecoder.TEMPLATE_ID -> {
                    openSpan.wrapAndApplyHeader(command, 0, header);
                    spans.set(openSpan.spanId(), hasSpan(settings, openSpan));
                    yield spans.get(openSpan.spanId());
                }
                case SetSpanDecoder.TEMPLATE_ID ->
                    spans.get(setSpan.wrapAndApplyHeader(command, 0, header).spanId());
                case SetTimeslotStreamDecoder.TEMPLATE_ID ->
                    spans.get(setTimeslot.wrapAndApplyHeader(command, 0, header).spanId());
                case SetRtpStreamDecoder.TEMPLATE_ID ->
                    hasPort(
                            settings,
                            Addresses.decode(setRtp.wrapAndApplyHeader(command, 0, header)
                                    .local()));
                default -> false;
            };
            if (allowed) {
                kept.add(command);
            }
        }
        return kept;
    }

    private static boolean hasSpan(EngineSettings settings, OpenSpanDecoder command) {
        InetSocketAddress local = Addresses.decode(command.local());
        InetSocketAddress remote = Addresses.decode(command.remote());
        for (EngineSettings.Span span : settings.spans()) {
            if (span.local().equals(local) && span.remote().equals(remote)) {
                return true;
            }
        }
        return false;
    }

    private static boolean hasPort(EngineSettings settings, @Nullable InetSocketAddress port) {
        return port != null && settings.interfaceWith(port) != null;
    }
}
