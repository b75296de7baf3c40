package io.trunkline.deploy.runtime;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** The JVM's C2 threads. In a restart they want as much CPU as recovery itself, for code that is not needed yet. */
public final class OptimizingCompiler {
    private static final int PRIO_PROCESS = 0;
    /** A tenth of a busy core, so that hot code is still optimized under full load. */
    private static final int NICE = 10;

    private OptimizingCompiler() {}

    private static final Duration RECOVERY = Duration.ofSeconds(3);

    /** Lets recovered calls go first. No JVM flag does this without slowing the quick compiler too. */
    public static void holdBack() {
        Thread.ofPlatform().name("compiler-hold").daemon().start(() -> {
            setPriority(NICE);
            LockSupport.parkNanos(RECOVERY.toNanos());
            // The kernel allows this only with CAP_SYS_NICE or a raised RLIMIT_NICE.
            setPriority(0);
        });
    }

    private static void setPriority(int nice) {
        Linker linker = Linker.nativeLinker();

        try (java.nio.file.DirectoryStream<Path> threads = Files.newDirectoryStream(Path.of("/proc/self/task"))) {
            MethodHandle setPriority = linker.downcallHandle(
                    linker.defaultLookup().findOrThrow("setpriority"),
                    FunctionDescriptor.ofVoid(ValueLayout.JAVA_INT, ValueLayout.JAVA_INT, ValueLayout.JAVA_INT));
            for (Path thread : threads) {
                if (Files.readString(thread.resolve("comm")).startsWith("C2 Compiler")) {
                    setPriority.invokeExact(
                            PRIO_PROCESS, Integer.parseInt(thread.getFileName().toString()), nice);
                }
            }
        } catch (Throwable e) {
            Log.LINES.debug("the compiler keeps its priority, which costs only speed", e);
        }
    }
}
