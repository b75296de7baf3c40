package io.trunkline.engine.api;

import io.trunkline.h248.message.IpLiteral;
import io.trunkline.h248.message.Mid;
import io.trunkline.h248.transaction.Peer;
import io.trunkline.h248.transaction.TransactionLimits;
import io.trunkline.h248.transaction.Transport;
import io.trunkline.h248.transaction.WireFormat;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The part of a checked configuration that the engine decides by.
 *
 * @param version the highest H.248 version to offer
 * @param ignoredPackages in lower case
 * @param snapshotAfterBytes the least that is journalled between two snapshots
 */
public record EngineSettings(
        Mid mid,
        int version,
        String ephemeralPrefix,
        Set<String> ignoredPackages,
        TransactionLimits transactions,
        ProcedureSettings procedures,
        long snapshotAfterBytes,
        List<Controller> controllers,
        List<Interface> interfaces,
        List<Span> spans,
        RegistrationSettings registration) {

    public EngineSettings(
            Mid mid,
            int version,
            String ephemeralPrefix,
            Set<String> ignoredPackages,
            TransactionLimits transactions,
            ProcedureSettings procedures,
            long snapshotAfterBytes,
            List<Controller> controllers,
            List<Interface> interfaces,
            List<Span> spans) {
        this(
                mid,
                version,
                ephemeralPrefix,
                ignoredPackages,
                transactions,
                procedures,
                snapshotAfterBytes,
                controllers,
                interfaces,
                spans,
                RegistrationSettings.DEFAULT);
    }

    /** The interface that has this RTP port. */
    public @Nullable Interface interfaceWith(InetSocketAddress port) {
        for (Interface on : interfaces) {
            if (on.address().equals(port.getAddress()) && on.hasRtpPort(port.getPort())) {
                return on;
            }
        }
        return null;
    }

    /**
     * A configured controller.
     *
     * @param address unresolved if its host is a domain name
     * @param anySourcePort its host is obeyed from every UDP port, and not only from the configured one
     * @param plainValues see {@link Peer#plainValues}
     */
    public record Controller(
            InetSocketAddress address,
            WireFormat format,
            boolean anySourcePort,
            Transport transport,
            boolean plainValues) {
        public Controller(InetSocketAddress address, WireFormat format, boolean anySourcePort) {
            this(address, format, anySourcePort, Transport.UDP, false);
        }

        /** The controller at one of its addresses. */
        public Peer at(InetSocketAddress resolved) {
            return new Peer(resolved, format, transport, plainValues);
        }

        @Override
        public String toString() {
            return address.isUnresolved()
                    ? address.getHostString() + ":" + address.getPort()
                    : IpLiteral.format(address);
        }
    }

    /**
     * An address for RTP. Streams take the even ports of its range, and with {@code rtcp} the odd one above each.
     *
     * @param node its place among the media nodes, and 0 in one process
     */
    public record Interface(
            String name, InetAddress address, int firstPort, int lastPort, long riskGroup, boolean rtcp, int node) {
        public int firstRtpPort() {
            return firstPort + (firstPort & 1);
        }

        public int capacity() {
            return Math.floorDiv(lastPort - firstRtpPort(), 2) + 1;
        }

        public boolean hasRtpPort(int port) {
            return port >= firstPort && port <= lastPort && port % 2 == 0;
        }
    }

    /** A pseudowire. Its {@code node} is as an interface's. */
    public record Span(
            String name,
            SpanType type,
            InetSocketAddress local,
            InetSocketAddress remote,
            int framesPerPacket,
            int jitterMs,
            SpanOptions options,
            int node) {
        /** The numbers of those that it carries. */
        public List<Integer> timeslots() {
            return options.subset().isEmpty()
                    ? IntStream.rangeClosed(1, type.timeslots()).boxed().toList()
                    : options.subset();
        }
    }

    public enum SpanType {
        E1(31),
        T1(24);

        private final int timeslots;

        SpanType(int timeslots) {
            this.timeslots = timeslots;
        }

        public int timeslots() {
            return timeslots;
        }
    }
}
