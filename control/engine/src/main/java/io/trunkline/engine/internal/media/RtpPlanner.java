package io.trunkline.engine.internal.media;

import static java.util.Objects.requireNonNull;

import io.trunkline.engine.internal.packages.GatePackages;
import io.trunkline.engine.internal.packages.Subnet;
import io.trunkline.engine.internal.packages.ValueType;
import io.trunkline.engine.internal.state.MediaStream;
import io.trunkline.h248.message.IpLiteral;
import io.trunkline.h248.message.Value;
import io.trunkline.h248.sdp.Format;
import io.trunkline.h248.sdp.SessionDescription;
import io.trunkline.sbe.media.Rtcp;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Works out what a stream of an IP termination sends and accepts, from its SDP and its properties. */
public final class RtpPlanner {
    private static final int DEFAULT_PACKET_MS = 20;
    private static final int MIN_PACKET_MS = 10;
    private static final int MAX_PACKET_MS = 60;

    /** For a sustained rate with no burst size: this long at that rate, and a whole packet at least. */
    private static final int DEFAULT_BURST_MS = 200;

    private static final int LARGEST_PACKET = 1500;

    private RtpPlanner() {}

    /** Whether there is a far end, and its SDP wants media (RFC 3264 8.4). */
    public static boolean farEndListens(MediaStream stream) {
        SessionDescription destination = stream.destination();
        return destination == null
                ? !isHeld(stream) && stream.latchId != 0
                : !List.of("sendonly", "inactive").contains(direction(destination));
    }

    /** Whether there is a far end, and its SDP promises media. */
    public static boolean farEndSends(MediaStream stream) {
        SessionDescription destination = stream.destination();
        return destination == null
                ? !isHeld(stream) && stream.latchId != 0
                : !List.of("recvonly", "inactive").contains(direction(destination));
    }

    private static int packetMs(MediaStream stream) {
        SessionDescription destination = stream.destination();
        List<SessionDescription> local = stream.local;
        int wanted = destination == null ? -1 : destination.milliseconds("ptime");
        if (wanted <= 0 && local != null && !local.isEmpty()) {
            wanted = local.getFirst().milliseconds("ptime");
        }
        int most = destination == null ? -1 : destination.milliseconds("maxptime");
        return Math.clamp(
                Math.min(wanted <= 0 ? DEFAULT_PACKET_MS : wanted, most <= 0 ? MAX_PACKET_MS : most),
                MIN_PACKET_MS,
                MAX_PACKET_MS);
    }

    /** What the far end takes. One that is known only by latching is taken to accept what it may send. */
    public static List<Format> sentBy(MediaStream stream) {
        SessionDescription destination = stream.destination();
        return destination != null
                ? Codecs.formatsOf(destination)
                : stream.latchId != 0 ? Codecs.receivedBy(stream) : List.of();
    }

    public static boolean hasFlag(SessionDescription alternative, String flag) {
        for (String attribute : alternative.attributes()) {
            if (attribute.equalsIgnoreCase(flag)) {
                return true;
            }
        }
        return false;
    }

    /** Where an alternative wants its RTCP if that is not muxed (RFC 3605), or null if its {@code a=rtcp} is unusable. */
    public static @Nullable InetSocketAddress rtcpAddress(SessionDescription alternative, InetSocketAddress rtp) {
        String stated = alternative.attribute("rtcp");
        if (stated == null) {
            return rtp.getPort() == 0xFFFF ? null : new InetSocketAddress(rtp.getAddress(), rtp.getPort() + 1);
        }
        String[] words = stated.split("\\s+", -1);
        int port = words[0].matches("\\d{1,5}") ? Integer.parseInt(words[0]) : 0;
        InetAddress host = words.length == 1 ? rtp.getAddress() : words.length == 4 ? IpLiteral.parse(words[3]) : null;
        if (host == null || port == 0 || port > 0xFFFF || host.isMulticastAddress()) {
            return null;
        }
        // Offers for ICE hold a placeholder here.
        return host.isAnyLocalAddress()
                ? new InetSocketAddress(rtp.getAddress(), Math.min(rtp.getPort() + 1, 0xFFFF))
                : host.getAddress().length == rtp.getAddress().getAddress().length
                        ? new InetSocketAddress(host, port)
                        : null;
    }

