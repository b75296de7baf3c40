package io.trunkline.engine.internal.procedure;

import static io.trunkline.engine.internal.packages.InternalConnectionPackage.KEPT;
import static io.trunkline.engine.internal.packages.InternalConnectionPackage.MERGED;
import static java.util.Objects.requireNonNull;

import io.trunkline.engine.api.EngineEvent;
import io.trunkline.engine.api.ProcedureSettings.Auto;
import io.trunkline.engine.internal.command.Compatibility;
import io.trunkline.engine.internal.command.Mentions;
import io.trunkline.engine.internal.command.Procedure;
import io.trunkline.engine.internal.media.Planner;
import io.trunkline.engine.internal.packages.H248Package;
import io.trunkline.engine.internal.packages.H248Package.Field;
import io.trunkline.engine.internal.packages.H248Package.Statistic;
import io.trunkline.engine.internal.packages.InternalConnectionPackage;
import io.trunkline.engine.internal.packages.MgcInfoPackage;
import io.trunkline.engine.internal.packages.TerminationKind;
import io.trunkline.engine.internal.packages.Usage;
import io.trunkline.engine.internal.state.Context;
import io.trunkline.engine.internal.state.Pairing;
import io.trunkline.engine.internal.state.Party;
import io.trunkline.engine.internal.state.Store;
import io.trunkline.engine.internal.state.Termination;
import io.trunkline.h248.message.Parameter;
import io.trunkline.h248.message.TerminationId;
import io.trunkline.h248.message.Transaction;
import io.trunkline.h248.message.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Explicit internal connection: offers the controller to make one context of two, and does it on a clean reply.
 *
 * <p>A command that arrives between the offer and the reply was written for one model or the other, and the gateway
 * cannot tell which, so it keeps the two contexts. If the controller may then believe in the merge, because it
 * accepted or never answered, it is told {@code kept} until it answers.
 */
public final class Merges implements Procedure {
    private final Tools tools;
    private final Planner planner;
    /** By both of its contexts. One that was declined stays for as long as its pairing, so that it is not made again. */
    private final Map<Long, Offer> offers = new HashMap<>();

    /** Contexts that the controller may still be wrong about. A new offer waits, lest the old one be taken back after it. */
    private final Map<Long, OpenOffer> unsettled = new TreeMap<>();

    private enum Stage {
        PREPARING,
        SENT,
        DECLINED
    }

    private static final class Offer {
        final Pairing pairing;
        final Map<Long, Usage> usage = new HashMap<>();
        Stage stage = Stage.PREPARING;

        Offer(Pairing pairing) {
            this.pairing = pairing;
        }

        long keep() {
            return pairing.inner().contextId;
        }

        long drop() {
            return pairing.twin().contextId;
        }
    }

    public Merges(Tools tools) {
        this.tools = tools;
        this.planner = new Planner(tools.resources());
    }

    public List<OpenOffer> openOffers() {
        return unsettled.values().stream().distinct().toList();
    }

    /** An offer that a restart crossed. Its reply can no longer count, so it is taken back. Call it before any commit. */
    public void resume(OpenOffer open) {
        unsettle(open);
        takeBack(open);
    }

    @Override
    public void onMentioned(Mentions mentions) {
        for (long contextId : mentions.commandedContexts) {
            Offer offer = offers.get(contextId);
            if (offer != null && offer.stage == Stage.SENT) {
                offer.stage = Stage.DECLINED;
            }
        }
    }

    @Override
    public void onCommitted(Store.Changes changes) {
        for (long contextId : changes.contexts()) {
            Offer offer = offers.get(contextId);
            if (offer != null && present(offer) == null) {
                forget(offer);
            }
        }
        changes.contexts().forEach(this::consider);
    }

