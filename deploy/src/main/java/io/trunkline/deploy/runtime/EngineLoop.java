package io.trunkline.deploy.runtime;

import io.trunkline.engine.Engine;
import io.trunkline.engine.api.EngineListener;
import io.trunkline.engine.api.EngineSettings;
import io.trunkline.engine.api.Takeover;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.MessageHandler;
import org.jctools.queues.MpscUnboundedArrayQueue;
import org.jspecify.annotations.Nullable;

/** The engine's duty cycle. It sleeps until an input or the next timer. */
final class EngineLoop {
    private static final int DATAGRAM_BUDGET = 32;
    private static final int EVENT_BUDGET = 256;
    private static final int TASK_BUDGET = 4;
    private static final long MAX_SLEEP_MS = 1000;

    private final long startMs = System.currentTimeMillis();
    private final long startNs = System.nanoTime();
    // Its few writers each wait for their answer or write seldom, which bounds it.
    private final Queue<Consumer<Engine>> tasks = new MpscUnboundedArrayQueue<>(64);
    private final Inbox inbox;
    private final MediaSide media;
    private final JournalLoop journal;
    private final Engine.Outputs outputs;
    private final MessageHandler onMediaEvent;
    private Engine engine;
    private EngineSettings settings;
    private @Nullable Reload reload;
    private boolean starting = true;
    private boolean workersEndWithUs;
    private boolean backlogged;
    /** No command that is offered now was made before this. */
    private long statedAtMs = startMs;

    private record Reload(EngineSettings next, CompletableFuture<List<String>> inTheWay) {}

    EngineLoop(EngineSettings settings, Inbox inbox, JournalLoop journal, MediaSide media, EngineListener listener) {
        this.inbox = inbox;
        this.media = media;
        this.journal = journal;
        this.outputs = new Engine.Outputs(journal, this::offer, journal, listener, journal);
        this.settings = settings;
        this.engine = new Engine(settings, outputs, new SecureRandom().nextLong(), startMs);
        this.onMediaEvent = (_, buffer, offset, _) -> engine.onMediaEvent(buffer, offset);
    }

    /** Before the engine's thread starts. */
    void recover(Records records) throws IOException {
        records.replay(engine::recover);
    }

    /** Queues work for the engine's thread, which the caller then wakes. */
    void submit(Consumer<Engine> task) {
        tasks.add(task);
    }

    /** Queued likewise. It ends with the spans and interfaces whose calls are in the way, and then nothing has changed. */
    CompletableFuture<List<String>> reload(EngineSettings next) {
        CompletableFuture<List<String>> outcome = new CompletableFuture<>();
        submit(_ -> {
            List<String> inTheWay = engine.inTheWayOf(next);
            if (inTheWay.isEmpty() && !next.equals(settings)) {
                engine.windDown();
                reload = new Reload(next, outcome);
            } else {
                outcome.complete(inTheWay);
            }
        });
        return outcome;
    }

    void run(@Nullable Takeover takeover, BooleanSupplier running, Runnable wakeJournal, Idler idler) {
        workersEndWithUs = takeover == null;
        advance();
        runTasks(Integer.MAX_VALUE);
        if (takeover == null) {
            engine.start();
        } else {
            engine.start(takeover);
        }
        starting = false;
        while (running.getAsBoolean()) {
            int work = advance();
            work += media.poll(onMediaEvent, EVENT_BUDGET);
            if (engine.wantsDatagrams() && !journal.isBehind()) {
                work += inbox.drainTo(engine, DATAGRAM_BUDGET);
            }
            work += runTasks(TASK_BUDGET);
            if (reload != null && engine.isAtRest()) {
                replaceEngine(reload);
                work++;
            }
            media.flush();
            if (journal.takeWritten()) {
                wakeJournal.run();
            }
            if (idler.shouldSleep(work)) {
                long nowMs = nowMs();
                LockSupport.parkNanos(
                        TimeUnit.MILLISECONDS.toNanos(Math.min(engine.nextDeadlineMs(), nowMs + MAX_SLEEP_MS) - nowMs));
            }
        }
    }

    private int advance() {
        long nowMs = nowMs();
        statedAtMs = backlogged ? statedAtMs : nowMs;
        return engine.advanceTo(nowMs);
    }

    private boolean offer(DirectBuffer buffer, int offset, int length) {
        // An open port costs the worker a call's packets at once, which would slow the recovery of the other calls.
        backlogged = starting || !media.offer(buffer, offset, length);
        if (!backlogged && workersEndWithUs) {
            journal.note(buffer, offset, length, statedAtMs);
        }
        return !backlogged;
    }

    private void replaceEngine(Reload asked) {
        // A call may have come while the engine wound down.
        List<String> inTheWay = engine.inTheWayOf(asked.next());
        settings = inTheWay.isEmpty() ? asked.next() : settings;
        engine = engine.succeed(settings, outputs);
        reload = null;
        engine.whenReady(() -> asked.inTheWay().complete(inTheWay));
    }

    private int runTasks(int budget) {
        int done = 0;
        for (Consumer<Engine> task; done < budget && (task = tasks.poll()) != null; done++) {
            task.accept(engine);
        }
        return done;
    }

    /** Counted from the start, so that setting the system's clock moves no timer. */
    private long nowMs() {
        return startMs + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNs);
    }
}
