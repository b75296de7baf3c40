package io.trunkline.engine.internal.journal;

import static java.util.Objects.requireNonNull;

import io.trunkline.engine.api.EngineEvent;
import io.trunkline.engine.api.EngineSettings;
import io.trunkline.engine.api.Takeover;
import io.trunkline.engine.internal.media.Checkpoint;
import io.trunkline.engine.internal.packages.GatePackages;
import io.trunkline.engine.internal.packages.TerminationKind;
import io.trunkline.engine.internal.procedure.Reopening;
import io.trunkline.engine.internal.procedure.Tools;
import io.trunkline.engine.internal.state.Context;
import io.trunkline.engine.internal.state.Listening;
import io.trunkline.engine.internal.state.MediaStream;
import io.trunkline.engine.internal.state.Port;
import io.trunkline.engine.internal.state.Resources;
import io.trunkline.engine.internal.state.Store;
import io.trunkline.engine.internal.state.Termination;
import io.trunkline.h248.message.ContextId;
import io.trunkline.h248.message.ItemName;
import io.trunkline.h248.message.TerminationId;
import io.trunkline.h248.message.Value;
import io.trunkline.sbe.journal.CountersDecoder;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts the journal's state into the engine, and opens the spans and the recovered calls' ports. */
public final class Startup {
    /** For another worker to let go of an address. Requests wait meanwhile. */
    private static final long RELOAD_PATIENCE_MS = 100;

    /** For the digits that a media node has kept while no engine ran. */
    private static final long DIGIT_GRACE_MS = 1000;

    private final Parts parts;
    private final Tools tools;
    private final Resources resources;
    private final Store store;
    private final Image image;
    private final @Nullable Parts earlier;
    private final Reopening reopening;
    private long digitsDueAtMs;
    private boolean failed;

    /** After a reload, the earlier engine's parts give what no record holds. */
    public Startup(Parts parts, Image image, @Nullable Parts earlier) {
        this.parts = parts;
        this.tools = parts.tools();
        this.resources = tools.resources();
        this.store = resources.store();
        this.image = image;
        this.earlier = earlier;
        this.reopening = new Reopening(
                tools,
                parts.streams(),
                parts.spanAlarms(),
                image.counters == null ? 0 : earlier == null ? Reopening.PATIENCE_MS : RELOAD_PATIENCE_MS);
    }

    /**
     * On workers that are new, and hold at most what they resumed. A span that cannot be opened stops the start, unless
     * there are calls to lose.
     */
    public void run(Runnable onReady) {
        tools.media().stateAll(() -> {
            if (image.contexts.isEmpty()) {
                reopening.spans(this::fail);
            } else {
                reopening.spans();
            }
            restore(false);
        });
        reopening.finish(() -> {
            if (!failed) {
                onReady.run();
            }
        });
    }

    /** On workers that may carry calls, which no span's failure must keep from their engine. */
    public void takeOver(Takeover takeover, Runnable onReady) {
        tools.media().useEpoch(takeover.epoch());
        if (earlier == null) {
            digitsDueAtMs = nowMs() + DIGIT_GRACE_MS;
        } else {
            tools.media().continueFrom(earlier.tools().media());
        }
        tools.media().stateAll(() -> {
            reopening.spans();
            restore(takeover.fromAnotherNode());
            IntStream.range(0, resources.settings().spans().size()).forEach(parts.spanAlarms()::repeat);
        });
        tools.meters().trustWorkers(earlier == null ? null : earlier.tools().meters());
        reopening.finish(onReady);
    }

    private void restore(boolean fromAnotherNode) {
        CountersDecoder counters = image.counters;
        if (counters == null) {
            return;
        }
        store.rollBack(
                new Store.Savepoint(0, counters.lastContextId(), counters.lastEphemeral(), counters.lastMediaId()));
        tools.media().useSeed(counters.mediaSeed());
        image.blockedGroups.forEach(group -> resources.groups().setBlocked(group, true));
        for (InetSocketAddress address : image.freePorts) {
            Port port = portAt(resources.settings(), address);
            if (port != null && resources.ports().take(port)) {
                resources.ports().release(port);
            }
        }
        // In the order of the contexts, so that a call's two ports open together.
        for (Context context : image.contexts.values()) {
            store.put(context);
            context.members()
                    .forEach(id ->
                            restore(requireNonNull(image.terminations.get(id), "a context's member has an entry")));
        }
        image.terminations.forEach((id, entry) -> {
            if (entry.contextId() == ContextId.NULL && store.find(id) != null) {
                restore(entry);
            }
        });
        image.offers.values().forEach(parts.merges()::resume);
        if (earlier == null) {
            resume(fromAnotherNode);
        } else {
            continueFrom(earlier);
        }
        parts.transactions().restore(image.replies.values(), counters.lastRequestId());
    }