    private void consider(long contextId) {
        Context context = tools.store().context(contextId);
        for (TerminationId member : context == null ? List.<TerminationId>of() : context.members()) {
            Pairing pairing = Pairing.ofInner(tools.store().get(member), tools.resources());
            if (pairing != null && isFree(contextId) && isFree(pairing.twin().contextId) && canMerge(pairing)) {
                prepare(new Offer(pairing.fromOlderContext()));
            }
        }
    }

    private boolean isFree(long contextId) {
        return !offers.containsKey(contextId) && !unsettled.containsKey(contextId);
    }

    private void unsettle(OpenOffer open) {
        unsettled.put(open.keep(), open);
        unsettled.put(open.drop(), open);
    }

    private void settle(OpenOffer open) {
        tools.record().offer(open, true);
        List<Long> contexts = List.of(open.keep(), open.drop());
        contexts.forEach(unsettled::remove);
        contexts.forEach(this::consider);
    }

    private boolean canMerge(Pairing pairing) {
        return pairing.auto() == Auto.EXPLICIT
                && asker(pairing) != null
                && planner.isTransparent(pairing)
                && Compatibility.canJoin(
                        new Party(pairing.outer(), pairing.outer().first()),
                        new Party(pairing.twinOuter(), pairing.twinOuter().first()),
                        tools.resources().settings());
    }

    /** The termination on which the controller asked for the event, or null. */
    private @Nullable Termination asker(Pairing pairing) {
        return Stream.concat(pairing.all().stream(), Stream.of(tools.store().get(TerminationId.ROOT)))
                .filter(termination -> termination.requested(MERGED.name()) != null)
                .findFirst()
                .orElse(null);
    }

    /** The offer's pairing as it is now, or null if it no longer stands between the same four in the same contexts. */
    private @Nullable Pairing present(Offer offer) {
        Pairing now = Pairing.ofInner(tools.store().find(offer.pairing.inner().id), tools.resources());
        return now != null && now.auto() == Auto.EXPLICIT && identities(now).equals(identities(offer.pairing))
                ? now
                : null;
    }

    private static List<List<Long>> identities(Pairing pairing) {
        return pairing.all().stream()
                .map(termination -> List.of(termination.contextId, termination.mediaId))
                .toList();
    }

    private void prepare(Offer offer) {
        offers.put(offer.keep(), offer);
        offers.put(offer.drop(), offer);
        for (Termination inner : List.of(offer.pairing.inner(), offer.pairing.twin())) {
            long durationMs = tools.nowMs() - inner.addedAtMs;
            tools.meters().query(inner.mediaId, usage -> offer.usage.put(inner.mediaId, usage.lasting(durationMs, 0)));
        }
        // Twice, to come after the reply to the command that made the pairing. That would else count as crossing the
        // offer.
        tools.media()
                .whenInEffect(() ->
                        tools.media().whenInEffect(() -> tools.outbox().soon(() -> send(offer))));
    }

    private void send(Offer offer) {
        Pairing pairing = offer.stage == Stage.PREPARING ? present(offer) : null;
        if (pairing == null || !canMerge(pairing)) {
            forget(offer);
            return;
        }
        offer.stage = Stage.SENT;
        Termination asker = requireNonNull(asker(pairing));
        OpenOffer open = new OpenOffer(
                offer.keep(),
                offer.drop(),
                List.of(pairing.outer().id, pairing.twinOuter().id, pairing.inner().id, pairing.twin().id),
                asker.id,
                asker.mediaId,
                asker.events.requestId());
        unsettle(open);
        tools.record().offer(open, false);
        List<Parameter> report = new ArrayList<>(parties(open));
        report.add(both(
                InternalConnectionPackage.DATA_BLOCKS,
                pairing.inner(),
                pairing.twin(),
                inner -> inner.properties.getOrDefault(MgcInfoPackage.DATA_BLOCK.name(), MgcInfoPackage.EMPTY)));
        List<Statistic> statistics = tools.resources().packages().all(TerminationKind.IP, H248Package::statistics);
        for (Field field : InternalConnectionPackage.STATISTICS) {
            Statistic statistic = statistics.stream()
                    .filter(declared -> declared.name().item().equals(field.name()))
                    .findFirst()
                    .orElseThrow();
            report.add(both(
                    field,
                    pairing.inner(),
                    pairing.twin(),
                    inner -> statistic.reader().apply(requireNonNull(offer.usage.get(inner.mediaId)))));
        }
        long id = tools.outbox()
                .notify(asker, asker.events.requestId(), MERGED.name(), report, reply -> onOutcome(offer, open, reply));
        tools.outbox().askOnce(id);
    }

