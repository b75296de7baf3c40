package io.trunkline.dataplane;

import io.trunkline.nativeio.PortUnavailableException;
import io.trunkline.nativeio.UdpAddress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Applies commands to a worker's ports and spans. What an earlier engine opened goes on until it is swept, or until the
 * present one needs its address for something else.
 *
 * <p>Commands come in the order of their stamps, so the newest stamp that closed anything stands for all that is closed
 * when a stale command is judged. Nothing is remembered for each.
 */
final class Places {
    private final WorkerState worker;
    private final Spans spans;
    private final Map<UdpAddress, Port> ports = new HashMap<>();
    private final List<Port> reserved = new ArrayList<>();
    private Stamp newestClose = Stamp.OLDEST;
    private Stamp newestSweep = Stamp.OLDEST;

    Places(WorkerState worker, Spans spans) {
        this.worker = worker;
        this.spans = spans;
    }

    @Nullable
    Port port(UdpAddress local) {
        return ports.get(local);
    }

    void openSpan(Stamp stamp, int id, int home, SpanSettings settings, int firstSequence) throws IOException {
        Spans.Entry old = spans.get(id);
        if (!worker.admits(stamp, old == null ? newestSweep : old.stamp, home)) {
            refuseUnless(old != null && spans.isOpen(old));
            return;
        }
        Optional<String> fault = settings.fault();
        if (fault.isPresent()) {
            throw new IOException(fault.get());
        }
        UdpAddress local = settings.local();
        Spans.Entry holder = spans.at(local);
        if (holder != null && holder != old && holder.opened.epoch() == stamp.epoch()) {
            throw new PortUnavailableException("another span has " + local);
        }
        displace(ports.get(local), stamp);
        Port below = ports.get(beside(local, -1));
        displace(below != null && below.hasRtcp() ? below : null, stamp);
        spans.open(stamp, id, home, settings, firstSequence);
    }

    void setSpan(Stamp stamp, int id, boolean lineDown) {
        Spans.Entry entry = spans.get(id);
        if (entry == null) {
            worker.invalid(0);
        } else if (worker.admits(stamp, entry.stamp, entry.home)) {
            entry.stamp = stamp;
            entry.lineSet = stamp;
            entry.setLineDown(lineDown);
        }
    }

    void openPort(Stamp stamp, UdpAddress local, int home, boolean withRtcp) throws IOException {
        Port port = ports.get(local);
        if (!worker.admits(stamp, port == null ? newestClose : port.stamp, home)) {
            refuseUnless(port != null && (port.hasRtcp() || !withRtcp));
            return;
        } else if (local.port() == 0) {
            throw new IOException("no address was given");
        }
        displace(spans.at(local), stamp);
        displace(withRtcp ? spans.at(beside(local, 1)) : null, stamp);
        if (port != null && port.home != home) {
            close(port);
            port = null;
        }
        if (port == null) {
            port = new Port(worker, local, home, stamp);
            port.open(withRtcp);
            ports.put(local, port);
            return;
        }
        port.stamp = stamp;
        if (withRtcp && !port.hasRtcp()) {
            port.openRtcp();
            RtpStream user = port.user();
            if (user != null) {
                user.configure(user.settings(), port);
            }
        }
    }

    /** For a stream that is resumed. The port stays unbound until {@link #openReserved}. */
    void reserve(Stamp stamp, UdpAddress local) {
        if (local.port() != 0 && !ports.containsKey(local)) {
            Port port = new Port(worker, local, worker.homeOf(worker.node, local), stamp);
            ports.put(local, port);
            reserved.add(port);
        }
    }

    /** False if any cannot be bound. That one is forgotten: the engine will ask for it, and has the patience. */
    boolean openReserved() {
        boolean allOpen = true;
        for (Port port : reserved) {
            try {
                port.open(false);
            } catch (IOException e) {
                close(port);
                allOpen = false;
            }
        }
        reserved.clear();
        return allOpen;
    }

    void closePort(Stamp stamp, UdpAddress local) {
        Port port = ports.get(local);
        if (worker.admits(stamp, port == null ? Stamp.OLDEST : port.stamp, port == null ? 0 : port.home)) {
            newestClose = stamp.orNewer(newestClose);
            if (port != null) {
                close(port);
            }
        }
    }

    /** After the streams, so a port that still has a user was named by it. */
    void sweep(Stamp stamp, Stamp since) {
        newestClose = stamp.orNewer(newestClose);
        newestSweep = stamp;
        for (Port port : List.copyOf(ports.values())) {
            if (port.stamp.isOlderThan(since) && port.user() == null) {
                close(port);
            }
        }
        for (Spans.Entry entry : spans.all()) {
            if (entry.opened.isOlderThan(since)) {
                spans.close(entry);
            } else if (entry.lineSet.isOlderThan(since)) {
                entry.setLineDown(false);
            }
        }
    }

    private void displace(@Nullable Port port, Stamp by) {
        if (port != null && port.stamp.epoch() < by.epoch()) {
            close(port);
        }
    }

    private void displace(Spans.@Nullable Entry span, Stamp by) {
        if (span != null && span.opened.epoch() < by.epoch()) {
            spans.close(span);
        }
    }

    private void close(Port port) {
        ports.remove(port.local);
        worker.routes.evict(port.user());
        port.close();
    }

    private static UdpAddress beside(UdpAddress address, int step) {
        return new UdpAddress(address.high(), address.low(), address.port() + step);
    }

    /** A stale command to open is still answered, with what is true now. */
    private static void refuseUnless(boolean open) throws IOException {
        if (!open) {
            throw new IOException("a newer command has overtaken this one");
        }
    }
}
