package io.trunkline.deploy.runtime;

import io.trunkline.dataplane.MediaCounters;
import io.trunkline.dataplane.MediaPool;
import io.trunkline.deploy.config.Configuration;
import io.trunkline.nativeio.PacketIo;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.MessageHandler;

/** The media workers of this process, each on a thread of its own. */
public final class LocalMedia implements MediaSide {
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(5);

    private final MediaLoop loop;
    private final MediaPool pool;
    private final MediaCounters counters;
    private final List<Thread> threads = new ArrayList<>();
    private volatile boolean running = true;

    private LocalMedia(MediaPool pool, HeadStart headStart) {
        this.pool = pool;
        loop = new MediaLoop(pool, headStart);
        counters = pool.counters();
    }

    /** Returns at once, while the workers open their backends. {@code onFailure} runs on a thread that has died. */
    public static LocalMedia start(Configuration.Media settings, Runnable wakeEngine, Consumer<Throwable> onFailure) {
        return start(new MediaPool(settings.workers()), settings, wakeEngine, onFailure);
    }

    /** With the pool of a media node. */
    public static LocalMedia start(
            MediaPool pool, Configuration.Media settings, Runnable wakeEngine, Consumer<Throwable> onFailure) {
        return start(pool, settings, HeadStart.none(), wakeEngine, onFailure);
    }

    /** Returns once the calls of the last process are heard again, so that nothing else takes the CPU from them. */
    static LocalMedia resume(Configuration configuration, Runnable wakeEngine, Consumer<Throwable> onFailure) {
        Configuration.Media settings = configuration.media();
        HeadStart headStart = new HeadStart();
        LocalMedia media = start(new MediaPool(settings.workers()), settings, headStart, wakeEngine, onFailure);
        if (headStart.read(configuration)) {
            // The reason for a failure comes from awaitReady.
            media.loop.io().exceptionally(_ -> null).join();
            headStart.forget();
        }
        return media;
    }

    private static LocalMedia start(
            MediaPool pool,
            Configuration.Media settings,
            HeadStart headStart,
            Runnable wakeEngine,
            Consumer<Throwable> onFailure) {
        LocalMedia media = new LocalMedia(pool, headStart);
        for (int i = 0; i < settings.workers(); i++) {
            int index = i;
            media.threads.add(Thread.ofPlatform()
                    .name("media-" + index)
                    .uncaughtExceptionHandler((_, fault) -> {
                        media.loop.io().completeExceptionally(fault);
                        onFailure.accept(fault);
                    })
                    .start(() -> media.loop.run(index, settings, () -> media.running, wakeEngine)));
        }
        return media;
    }

    @Override
    public String awaitReady() throws IOException {
        PacketIo io = await(loop.io());
        return io.name() + io.details().map(details -> " (" + details + ")").orElse("");
    }

    /** Waits for what another thread opens, and throws the reason why it could not. */
    public static <T> T await(CompletableFuture<T> opening) throws IOException {
        try {
            return opening.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        }
    }

    /** The backend that moves the media. Ask after {@link #awaitReady()}. */
    public String ioName() {
        return loop.io().join().name();
    }

    @Override
    public boolean offer(DirectBuffer buffer, int offset, int length) {
        return pool.offer(buffer, offset, length);
    }

    @Override
    public int poll(MessageHandler handler, int limit) {
        return pool.poll(handler, limit);
    }

    @Override
    public void flush() {
        if (pool.takeWritten()) {
            pool.wake();
        }
    }

    @Override
    public MediaCounters counters() {
        return counters;
    }

    @Override
    public List<NodeStatus> nodes() {
        return List.of();
    }

    @Override
    public void close() {
        running = false;
        pool.wake();
        threads.forEach(LocalMedia::awaitEnd);
    }

    /** Waits for a thread that has been told to stop, but not for ever. */
    public static void awaitEnd(Thread thread) {
        try {
            if (thread.isAlive() && !thread.equals(Thread.currentThread()) && !thread.join(STOP_PATIENCE)) {
                Log.LINES.warn("the {} thread did not stop", thread.getName());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