    private void resume(boolean fromAnotherNode) {
        parts.association()
                .resume(
                        image.controller,
                        !image.contexts.isEmpty() || !image.terminations.isEmpty(),
                        fromAnotherNode ? image.version : 0);
        if (store.get(TerminationId.ROOT).reportInDoubt) {
            // A drain ended with the controller believing the gateway out of service.
            store.edit(TerminationId.ROOT).reportInDoubt = false;
            parts.association().oweRestart();
        }
        image.failedSpans.forEach(parts.spanAlarms()::resume);
        tools.commits().commit();
        parts.heartbeats().spreadOut(parts.random());
        tools.listener()
                .onEvent(
                        EngineEvent.RECOVERED,
                        "recovered " + image.contexts.size() + " contexts and " + image.replies.size()
                                + " replies from the journal");
    }

    private void continueFrom(Parts last) {
        Resources before = last.tools().resources();
        resources.diskLow().set(before.diskLow().get());
        resources.groups().continueFrom(before.groups());
        parts.association().continueFrom(last.association());
        parts.spanAlarms().continueFrom(last.spanAlarms());
        tools.commits().commit();
        parts.heartbeats().continueFrom(last.heartbeats());
        parts.nodes().continueFrom(last.nodes());
    }

    private void restore(Image.Entry entry) {
        Terminations.Decoded decoded = entry.decode(store.circuits());
        Termination termination = decoded.termination();
        termination.addedAtMs = Math.min(termination.addedAtMs, nowMs());
        Listening listening = termination.listening;
        if (listening.digitDeadlineMs() != 0 && listening.digitDeadlineMs() < digitsDueAtMs) {
            termination.listening = listening.dialling(listening.dialString(), digitsDueAtMs);
        }
        if (earlier != null) {
            Termination before = earlier.tools().resources().store().get(termination.id);
            termination.key = before.key;
            termination.hearsCheckTone = before.hearsCheckTone;
        }
        List<Port> ports = new ArrayList<>(1);
        for (InetSocketAddress address : decoded.addresses()) {
            Port port = portAt(resources.settings(), address);
            if (port != null && resources.ports().take(port)) {
                ports.add(port);
            }
        }
        if (termination.kind == TerminationKind.IP && ports.size() == termination.streams.size()) {
            for (int i = 0; i < ports.size(); i++) {
                place(termination.streams.get(i), ports.get(i));
                reopening.port(ports.get(i));
            }
        } else if (termination.kind != TerminationKind.ROOT && termination.timeslot == null && !termination.lost) {
            ports.forEach(resources.ports()::release);
            termination.lost = true;
            Reopening.reportLost(
                    tools,
                    termination,
                    "the configuration no longer has its "
                            + (termination.kind == TerminationKind.IP ? "interface or port" : "timeslot"));
        }
        store.restore(termination);
        if (termination.mediaId == 0 || termination.lost) {
            return;
        }
        for (MediaStream stream : termination.streams) {
            Checkpoint stored = image.checkpoints.get(stream.mediaId);
            Checkpoint last =
                    stored != null ? stored : tools.media().firstCheckpoint(stream.mediaId, termination.addedAtMs);
            tools.meters().open(stream.mediaId, last.advancedTo(nowMs()));
        }
    }

    /** The interface may have been renamed, and a realm that no interface has would fail every Modify. */
    private static void place(MediaStream stream, Port port) {
        stream.port = port;
        Value realm = stream.properties.get(GatePackages.REALM.name());
        if (realm != null && !realm.text().equalsIgnoreCase(port.on().name())) {
            Map<ItemName, Value> properties = new HashMap<>(stream.properties);
            properties.put(GatePackages.REALM.name(), Value.quoted(port.on().name()));
            stream.properties = Map.copyOf(properties);
        }
    }

    private void fail(int spanId, String cause) {
        if (!failed) {
            failed = true;
            tools.listener()
                    .onStartFailed(
                            "span " + resources.settings().spans().get(spanId).name() + " " + cause);
        }
    }

    static @Nullable Port portAt(EngineSettings settings, InetSocketAddress address) {
        EngineSettings.Interface on = settings.interfaceWith(address);
        return on == null ? null : new Port(on, address.getPort());
    }

    private long nowMs() {
        return resources.nowMs().getAsLong();
    }
}
