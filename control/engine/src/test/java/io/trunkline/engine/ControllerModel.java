package io.trunkline.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.h248.message.Action;
import io.trunkline.h248.message.Command;
import io.trunkline.h248.message.ErrorDescriptor;
import io.trunkline.h248.message.MediaDescriptor;
import io.trunkline.h248.message.Parameter;
import io.trunkline.h248.message.Transaction;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The simulator's reference: what a controller believes, from its own requests and their replies alone. Each line has one
 * timeslot, one call at most, and one transaction outstanding at most.
 */
final class ControllerModel {
    private static final List<String> MODES = List.of("SR", "SO", "RC", "IN");

    final List<Line> lines = IntStream.rangeClosed(1, 6)
            .mapToObj(number -> new Line("DS/1/" + number))
            .toList();
    int transactions;

    private final Random random;
    private final Set<String> everAssigned = new HashSet<>();
    private long lastId = 1000;

    /** A termination as an audit must show it. */
    record Leg(long context, String mode, String block, String port) {}

    static final class Line {
        final String timeslot;
        final Map<String, Leg> legs = new TreeMap<>();
        long id;
        String request;
        long repeatAtMs;
        Consumer<Action> onReply;

        Line(String timeslot) {
            this.timeslot = timeslot;
        }
    }

    ControllerModel(Random random) {
        this.random = random;
    }

    Map<String, Leg> view() {
        Map<String, Leg> all = new TreeMap<>();
        lines.forEach(line -> all.putAll(line.legs));
        return all;
    }

    /** The same form, from the reply to an audit of every context's Media. */
    static Map<String, Leg> audited(Transaction.Reply reply) {
        Map<String, Leg> all = new TreeMap<>();
        for (Action action : reply.firstError() == null ? reply.actions() : List.<Action>of()) {
            for (Command command : action.commands()) {
                MediaDescriptor.LocalControl control =
                        command.find(MediaDescriptor.class).streams().getFirst().control();
                String mode = MODES.get(List.of("SEND_RECEIVE", "SEND_ONLY", "RECEIVE_ONLY", "INACTIVE")
                        .indexOf(control.mode().name()));
                all.put(
                        command.termination().text(),
                        new Leg(
                                action.contextId(),
                                mode,
                                Parameter.find(control.properties(), "MGCInfo/db")
                                        .value()
                                        .text(),
                                portOf(command)));
            }
        }
        return all;
    }

    /** Gives an idle line its next transaction. */
    void think(Line line) {
        line.id = ++lastId;
        String mode = MODES.get(random.nextInt(MODES.size()));
        String block = HexFormat.of().toHexDigits((int) line.id);
        String control = "O{MO=" + mode + ",MGCInfo/db=" + block + "}";
        String addRtp = "A=${M{" + control + "," + Flow.local("8") + "," + Flow.remote(4000, "8")
                + "},E=1{hangterm/thb{timerx=" + random.nextInt(1, 5) + "}}}";
        Consumer<Action> added = reply -> onAdded(line, reply, mode, block);
        if (line.legs.isEmpty()) {
            ask(line, "$", "A=" + line.timeslot + "{M{" + control + "}}," + addRtp, added);
            return;
        }
        String name = List.copyOf(line.legs.keySet()).get(random.nextInt(line.legs.size()));
        Leg leg = line.legs.get(name);
        String context = Long.toString(leg.context());
        switch (random.nextInt(line.legs.size() == 1 ? 6 : 4)) {
            case 0 ->
                ask(
                        line,
                        context,
                        "MF=" + name + "{M{" + control + "}}",
                        succeeds(() -> line.legs.put(name, new Leg(leg.context(), mode, block, leg.port()))));
            case 1 -> ask(line, context, "S=" + name, succeeds(() -> line.legs.remove(name)));
            case 2 -> ask(line, context, "S=*", succeeds(line.legs::clear));
            case 3 ->
                ask(
                        line,
                        context,
                        "MF=" + name + "{M{" + control + "},E=1{xx/y}},S=*",
                        reply -> assertThat(reply.commands())
                                .last()
                                .extracting(ControllerModel::errorOf)
                                .isEqualTo(440));
            case 4 -> ask(line, context, addRtp, added);
            default ->
                ask(line, "$", "MV=" + name, reply -> {
                    assigned("context " + reply.contextId());
                    succeeds(() -> line.legs.put(name, new Leg(reply.contextId(), leg.mode(), leg.block(), leg.port())))
                            .accept(reply);
                });
        }
    }

    void onReply(Transaction.Reply reply) {
        for (Line line : lines) {
            if (line.request != null && line.id == reply.id()) {
                line.request = null;
                transactions++;
                if (reply.error() == null) {
                    line.onReply.accept(reply.actions().getFirst());
                } else {
                    assertThat(reply.error().code())
                            .as("only a gateway with no call may refuse a whole transaction")
                            .isEqualTo(505);
                    assertThat(line.legs).isEmpty();
                }
            }
        }
    }

    private void onAdded(Line line, Action reply, String mode, String block) {
        assertThat(reply.error()).isNull();
        if (line.legs.isEmpty()) {
            assigned("context " + reply.contextId());
        }
        for (Command command : reply.commands()) {
            String name = command.termination().text();
            assertThat(errorOf(command)).as("only ports run out").isEqualTo(name.equals("$") ? 510 : 0);
            if (name.startsWith("RTP")) {
                assigned(name);
            }
            if (errorOf(command) == 0) {
                line.legs.put(name, new Leg(reply.contextId(), mode, block, portOf(command)));
            }
        }
    }

    private void assigned(String id) {
        assertThat(everAssigned.add(id)).as("%s is new", id).isTrue();
    }

    private static void ask(Line line, String context, String commands, Consumer<Action> onReply) {
        line.request = "T=" + line.id + "{C=" + context + "{" + commands + "}}";
        line.repeatAtMs = 0;
        line.onReply = onReply;
    }

    private static Consumer<Action> succeeds(Runnable effect) {
        return reply -> {
            assertThat(Transaction.Reply.of(0, List.of(reply)).firstError()).isNull();
            effect.run();
        };
    }

    private static int errorOf(Command reply) {
        ErrorDescriptor error = reply.find(ErrorDescriptor.class);
        return error == null ? 0 : error.code();
    }

    private static String portOf(Command reply) {
        MediaDescriptor media = reply.find(MediaDescriptor.class);
        String local = media == null ? null : media.streams().getFirst().local();
        return local == null ? "" : local.replaceAll("(?s).*m=audio (\\d+).*", "$1");
    }
}
