package io.trunkline.h248.message;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The signals to apply (7.1.11). An empty one stops them all. */
public record SignalsDescriptor(List<Entry> entries) implements Descriptor {
    public sealed interface Entry {}

    /** Direction, request ID and the delay between signals are from version 3. */
    public record Signal(
            ItemName name,
            @Nullable Integer streamId,
            @Nullable SignalType type,
            @Nullable Integer duration,
            Set<Completion> notifyCompletion,
            boolean keepActive,
            @Nullable Direction direction,
            @Nullable Long requestId,
            @Nullable Integer intersignalDelay,
            List<Parameter> parameters)
            implements Entry {
        /** With none of the optional fields but the type. */
        public static Signal of(ItemName name, @Nullable SignalType type, List<Parameter> parameters) {
            return new Signal(name, null, type, null, Set.of(), false, null, null, null, parameters);
        }
    }

    public record SignalList(int id, List<Signal> signals) implements Entry {}

    public enum SignalType {
        BRIEF,
        ON_OFF,
        TIME_OUT
    }

    public enum Completion {
        TIME_OUT,
        INTERRUPTED_BY_EVENT,
        INTERRUPTED_BY_NEW_SIGNALS,
        OTHER_REASON,
        ITERATION
    }

    public enum Direction {
        INTERNAL,
        EXTERNAL,
        BOTH
    }
}