    private void onOutcome(Offer offer, OpenOffer open, Transaction.@Nullable Reply reply) {
        boolean refused = reply != null && reply.firstError() != null;
        Pairing pairing = offer.stage == Stage.SENT ? present(offer) : null;
        offer.stage = Stage.DECLINED;
        if (reply != null && !refused && pairing != null && canMerge(pairing)) {
            merge(pairing);
            settle(open);
            return;
        }
        tools.listener()
                .onEvent(
                        EngineEvent.MERGE_DECLINED,
                        "contexts " + offer.keep() + " and " + offer.drop() + " stay apart: "
                                + (reply == null
                                        ? "the controller did not answer"
                                        : refused ? "the controller refused" : "a change crossed the offer"));
        if (refused) {
            settle(open);
        } else {
            takeBack(open);
        }
    }

    private void merge(Pairing pairing) {
        Store store = tools.store();
        Context keep = requireNonNull(store.context(pairing.inner().contextId));
        Context drop = requireNonNull(store.context(pairing.twin().contextId));
        store.put(keep.withUrgency(
                Math.max(keep.priority(), drop.priority()),
                keep.emergency() || drop.emergency(),
                keep.iepsCall() || drop.iepsCall()));
        store.subtract(pairing.inner().id);
        store.join(store.edit(pairing.twinOuter().id), keep.id(), tools.nowMs());
        store.subtract(pairing.twin().id);
        tools.commits().commit();
        tools.listener().onEvent(EngineEvent.MERGED, "");
    }

    private void takeBack(OpenOffer open) {
        tools.outbox().soon(() -> {
            // With both contexts gone, there is nothing left to disagree about.
            if (tools.store().context(open.keep()) == null && tools.store().context(open.drop()) == null) {
                settle(open);
                return;
            }
            Termination asker = tools.store().find(open.asker());
            Termination about = asker != null && asker.mediaId == open.askerMediaId()
                    ? asker
                    : tools.store().get(TerminationId.ROOT);
            long sentAtMs = tools.nowMs();
            tools.outbox().notify(about, open.requestId(), KEPT.name(), parties(open), reply -> {
                if (reply == null) {
                    tools.retry(sentAtMs, () -> takeBack(open));
                } else {
                    settle(open);
                }
            });
        });
    }

    private void forget(Offer offer) {
        offer.stage = Stage.DECLINED;
        offers.remove(offer.keep(), offer);
        offers.remove(offer.drop(), offer);
    }

    private static List<Parameter> parties(OpenOffer open) {
        Function<TerminationId, Value> name = id -> Value.quoted(id.text());
        List<TerminationId> all = open.terminations();
        return List.of(
                Parameter.of(InternalConnectionPackage.KEEP.name(), Value.of(open.keep())),
                Parameter.of(InternalConnectionPackage.DROP.name(), Value.of(open.drop())),
                both(InternalConnectionPackage.OUTER, all.get(0), all.get(1), name),
                both(InternalConnectionPackage.INNER, all.get(2), all.get(3), name));
    }

    private static <T> Parameter both(Field field, T kept, T dropped, Function<T, Value> value) {
        return new Parameter(field.name(), Parameter.Form.SUBLIST, List.of(value.apply(kept), value.apply(dropped)));
    }
}
