package io.trunkline.dataplane;

import io.trunkline.nativeio.Endpoint;
import io.trunkline.nativeio.PacketHandler;
import io.trunkline.nativeio.PortUnavailableException;
import io.trunkline.nativeio.Traffic;
import io.trunkline.nativeio.UdpAddress;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An open RTP port, and perhaps the RTCP port above it. While a stream uses it, packets go from the endpoint straight
 * to that stream. Only its home has the endpoints; the other workers merely know of it.
 */
final class Port {
    final UdpAddress local;
    final int home;
    Stamp stamp;

    private final WorkerState worker;
    private final PacketHandler unused;
    private @Nullable Socket media;
    private @Nullable Socket control;
    private boolean withRtcp;
    private @Nullable RtpStream user;

    /** An endpoint, and what it was last told. */
    private static final class Socket {
        final Endpoint endpoint;
        int dscp;

        @Nullable
        UdpAddress aim;

        Socket(Endpoint endpoint) {
            this.endpoint = endpoint;
        }

        void aimAt(@Nullable UdpAddress destination) {
            if (!Objects.equals(aim, destination)) {
                aim = destination;
                endpoint.aimAt(destination);
            }
        }
    }

    /** It has no endpoint until it is opened. */
    Port(WorkerState worker, UdpAddress local, int home, Stamp stamp) {
        this.worker = worker;
        this.local = local;
        this.stamp = stamp;
        this.home = home;
        unused = (_, _, _, _, _) -> worker.count(MediaCounter.DROPPED_NO_STREAM);
    }

    /** Binds both ports or neither. */
    void open(boolean rtcpToo) throws IOException {
        media = bind(local.port());
        try {
            if (rtcpToo) {
                openRtcp();
            }
        } catch (IOException e) {
            close();
            throw e;
        }
        if (user != null) {
            useFor(user);
            user.aim();
        }
    }

    void openRtcp() throws IOException {
        if (withRtcp) {
            return;
        }
        if (local.port() == Character.MAX_VALUE) {
            throw new PortUnavailableException(local + " has no port above it for RTCP");
        }
        control = bind(local.port() + 1);
        withRtcp = true;
    }

    boolean hasRtcp() {
        return withRtcp;
    }

    @Nullable
    RtpStream user() {
        return user;
    }

    void useFor(@Nullable RtpStream stream) {
        user = stream;
        if (media != null) {
            media.endpoint.deliverTo(stream == null ? unused : stream.isHere() ? stream : handOver(stream, false));
            mark(media);
        }
        if (control != null) {
            control.endpoint.deliverTo(
                    stream == null ? unused : stream.isHere() ? stream.gate::onRtcpPort : handOver(stream, true));
            mark(control);
        }
    }

    /** The endpoint that sends there from now on, or null if this worker has none or there is no destination. */
    @Nullable
    Endpoint aim(boolean rtcp, @Nullable UdpAddress destination) {
        Socket socket = rtcp ? control : media;
        if (socket == null) {
            return null;
        }
        socket.aimAt(destination);
        return destination == null ? null : socket.endpoint;
    }

    /** Sends for a user whose home is another worker. False if this one has no such endpoint. */
    boolean sendFor(boolean rtcp, long high, long low, int port, int offset, int length) {
        Socket socket = rtcp ? control : media;
        if (socket == null) {
            return false;
        }
        UdpAddress aim = socket.aim;
        if (aim == null || aim.port() != port || aim.low() != low || aim.high() != high) {
            socket.aimAt(new UdpAddress(high, low, port));
        }
        socket.endpoint.send(offset, length);
        return true;
    }

    void close() {
        if (media != null) {
            media.endpoint.close();
        }
        if (control != null) {
            control.endpoint.close();
        }
    }

    private @Nullable Socket bind(int port) throws IOException {
        return home != worker.index
                ? null
                : new Socket(worker.io.bind(new UdpAddress(local.high(), local.low(), port), Traffic.RTP, unused));
    }

    private PacketHandler handOver(RtpStream stream, boolean rtcp) {
        return (offset, length, high, low, port) ->
                worker.count(worker.crossings().arrival(stream, rtcp, high, low, port, offset, length));
    }

    private void mark(Socket socket) {
        if (user == null || user.settings().dscp() == socket.dscp) {
            return;
        }
        try {
            socket.endpoint.markWith(user.settings().dscp());
            socket.dscp = user.settings().dscp();
        } catch (IOException e) {
            worker.count(MediaCounter.DSCP_FAILURES);
        }
    }
}