    /** @param mixed its packets are mixed, so that CLEARMODE will not do */
    static StreamPlan.Payloads payloads(MediaStream stream, boolean mixed) {
        List<Format> received = Codecs.receivedBy(stream);
        List<Format> sent = sentBy(stream);
        List<Format> active = sent.isEmpty() ? received : sent;
        if (!active.isEmpty() && active.getFirst().equals(Codecs.UDPTL)) {
            return new StreamPlan.Payloads(true, List.of(), List.of(), Codecs.UDPTL, DEFAULT_PACKET_MS);
        }
        received = rtpOnly(received);
        sent = rtpOnly(sent);
        Format made = null;
        for (Format format : sent) {
            if ((mixed ? Codecs.isG711(format) : Codecs.fitsTimeslot(format))
                    && (made == null || (!Codecs.isAmong(made, received) && Codecs.isAmong(format, received)))) {
                made = format;
            }
        }
        // With none that fits, the worker makes no audio packet.
        return new StreamPlan.Payloads(
                false,
                received,
                sent,
                made != null ? made : sent.isEmpty() ? Format.PCMA : sent.getFirst(),
                packetMs(stream));
    }

    private static List<Format> rtpOnly(List<Format> formats) {
        return formats.contains(Codecs.UDPTL)
                ? formats.stream()
                        .filter(format -> !format.equals(Codecs.UDPTL))
                        .toList()
                : formats;
    }

    static StreamPlan.Destination destination(MediaStream stream, boolean working) {
        SessionDescription destination = stream.destination();
        Rtcp rtcp = rtcp(stream, destination);
        InetSocketAddress farEnd = stream.farEnd;
        Value dscp = stream.properties.get(GatePackages.DSCP.name());
        return new StreamPlan.Destination(
                farEnd,
                !working || isHeld(stream),
                rtcp,
                rtcp == Rtcp.NONE || destination == null || farEnd == null
                        ? null
                        : rtcp == Rtcp.MUXED ? farEnd : rtcpAddress(destination, farEnd),
                dscp == null ? 0 : ValueType.CodePoint.of(dscp));
    }

    static StreamPlan.Gate gate(MediaStream stream) {
        Value mask = stream.properties.get(GatePackages.SOURCE_MASK.name());
        InetSocketAddress farEnd = stream.farEnd;
        return new StreamPlan.Gate(
                !stream.filtersAddress()
                        ? null
                        : mask != null
                                ? Subnet.parse(mask.text())
                                : farEnd == null ? null : Subnet.of(farEnd.getAddress()),
                stream.filtersPort()
                        ? (int) stream.number(GatePackages.SOURCE_PORT, farEnd == null ? 0 : farEnd.getPort())
                        : 0,
                stream.latchId,
                stream.latched,
                stream.relatching,
                policing(stream));
    }

    private static StreamPlan.Policing policing(MediaStream stream) {
        if (!stream.isOn(GatePackages.POLICING, false)) {
            return StreamPlan.Policing.NONE;
        }
        long sustained = stream.number(GatePackages.SUSTAINED_RATE, 0);
        return new StreamPlan.Policing(
                stream.number(GatePackages.PEAK_RATE, 0),
                stream.number(GatePackages.TOLERANCE, 0) / 10,
                sustained,
                stream.number(GatePackages.BURST, Math.max(LARGEST_PACKET, sustained * DEFAULT_BURST_MS / 1000)));
    }

    private static Rtcp rtcp(MediaStream stream, @Nullable SessionDescription destination) {
        if (!stream.isOn(GatePackages.RTCP, true)) {
            return Rtcp.NONE;
        }
        if (destination != null) {
            // RFC 3556: no bandwidth for either role turns it off.
            if (Codecs.isUdptl(destination) || destination.bandwidths().containsAll(List.of("RS:0", "RR:0"))) {
                return Rtcp.NONE;
            }
            if (hasFlag(destination, "rtcp-mux")
                    && stream.local != null
                    && stream.local.stream().anyMatch(ours -> hasFlag(ours, "rtcp-mux"))) {
                return Rtcp.MUXED;
            }
        }
        return requireNonNull(stream.port).hasRtcp() ? Rtcp.NEXT_PORT : Rtcp.NONE;
    }

    /** By a Remote whose address is all zeros or whose port is 0. */
    private static boolean isHeld(MediaStream stream) {
        return stream.remote != null && !stream.remote.isEmpty() && stream.destination() == null;
    }

    /** The last one stated counts, since a media line's come after the session's. */
    private static String direction(SessionDescription alternative) {
        for (int i = alternative.attributes().size() - 1; i >= 0; i--) {
            String flag = alternative.attributes().get(i).toLowerCase(Locale.ROOT);
            if (flag.equals("sendrecv")
                    || flag.equals("sendonly")
                    || flag.equals("recvonly")
                    || flag.equals("inactive")) {
                return flag;
            }
        }
        return "sendrecv";
    }
}
