package io.trunkline.engine.internal.media;

import io.trunkline.engine.internal.state.Context;
import io.trunkline.engine.internal.state.MediaStream;
import io.trunkline.engine.internal.state.Party;
import io.trunkline.engine.internal.state.Port;
import io.trunkline.engine.internal.state.PortLeases;
import io.trunkline.engine.internal.state.PortPool;
import io.trunkline.engine.internal.state.Resources;
import io.trunkline.engine.internal.state.Store;
import io.trunkline.engine.internal.state.Termination;
import io.trunkline.h248.message.ContextId;
import io.trunkline.h248.message.TerminationId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongSupplier;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** Brings the worker's streams and ports in line with what a transaction changed. */
public final class Streams {
    private final Store store;
    private final PortPool ports;
    private final Planner planner;
    private final MediaLink link;
    private final Meters meters;
    private final LongSupplier nowMs;
    private final Long2ObjectHashMap<Stated> stated = new Long2ObjectHashMap<>();
    private int inContexts;

    private record Stated(Party party, StreamPlan plan, List<StreamPlan.Sound> sounds) {}

    public Streams(Resources resources, MediaLink link, Meters meters) {
        this.store = resources.store();
        this.ports = resources.ports();
        this.planner = new Planner(resources);
        this.link = link;
        this.meters = meters;
        this.nowMs = resources.nowMs();
    }

    public void apply(Store.Changes changes, PortLeases leases) {
        Set<Port> kept = new HashSet<>();
        // Releases go first: a timeslot may leave one call and join another in one transaction.
        for (Store.Change change : changes.terminations()) {
            Termination before = change.before();
            Termination after = change.after();
            inContexts += weight(after) - weight(before);
            if (before != null) {
                before.streams.forEach(stream -> releaseIfGone(stream.mediaId, after));
            }
            if (after != null) {
                kept.addAll(after.ports());
            }
        }
        changes.contexts().forEach(this::restate);
        for (Store.Change change : changes.terminations()) {
            if (change.after() != null && change.after().contextId == ContextId.NULL) {
                state(change.after());
            }
            for (Port port :
                    change.before() == null ? List.<Port>of() : change.before().ports()) {
                if (!kept.contains(port)) {
                    link.closePort(port);
                    ports.release(port);
                }
            }
        }
        leases.releaseExcept(kept, link::closePort);
    }

    /** Says a termination's streams again, because a port or span was not open the first time. */
    public void repeat(TerminationId id) {
        Termination termination = store.get(id);
        termination.streams.forEach(stream -> stated.remove(stream.mediaId));
        state(termination);
    }

    /** Says every stream again, for a worker that may have lost them. */
    public void repeatAll() {
        List<Stated> all = new ArrayList<>(stated.values());
        // A call's streams were made one after the other, so this brings each call back whole.
        all.sort(Comparator.comparingLong(known -> known.party().stream().mediaId));
        for (Stated known : all) {
            Party party = known.party();
            long mediaId = party.stream().mediaId;
            Stated now = new Stated(party, planner.plan(party, null), planner.sounds(party));
            stated.put(mediaId, now);
            Checkpoint last = Objects.requireNonNullElseGet(
                    meters.lastCheckpoint(mediaId), () -> link.firstCheckpoint(mediaId, party.termination().addedAtMs));
            link.set(now.plan(), last.advancedTo(nowMs.getAsLong()));
            if (!now.sounds().isEmpty()) {
                link.play(mediaId, now.sounds());
            }
        }
    }

    /** The terminations that are outside the NULL context and not lost. */
    public int count() {
        return inContexts;
    }

    /** The stream that the worker knows by this ID, or null if it has been released. */
    public @Nullable Party find(long mediaId) {
        Stated known = stated.get(mediaId);
        return known == null ? null : known.party();
    }

    private static int weight(@Nullable Termination termination) {
        return termination != null && termination.contextId != ContextId.NULL && !termination.lost ? 1 : 0;
    }

    private void releaseIfGone(long mediaId, @Nullable Termination after) {
        boolean stays = false;
        for (MediaStream stream : after == null || after.lost ? List.<MediaStream>of() : after.streams) {
            stays |= stream.mediaId == mediaId;
        }
        if (mediaId != 0 && !stays) {
            meters.close(mediaId);
            if (stated.remove(mediaId) != null) {
                link.release(mediaId);
            }
        }
    }

    private void restate(long contextId) {
        Context context = store.context(contextId);
        if (context != null) {
            context.members().forEach(member -> state(store.get(member)));
        }
    }

    private void state(Termination termination) {
        for (MediaStream stream : termination.streams) {
            if (termination.lost || stream.mediaId == 0) {
                continue;
            }
            Party party = new Party(termination, stream);
            Stated before = stated.get(stream.mediaId);
            // A termination that changes is copied, so the same object is the same state.
            StreamPlan earlier = before != null && before.party().equals(party) ? before.plan() : null;
            Stated now = new Stated(party, planner.plan(party, earlier), planner.sounds(party));
            stated.put(stream.mediaId, now);
            if (before == null || !Objects.equals(now.plan(), before.plan())) {
                if (termination.contextId != ContextId.NULL) {
                    meters.open(stream.mediaId, null);
                }
                link.set(now.plan(), meters.lastCheckpoint(stream.mediaId));
            }
            if (!now.sounds().equals(before == null ? List.of() : before.sounds())) {
                link.play(stream.mediaId, now.sounds());
            }
        }
    }
}
