package io.trunkline.dataplane.rtp;

import io.trunkline.nativeio.UdpAddress;
import org.jspecify.annotations.Nullable;

/** Who a stream's far end is: whom it accepts packets from, how many, and where it sends. */
public final class Admission {
    private static final int IPV4_AND_UDP = 28;
    private static final int IPV6_AND_UDP = 48;

    /** As in SetRtpStream. */
    public record Rules(
            UdpAddress remote,
            UdpAddress rtcpRemote,
            SourceFilter filter,
            long latchId,
            UdpAddress latched,
            boolean relatch,
            boolean held,
            Policer.Limits limits) {}

    private Rules rules;
    private @Nullable Policer policer;

    /** Where it latched last. It stays the destination while the next latch is awaited. */
    private @Nullable UdpAddress latched;

    private @Nullable UdpAddress rtcpLatched;
    private boolean latching;

    public Admission(Rules rules, long nowNs) {
        this.rules = rules;
        latched = rules.latchId() != 0 && rules.latched().isSpecified() ? rules.latched() : null;
        latching = rules.latchId() != 0 && (latched == null || rules.relatch());
        policer = rules.limits().isNone() ? null : new Policer(rules.limits(), nowNs);
    }

    public void change(Rules wanted, long nowNs) {
        if (wanted.latchId() != rules.latchId()) {
            latching = wanted.latchId() != 0;
            rtcpLatched = null;
            if (!latching || !wanted.remote().equals(rules.remote())) {
                latched = null;
            }
        }
        // The engine knows of a latch that this worker has missed, if it resumed from an outdated command.
        if (latching && wanted.latched().isSpecified() && !wanted.relatch()) {
            latched = wanted.latched();
            latching = false;
        }
        if (!wanted.limits().equals(rules.limits())) {
            policer = wanted.limits().isNone() ? null : new Policer(wanted.limits(), nowNs);
        }
        rules = wanted;
    }

    public boolean accepts(long high, long low, int port) {
        if (latched != null && !latching) {
            return is(latched, high, low, port);
        }
        return rules.filter().passes(high, low, port);
    }

    /** Once media has latched, no other host can take its RTCP. */
    public boolean acceptsRtcp(long high, long low, int port) {
        if (latched != null && !latching) {
            return is(latched, high, low, port)
                    || (rtcpLatched == null
                            ? is(latched, high, low, latched.port())
                            : is(rtcpLatched, high, low, port));
        }
        return rules.filter().passes(high, low, port)
                || rules.filter().passes(high, low, port - 1)
                || is(rules.rtcpRemote(), high, low, port);
    }

    public boolean isPoliced() {
        return policer != null;
    }

    /** Takes a datagram's share of the allowed rate, if there is that much. */
    public boolean conforms(int length, boolean ipv4, long nowNs) {
        return policer == null || policer.admits(length + (ipv4 ? IPV4_AND_UDP : IPV6_AND_UDP), nowNs);
    }

    /** Whether it waits for a source to give to {@link #latch}. */
    public boolean isLatching() {
        return latching;
    }

    /** The source that a stream is moving away from goes on being heard, but is not latched to again. */
    public boolean latchesTo(long high, long low, int port) {
        return latching && !(rules.relatch() && latched != null && is(latched, high, low, port));
    }

    /** Where it has latched, if the rules show that whoever wrote them does not know. */
    public @Nullable UdpAddress untoldLatch() {
        return latched == null || latching || (latched.equals(rules.latched()) && !rules.relatch()) ? null : latched;
    }

    public void latch(UdpAddress source) {
        latched = source;
        latching = false;
        if (rtcpLatched != null && !is(source, rtcpLatched.high(), rtcpLatched.low(), source.port())) {
            rtcpLatched = null;
        }
    }

    /** Takes the source of valid RTCP on the RTCP port. True if that became its destination. */
    public boolean latchRtcp(long high, long low, int port) {
        if (rules.latchId() == 0 || rtcpLatched != null) {
            return false;
        }
        rtcpLatched = new UdpAddress(high, low, port);
        return true;
    }

    public @Nullable UdpAddress destination() {
        UdpAddress to = latched == null ? rules.remote() : latched;
        return rules.held() || !to.isSpecified() ? null : to;
    }

    /** For RTCP that has a port of its own. */
    public @Nullable UdpAddress rtcpDestination() {
        UdpAddress media = destination();
        if (media == null) {
            return null;
        } else if (rtcpLatched != null) {
            return rtcpLatched;
        } else if (rules.rtcpRemote().isSpecified()) {
            return rules.rtcpRemote();
        }
        return media.port() == Character.MAX_VALUE ? null : new UdpAddress(media.high(), media.low(), media.port() + 1);
    }

    private static boolean is(UdpAddress address, long high, long low, int port) {
        return address.port() == port && address.low() == low && address.high() == high;
    }
}
