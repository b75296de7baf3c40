<?xml version="1.0" encoding="UTF-8"?>
<!--
  All that the engine and a media worker say to each other. Each message starts with messageHeader,
  and a worker handles commands, and answers them, in the order sent.

  A command states a whole wanted state, so sending it again changes nothing. Its stamp orders it:
  a worker ignores a command from an epoch older than the newest it has seen, and one whose stamp is
  not newer than the last that it applied to that port or stream.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="io.trunkline.sbe.media" id="1" version="0"
                   byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <composite name="groupSizeEncoding">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="numInGroup" primitiveType="uint16"/>
    </composite>
    <composite name="VarText">
      <type name="length" primitiveType="uint16"/>
      <type name="varData" primitiveType="uint8" length="0" characterEncoding="UTF-8"/>
    </composite>
    <composite name="Stamp">
      <type name="epoch" primitiveType="int64" description="Rises with each start of an engine."/>
      <type name="version" primitiveType="int64" description="Rises with each command of an epoch."/>
    </composite>
    <composite name="Address" description="IPv4 is written IPv4-mapped. Port 0 means no address.">
      <type name="high" primitiveType="int64"/>
      <type name="low" primitiveType="int64"/>
      <type name="port" primitiveType="uint16"/>
    </composite>
    <enum name="Encoding" encodingType="uint8">
      <validValue name="OTHER" description="Can be forwarded, but not played into a timeslot.">0</validValue>
      <validValue name="PCMA">1</validValue>
      <validValue name="PCMU">2</validValue>
      <validValue name="CLEARMODE">3</validValue>
      <validValue name="TELEPHONE_EVENT" description="RFC 4733.">4</validValue>
      <validValue name="COMFORT_NOISE" description="RFC 3389.">5</validValue>
    </enum>
    <set name="Flow" encodingType="uint8"
         description="As seen from outside the context (H.248.1 7.1.7). Signals, detectors and RTCP reports do not depend on it.">
      <choice name="receive" description="What arrives goes to the streams that name this one as a source.">0</choice>
      <choice name="send" description="What its sources receive is sent out.">1</choice>
      <choice name="loopback" description="What arrives is sent back out; set alone.">2</choice>
    </set>
    <set name="Watch" encodingType="uint8" description="What to report, by Detected, of all that arrives from outside.">
      <choice name="digits" description="In band, and on RTP also as telephone events.">0</choice>
      <choice name="dataTones" description="CNG, ANS and V.21 flags.">1</choice>
      <choice name="payloadType" description="A change of the codec that is received.">2</choice>
    </set>
    <composite name="Treatment" description="What is done to a stream's audio beyond carrying it. All zero asks for nothing.">
      <ref name="watch" type="Watch"/>
      <type name="checkToneHz" primitiveType="uint16" description="A continuity check tone to report."/>
      <type name="gainDb" primitiveType="int8" description="Applied to what a timeslot sends out."/>
      <type name="passThrough" primitiveType="uint8"
            description="1 for fax and modem calls: a fixed jitter buffer, and no concealment, gain or digit relay."/>
    </composite>
    <composite name="SourceFilter" description="Whom RTP is accepted from. All zero is anyone. RTCP may also come from the port above each, and from rtcpRemote.">
      <type name="high" primitiveType="int64"/>
      <type name="low" primitiveType="int64"/>
      <type name="prefixLength" primitiveType="uint8" description="How many of the 128 bits must match."/>
      <type name="firstPort" primitiveType="uint16"/>
      <type name="lastPort" primitiveType="uint16" description="0 for any port."/>
    </composite>
    <composite name="Policing" description="Token buckets on what arrives, in octets of whole IP packets. A rate of 0 is no limit.">
      <type name="peakRate" primitiveType="uint32" description="A second. Its bucket holds one largest packet plus the tolerance."/>
      <type name="toleranceUs" primitiveType="uint32"/>
      <type name="sustainedRate" primitiveType="uint32"/>
      <type name="burst" primitiveType="uint32" description="The bucket of the sustained rate."/>
    </composite>
    <enum name="Transport" encodingType="uint8">
      <validValue name="RTP">0</validValue>
      <validValue name="UDPTL" description="Forwarded unread.">1</validValue>
    </enum>
    <enum name="Rtcp" encodingType="uint8">
      <validValue name="NONE">0</validValue>
      <validValue name="NEXT_PORT" description="On the port above the local one.">1</validValue>
      <validValue name="MUXED" description="On the local port (RFC 5761). What comes to the port above is taken too.">2</validValue>
    </enum>
    <enum name="SignalKind" encodingType="uint8">
      <validValue name="TONE">0</validValue>
      <validValue name="DIGIT" description="As a telephone event where the far end takes those, else in band.">1</validValue>
    </enum>
    <enum name="Detection" encodingType="uint8" description="Each says what the value of Detected is.">
      <validValue name="DIGIT_START" description="RFC 4733's event code, 0 to 15.">0</validValue>
      <validValue name="DIGIT_END" description="The same; it has a duration.">1</validValue>
      <validValue name="CNG">2</validValue>
      <validValue name="ANS" description="2100 Hz, with or without modulation and phase reversals.">3</validValue>
      <validValue name="V21_FLAGS">4</validValue>
      <validValue name="CHECK_TONE_START">5</validValue>
      <validValue name="CHECK_TONE_END">6</validValue>
      <validValue name="PAYLOAD_TYPE" description="The new one. Events and comfort noise are no change.">7</validValue>
      <validValue name="LOOP" description="Needs no Watch. A forwarding loop was stopped.">8</validValue>
    </enum>
    <enum name="Encapsulation" encodingType="uint8">
      <validValue name="CESOPSN">0</validValue>
      <validValue name="SATOP">1</validValue>
    </enum>
    <set name="SpanOptions" encodingType="uint8">
      <choice name="rtpHeader">0</choice>
      <choice name="internalTiming" description="It sends on its own clock, not in step with its peer.">1</choice>
      <choice name="crc4" description="SAToP: the frame that it generates has the CRC-4 multiframe.">2</choice>
    </set>
    <set name="SpanDefects" encodingType="uint8">
      <choice name="packetLoss" description="A peer that was heard has stopped.">0</choice>
      <choice name="lineFault" description="The L bit.">1</choice>
      <choice name="remotePacketLoss" description="The R bit.">2</choice>
      <choice name="remoteDefect" description="CESoPSN's M bits, or G.704's A bit.">3</choice>
      <choice name="frameLoss" description="SAToP: no G.704 frame is found.">4</choice>
      <choice name="alarmIndication" description="SAToP: all ones.">5</choice>
    </set>
    <enum name="ShortCut" encodingType="uint8" description="How two streams that point at each other skip the network.">
      <validValue name="NONE">0</validValue>
      <validValue name="PACKETS" description="What one would send, the other receives.">1</validValue>
      <validValue name="SAMPLES" description="Their timeslot peers are switched, and no packet is made.">2</validValue>
    </enum>
    <enum name="OpenResult" encodingType="uint8">
      <validValue name="OPENED">0</validValue>
      <validValue name="IN_USE" description="Another port may work.">1</validValue>
      <validValue name="FAILED" description="No other port of this address will work now.">2</validValue>
      <validValue name="AWAY" description="Its node cannot be reached. NodeState tells when it can.">3</validValue>
    </enum>
  </types>

  <!-- Commands: engine to worker. -->

  <sbe:message name="OpenSpan" id="1" description="Starts a pseudowire. Answered by Opened.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="correlationId" id="2" type="int64"/>
    <field name="spanId" id="3" type="int32"/>
    <field name="local" id="4" type="Address"/>
    <field name="remote" id="5" type="Address"/>
    <field name="timeslots" id="6" type="uint16" description="31 for an E1, 24 for a T1."/>
    <field name="law" id="7" type="Encoding"/>
    <field name="framesPerPacket" id="8" type="uint16"/>
    <field name="jitterMs" id="9" type="uint16"/>
    <field name="firstSequence" id="10" type="uint16"/>
    <field name="encapsulation" id="11" type="Encapsulation"/>
    <field name="options" id="12" type="SpanOptions"/>
    <field name="subset" id="13" type="uint32" description="CESoPSN: bit n is set if timeslot n is carried. 0 for all."/>
    <field name="payloadType" id="14" type="uint8" description="Of the RTP header."/>
    <field name="ssrc" id="15" type="int32"/>
    <field name="node" id="16" type="uint16" description="Its place among the media nodes. 0 in one process."/>
  </sbe:message>

  <sbe:message name="SetSpan" id="9">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="spanId" id="2" type="int32"/>
    <field name="lineDown" id="3" type="uint8" description="1 to send the L bit: this end carries nothing valid."/>
  </sbe:message>

  <sbe:message name="OpenPort" id="2" description="Binds an RTP port, which drops all until a stream names it. Answered by Opened. A failure changes nothing.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="correlationId" id="2" type="int64"/>
    <field name="local" id="3" type="Address"/>
    <field name="withRtcp" id="4" type="uint8" description="1 to bind the port above it too, also if it is open already."/>
    <field name="node" id="5" type="uint16" description="As in OpenSpan."/>
  </sbe:message>

  <sbe:message name="ClosePort" id="3" description="The port, and its RTCP port, can be bound again as soon as this is handled.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="local" id="2" type="Address"/>
  </sbe:message>

  <sbe:message name="SetRtpStream" id="4" description="Creates or changes a stream of an IP termination.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="streamId" id="2" type="int64" description="Positive, and never used for another stream."/>
    <field name="flow" id="4" type="Flow"/>
    <field name="treatment" id="20" type="Treatment"/>
    <field name="local" id="5" type="Address" description="An open port. It may change."/>
    <field name="remote" id="6" type="Address" description="The destination. With none, nothing is sent: no media, signal or report."/>
    <field name="filter" id="21" type="SourceFilter"/>
    <field name="latchId" id="22" type="int64"
           description="0 for no latching. After each new value, the first source that passes the filter becomes the only source and, unless held, the destination; RTCP latches by itself. Latched tells of it."/>
    <field name="latched" id="23" type="Address" description="Where this latchId had latched. Read only by a stream that is new, or has not latched itself."/>
    <field name="relatch" id="38" type="uint8" description="1 if latched is where an earlier latchId had: that stays the destination until another source comes."/>
    <field name="held" id="24" type="uint8" description="1 if nothing may be sent, even to a latched address."/>
    <field name="transport" id="25" type="Transport"/>
    <field name="rtcp" id="26" type="Rtcp"/>
    <field name="rtcpRemote" id="27" type="Address"/>
    <field name="dscp" id="28" type="uint8" description="The code point, 0 to 63."/>
    <field name="policing" id="29" type="Policing"/>
    <field name="sendPayloadType" id="7" type="uint8" description="This and the next two apply to packets made from samples."/>
    <field name="sendEncoding" id="8" type="Encoding"/>
    <field name="sendPacketMs" id="9" type="uint16" description="10 to 60."/>
    <field name="maxJitterMs" id="10" type="uint16" description="nt/jit: the most that the jitter buffer may add."/>
    <field name="ssrc" id="11" type="int32" description="This and the next two are read once, at creation."/>
    <field name="firstSequence" id="12" type="uint16"/>
    <field name="firstTimestamp" id="13" type="int32"/>
    <field name="shortCut" id="18" type="ShortCut"/>
    <field name="twinStreamId" id="19" type="int64" description="The other end of the short cut, which names this one."/>
    <group name="sources" id="30" dimensionType="groupSizeEncoding" description="The streams that it hears. Two or more are mixed.">
      <field name="sourceId" id="31" type="int64"/>
    </group>
    <group name="receiveFormats" id="14" dimensionType="groupSizeEncoding" description="Local's. A payload type that is not here is forwarded as it is.">
      <field name="payloadType" id="15" type="uint8"/>
      <field name="encoding" id="16" type="Encoding"/>
      <field name="clockRate" id="17" type="int32"/>
      <field name="codec" id="32" type="int64" description="Equal for equal name, rate and channels."/>
    </group>
    <group name="sendFormats" id="33" dimensionType="groupSizeEncoding" description="Remote's, in its order.">
      <field name="payloadType" id="34" type="uint8"/>
      <field name="encoding" id="35" type="Encoding"/>
      <field name="clockRate" id="36" type="int32"/>
      <field name="codec" id="37" type="int64"/>
    </group>
  </sbe:message>

  <sbe:message name="SetTimeslotStream" id="5" description="Creates or changes a physical termination's stream.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="streamId" id="2" type="int64"/>
    <field name="flow" id="4" type="Flow"/>
    <field name="treatment" id="7" type="Treatment"/>
    <field name="spanId" id="5" type="int32"/>
    <field name="timeslot" id="6" type="uint16" description="Its number on the line, from 1."/>
    <group name="sources" id="8" dimensionType="groupSizeEncoding">
      <field name="sourceId" id="9" type="int64"/>
    </group>
  </sbe:message>

  <sbe:message name="SetSignals" id="10"
               description="All that a stream plays toward outside, in place of its sources. An instance that it already knows goes on, or stays ended. A tone that is left out stops. Digits queue, and each is played whole with a pause after it, even if it is left out meanwhile.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="streamId" id="2" type="int64"/>
    <group name="signals" id="3" dimensionType="groupSizeEncoding" description="Tones that play together are added.">
      <field name="instanceId" id="4" type="int64" description="Rises within an epoch."/>
      <field name="kind" id="5" type="SignalKind"/>
      <field name="digit" id="6" type="uint8" description="RFC 4733's event code."/>
      <field name="durationMs" id="7" type="uint32" description="0: until it is left out."/>
      <group name="cadence" id="8" dimensionType="groupSizeEncoding" description="A tone's steps, repeated.">
        <field name="firstHz" id="9" type="uint16" description="0 for none, so a step with neither is silence."/>
        <field name="secondHz" id="10" type="uint16"/>
        <field name="levelDbm0" id="11" type="int8" description="Of each frequency."/>
        <field name="stepMs" id="12" type="uint16" description="0: for ever."/>
      </group>
    </group>
  </sbe:message>

  <sbe:message name="ReleaseStream" id="6" description="A timeslot goes idle; a port stays open until ClosePort.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="streamId" id="2" type="int64"/>
  </sbe:message>

  <sbe:message name="QueryStatistics" id="7" description="Answered by Statistics; all zero for an unknown stream.">
    <field name="correlationId" id="1" type="int64"/>
    <field name="streamId" id="2" type="int64"/>
  </sbe:message>

  <sbe:message name="Sync" id="8" description="Answered by Synced, once every earlier command is in effect.">
    <field name="correlationId" id="1" type="int64"/>
  </sbe:message>

  <sbe:message name="Sweep" id="11"
               description="Ends a restatement of everything: releases each stream, closes each port and span, and stops the signals of each stream, that no command has named since a stamp.">
    <field name="stamp" id="1" type="Stamp"/>
    <field name="since" id="2" type="Stamp" description="What was named under this very stamp stays."/>
  </sbe:message>

  <!-- Events: worker to engine. -->

  <sbe:message name="Opened" id="101" description="Opening what is already open also gives OPENED.">
    <field name="correlationId" id="1" type="int64"/>
    <field name="result" id="2" type="OpenResult"/>
    <data name="cause" id="3" type="VarText"/>
  </sbe:message>

  <sbe:message name="Statistics" id="102" description="Since the stream's creation. Octets are payload only.">
    <field name="correlationId" id="1" type="int64"/>
    <field name="streamId" id="2" type="int64"/>
    <field name="packetsSent" id="3" type="int64"/>
    <field name="packetsReceived" id="4" type="int64"/>
    <field name="octetsSent" id="5" type="int64"/>
    <field name="octetsReceived" id="6" type="int64"/>
    <field name="packetsExpected" id="7" type="int64" description="RFC 3550 A.3, summed over sources."/>
    <field name="packetsLost" id="8" type="int64" description="RFC 3550 A.3; never below 0."/>
    <field name="jitter" id="9" type="int64" description="RFC 3550 A.8, in timestamp units."/>
    <field name="nextSequence" id="10" type="uint16" description="Of a packet made from a timeslot now."/>
    <field name="nextTimestamp" id="11" type="int32"/>
    <field name="roundTripUs" id="12" type="int64" description="RFC 3550 6.4.1; 0 until it is measured."/>
    <field name="farReports" id="13" type="int64" description="How many RTCP report blocks the far end has sent on what it gets from this stream."/>
    <field name="farFractionLost" id="14" type="uint8" description="Of the last of them, in 256ths."/>
    <field name="packetsFiltered" id="15" type="int64" description="Dropped by the source filter."/>
  </sbe:message>

  <sbe:message name="Synced" id="103">
    <field name="correlationId" id="1" type="int64"/>
  </sbe:message>

  <sbe:message name="Detected" id="104">
    <field name="streamId" id="1" type="int64"/>
    <field name="what" id="2" type="Detection"/>
    <field name="value" id="3" type="int32"/>
    <field name="durationMs" id="4" type="int32"/>
  </sbe:message>

  <sbe:message name="Latched" id="105">
    <field name="streamId" id="1" type="int64"/>
    <field name="latchId" id="2" type="int64"/>
    <field name="source" id="3" type="Address"/>
  </sbe:message>

  <sbe:message name="SpanState" id="106" description="Sent when the peer is first heard, and when the defects change. The last one is never lost.">
    <field name="spanId" id="1" type="int32"/>
    <field name="defects" id="2" type="SpanDefects"/>
  </sbe:message>

  <sbe:message name="NodeState" id="107"
               description="Not from a worker, but from what joins the media nodes. Each is taken to be there until this says otherwise.">
    <field name="node" id="1" type="uint16"/>
    <field name="present" id="2" type="uint8"
           description="0: it is away. 1: it has joined after missing commands, so it needs everything stated again, and a Sweep."/>
  </sbe:message>

  <sbe:message name="LinkState" id="108" description="From a media node: sent when an interface's link changes, and again whenever control connects.">
    <field name="up" id="1" type="uint8"/>
    <data name="name" id="2" type="VarText" description="The interface's."/>
  </sbe:message>

  <!-- A session between a control node and a media node. Neither the engine nor a worker sees these. -->

  <sbe:message name="Hello" id="201" description="Control's first message. Every schema version must be able to read it, and Refused.">
    <field name="epoch" id="1" type="int64"/>
    <field name="session" id="2" type="int64" description="Rises with each Hello of an epoch."/>
    <field name="unlessSession" id="3" type="int64" description="If the node still has this session, it ignores the Hello."/>
    <field name="fingerprint" id="4" type="int64" description="Of the list of nodes."/>
    <field name="replyStream" id="5" type="int32" description="Aeron's stream ID for all that the node sends."/>
    <field name="incarnation" id="6" type="int64" description="From the last Welcome, or 0."/>
    <field name="newsSeen" id="7" type="int64" description="As in Beat, if the incarnation is still that."/>
    <data name="sender" id="8" type="VarText"/>
    <data name="receiver" id="9" type="VarText"/>
  </sbe:message>

  <sbe:message name="Welcome" id="202" description="The node's first message. Commands may follow it.">
    <field name="incarnation" id="1" type="int64" description="Differs with each start of the node."/>
    <field name="newsSeen" id="2" type="int64" description="How many Detected and Latched came before the next."/>
    <data name="io" id="3" type="VarText" description="For people: what moves its packets."/>
  </sbe:message>

  <sbe:message name="Refused" id="203" description="In place of Welcome.">
    <data name="cause" id="1" type="VarText"/>
  </sbe:message>

  <sbe:message name="Beat" id="204" description="Control's heartbeat.">
    <field name="newsSeen" id="1" type="int64" description="The node need not keep so many of its first Detected and Latched."/>
  </sbe:message>

  <sbe:message name="Pulse" id="205" description="The node's heartbeat.">
    <group name="counters" id="1" dimensionType="groupSizeEncoding" description="Those that are not zero.">
      <field name="name" id="2" type="int32" description="Java's hash code of the metric's name."/>
      <field name="value" id="3" type="int64"/>
    </group>
  </sbe:message>
</sbe:messageSchema>
