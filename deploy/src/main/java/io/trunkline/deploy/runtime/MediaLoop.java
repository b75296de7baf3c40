package io.trunkline.deploy.runtime;

import io.trunkline.dataplane.MediaPool;
import io.trunkline.dataplane.MediaWorker;
import io.trunkline.deploy.config.Configuration;
import io.trunkline.nativeio.PacketIo;
import io.trunkline.nativeio.PacketIos;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The media workers' duty cycles. Each worker needs a thread. */
final class MediaLoop {
    private final MediaPool pool;
    private final HeadStart headStart;
    private final CompletableFuture<PacketIo> io = new CompletableFuture<>();
    private final AtomicInteger opening;
    private PacketIos.@Nullable Opener opener;
    private final long wallOffsetNs = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()) - System.nanoTime();

    MediaLoop(MediaPool pool, HeadStart headStart) {
        this.pool = pool;
        this.headStart = headStart;
        opening = new AtomicInteger(pool.size());
    }

    /** Completes with one of the backends once all are open, or with the reason why one cannot be. */
    CompletableFuture<PacketIo> io() {
        return io;
    }

    void run(int index, Configuration.Media settings, BooleanSupplier running, Runnable wakeEngine) {
        PacketIo packets;
        try {
            packets = opener(settings).open(index);
        } catch (IOException e) {
            io.completeExceptionally(
                    new IOException("media.io = \"" + settings.io() + "\" cannot start: " + e.getMessage(), e));
            return;
        }
        packets.fallbackReason().ifPresent(cause -> Log.LINES.warn("media takes the slower epoll path: {}", cause));
        try (MediaWorker worker = pool.worker(index, packets, wallOffsetNs)) {
            // After the backend has started its helper thread, which must not inherit this CPU.
            Idler idler = Idler.takeCpu("media", settings.threads(), index);
            headStart.give(worker);
            if (opening.decrementAndGet() == 0) {
                io.complete(packets);
            }
            while (running.getAsBoolean()) {
                int work = worker.doWork(System.nanoTime());
                if (pool.takeEventsWritten(index)) {
                    wakeEngine.run();
                }
                if (idler.shouldSleep(work)) {
                    worker.idle(System.nanoTime());
                }
            }
        } catch (IOException e) {
            io.completeExceptionally(e);
        }
    }

    /** One for all workers, since they may share devices. */
    private synchronized PacketIos.Opener opener(Configuration.Media settings) {
        if (opener == null) {
            opener = PacketIos.opener(settings.io(), settings.attachments(), pool.size());
        }
        return opener;
    }
}
