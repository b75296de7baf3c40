package io.trunkline.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The journal's folder. Each snapshot starts a generation: a numbered folder with one Chronicle queue of one file. */
final class Generations {
    private Generations() {}

    static Path folder(Path dataDir) {
        return dataDir.resolve("journal");
    }

    /** Oldest first. */
    static List<Path> list(Path dataDir) throws IOException {
        if (!Files.isDirectory(folder(dataDir))) {
            return List.of();
        }
        return children(folder(dataDir)).stream()
                .filter(path -> path.getFileName().toString().matches("\\d{12}"))
                .toList();
    }

    static Path next(Path dataDir) throws IOException {
        List<Path> all = list(dataDir);
        long number = all.isEmpty() ? 1 : number(all.getLast()) + 1;
        return folder(dataDir).resolve(String.format(Locale.ROOT, "%012d", number));
    }

    static long number(Path generation) {
        return Long.parseLong(generation.getFileName().toString());
    }

    static boolean isFirst(Path generation) {
        return number(generation) == 1;
    }

    /** Null if the writer died before it made one. */
    static @Nullable Path file(Path generation) throws IOException {
        return children(generation).stream()
                .filter(path -> path.toString().endsWith(".cq4"))
                .findFirst()
                .orElse(null);
    }

    private static List<Path> children(Path folder) throws IOException {
        try (Stream<Path> children = Files.list(folder)) {
            return children.sorted().toList();
        } catch (java.nio.file.NoSuchFileException e) {
            // A running gateway deleted it.
            return List.of();
        }
    }
}
