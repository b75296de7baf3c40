package io.trunkline.engine.internal.command;

import io.trunkline.engine.internal.Refusal;
import io.trunkline.engine.internal.packages.GatePackages;
import io.trunkline.engine.internal.packages.H248Package;
import io.trunkline.engine.internal.packages.H248Package.Access;
import io.trunkline.engine.internal.packages.H248Package.Event;
import io.trunkline.engine.internal.packages.H248Package.Field;
import io.trunkline.engine.internal.packages.H248Package.Handling;
import io.trunkline.engine.internal.packages.H248Package.Property;
import io.trunkline.engine.internal.packages.H248Package.Signal;
import io.trunkline.engine.internal.packages.SharedRiskPackage;
import io.trunkline.engine.internal.state.Resources;
import io.trunkline.engine.internal.state.Termination;
import io.trunkline.h248.message.AuditDescriptor;
import io.trunkline.h248.message.Command;
import io.trunkline.h248.message.Descriptor;
import io.trunkline.h248.message.Descriptor.Kind;
import io.trunkline.h248.message.EventsDescriptor;
import io.trunkline.h248.message.EventsDescriptor.RequestedEvent;
import io.trunkline.h248.message.Parameter;
import io.trunkline.h248.message.SignalsDescriptor;
import io.trunkline.h248.message.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers an Audit descriptor with a termination's possible values (7.2.6). */
final class Capabilities {
    private Capabilities() {}

    static Outcome of(Termination termination, @Nullable AuditDescriptor audit, Resources resources) throws Refusal {
        AuditSelection wanted =
                new AuditSelection(audit == null ? AuditDescriptor.of() : audit, termination, List.of(), resources);
        // Each stream keeps what its termination does.
        for (Set<H248Package.Statistic> ofStream : wanted.streamStatistics.values()) {
            wanted.kinds.add(Kind.STATISTICS);
            wanted.statistics.addAll(ofStream);
        }
        List<Descriptor> descriptors = new ArrayList<>();
        for (Kind kind : wanted.kinds) {
            descriptors.add(
                    switch (kind) {
                        case MEDIA -> wanted.media(Set.of(), Capabilities::possibleValues);
                        case EVENTS ->
                            Auditor.unlessEmpty(
                                    kind,
                                    detectable(wanted.events, termination)
                                            .map(event -> RequestedEvent.of(
                                                    event.name(),
                                                    possible(event.requested()).toArray(Parameter[]::new)))
                                            .toList(),
                                    events -> new EventsDescriptor(EventsDescriptor.ALL_REQUESTS, events));
                        case EVENT_BUFFER ->
                            Auditor.unlessEmpty(
                                    kind,
                                    detectable(wanted.bufferEvents, termination)
                                            .filter(event -> event.handling() != Handling.DIRECT)
                                            .map(event -> new Descriptor.Event(
                                                    null, event.name(), null, possible(event.requested())))
                                            .toList(),
                                    Descriptor.EventBuffer::new);
                        case SIGNALS ->
                            Auditor.unlessEmpty(
                                    kind,
                                    wanted.signals.stream()
                                            .map(Capabilities::possibleSignal)
                                            .toList(),
                                    SignalsDescriptor::new);
                        case OBSERVED_EVENTS ->
                            Auditor.unlessEmpty(
                                    kind,
                                    termination.events.events().stream()
                                            .map(active -> new Descriptor.Event(null, active.name(), null, List.of()))
                                            .toList(),
                                    events -> new Descriptor.ObservedEvents(termination.events.requestId(), events));
                        case STATISTICS ->
                            Auditor.unlessEmpty(
                                    kind,
                                    wanted.statistics.stream()
                                            .map(statistic -> Parameter.named(
                                                    statistic.name().toString()))
                                            .toList(),
                                    Descriptor.Statistics::new);
                        case PACKAGES -> wanted.packages();
                        case MUX, MODEM, DIGIT_MAP -> new Descriptor.Empty(kind);
                    });
        }
        return new Outcome(Command.Type.AUDIT_CAPABILITY, termination.id, descriptors, List.of());
    }

    private static Stream<Event> detectable(Set<Event> events, Termination termination) {
        return events.stream().filter(event -> event.detectedOn().contains(termination.kind));
    }

    private static @Nullable Parameter possibleValues(TerminationFacts facts, Property property) {
        boolean group = property.equals(SharedRiskPackage.ASSIGNED);
        if (group || property.equals(GatePackages.REALM)) {
            return new Parameter(
                    property.name().toString(),
                    Parameter.Form.ALTERNATIVES,
                    facts.settings().interfaces().stream()
                            .map(on -> group ? Value.of(on.riskGroup()) : Value.quoted(on.name()))
                            .distinct()
                            .toList());
        }
        return property.access() == Access.READ_ONLY
                ? Auditor.value(facts, property)
                : property.type().possibleValues(property.name().toString());
    }

    private static SignalsDescriptor.Entry possibleSignal(Signal signal) {
        return SignalsDescriptor.Signal.of(signal.name(), signal.type(), possible(signal.parameters()));
    }

    private static List<Parameter> possible(List<Field> fields) {
        return fields.stream()
                .map(field -> field.type().possibleValues(field.name()))
                .toList();
    }
}
