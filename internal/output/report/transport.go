package report

import (
	"fmt"
	"strconv"
	"time"

	"commscope/internal/base/text"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// Detail is a line of a tree that stands for no bytes of the message.
type Detail struct {
	Label, Value string
	// Filter selects the messages that share the value.
	Filter   string
	Help     string
	Children []Detail
}

// mostFrames bounds the frames listed for one message.
const mostFrames = 64

// Transport describes the session, and the frames or the record that carried a row.
func Transport(row *store.Row) []Detail {
	c := row.Context
	if c == nil {
		return nil
	}
	if c.Stream.Format != feed.TCP {
		return feedDetails(row)
	}
	frames := Detail{Label: "Frames", Help: "The packets that carried the message, with their IP and TCP details."}
	for i := range row.Frames[:min(len(row.Frames), mostFrames)] {
		frames.Children = append(frames.Children, frameDetail(c, &row.Frames[i]))
	}
	if len(row.Frames) == 1 {
		frames = frames.Children[0]
	} else {
		frames.Value = fmt.Sprintf("%d to %d, %s", row.Frames[0].Number, row.Frames[len(row.Frames)-1].Number, text.Count(len(row.Frames), "segment"))
	}
	return []Detail{frames, sessionDetail(c)}
}

func frameDetail(c *session.Context, f *feed.Frame) Detail {
	family, version := "ip", "IPv4"
	hops := "Time to live"
	if c.Stream.Src.Addr().Is6() {
		family, version = "ipv6", "IPv6"
		hops = "Hop limit"
	}
	field := func(label, name, value, help string) Detail {
		return Detail{Label: label, Value: value, Filter: name + " == " + value, Help: help}
	}
	number := func(n uint32) string { return strconv.FormatUint(uint64(n), 10) }
	src, dst := c.Stream.Src, c.Stream.Dst
	ip := Detail{Label: version, Value: src.Addr().String() + " > " + dst.Addr().String(), Filter: family, Help: "The innermost IP header.", Children: []Detail{
		field("Source", family+".src", src.Addr().String(), "The sender's address."),
		field("Destination", family+".dst", dst.Addr().String(), "The receiver's address."),
		field(hops, "ip.ttl", number(uint32(f.TTL)), "Directly connected eBGP peers send 1, or 255 where they check the TTL."),
	}}
	tcp := Detail{Label: "TCP", Value: fmt.Sprintf("%d > %d, %s", src.Port(), dst.Port(), text.Count(int(f.Length), "byte")), Filter: "tcp", Help: "The segment's TCP header.", Children: []Detail{
		field("Source port", "tcp.srcport", number(uint32(src.Port())), "The end with port 179 accepted the connection."),
		field("Destination port", "tcp.dstport", number(uint32(dst.Port())), "The end with port 179 accepted the connection."),
		field("Sequence", "tcp.seq_raw", number(f.Seq), "The sequence number as it is on the wire."),
		field("Acknowledgment", "tcp.ack_raw", number(f.Ack), "The acknowledgment number as it is on the wire."),
		{Label: "Flags", Value: f.Flags.String(), Filter: "tcp.flags == " + number(uint32(f.Flags)), Help: "The TCP control bits."},
		field("Window", "tcp.window_size_value", number(uint32(f.Window)), "The receive window, before scaling."),
		field("Payload", "tcp.len", number(f.Length), "The segment's bytes of data. They may belong to several messages."),
	}}
	return Detail{
		Label: "Frame " + strconv.Itoa(f.Number), Value: frameTime(f),
		Filter: "frame.number == " + strconv.Itoa(f.Number), Help: "A packet that carried the message, numbered as Wireshark does.",
		Children: []Detail{ip, tcp},
	}
}

func frameTime(f *feed.Frame) string {
	return time.Unix(0, f.Time).UTC().Format("2006-01-02 15:04:05.000000 UTC")
}

func speakerDetail(label, field string, end End) Detail {
	d := Detail{Label: label, Value: end.String(), Help: ASEvidence(end.Speaker) + "."}
	if end.HasAddress() {
		d.Filter = field + " == " + end.Label()
	}
	if end.Name != "" && end.Name != end.Label() {
		d.Value = end.Name + ", " + d.Value
	}
	if isAddress(end.ID) {
		d.Value += ", identifier " + end.ID.String()
	}
	return d
}

func sessionDetail(c *session.Context) Detail {
	number, boundary := strconv.Itoa(c.Stream.Connection+1), fmt.Sprintf("%s (%s): %s", c.Boundary.Title(), c.BoundaryFrom, c.Reason)
	value := c.Boundary.Title()
	if c.Sender.ASFrom != session.Missing && c.Receiver.ASFrom != session.Missing {
		value = fmt.Sprintf("%s, AS %d > AS %d", value, c.Sender.AS, c.Receiver.AS)
	}
	if c.BoundaryFrom == session.Inferred {
		value += ", inferred"
	}
	if roles := Roles(c); roles != "" {
		value += ", " + roles
	}
	if instance := c.Stream.Instance; instance != "" {
		value += ", VRF " + text.Plain(instance)
	}
	return Detail{Label: "Session " + number, Value: value, Filter: "session == " + number, Help: boundary + ".", Children: []Detail{
		speakerDetail("Sender", "src", Sender(c)),
		speakerDetail("Receiver", "dst", Receiver(c)),
		{Label: "Boundary", Value: boundary, Filter: "boundary == " + c.Boundary.String(), Help: "What lies between the two routers decides which values must stop here. --as and --confed correct it."},
		{Label: "Format", Value: fmt.Sprintf("%s (%s)", c.Format(), c.FormatFrom), Help: "The two OPENs settle how UPDATEs are read. Without them it is inferred; --as-width and --add-path override that."},
	}}
}

// ASEvidence says how a speaker's AS is known.
func ASEvidence(s session.Speaker) string {
	return [...]string{
		session.Missing: "The capture does not show this router's AS; --as gives it", session.Inferred: "The AS is inferred from the paths that this router sends",
		session.Seen: "The AS was seen in this router's OPEN, or a feed gave it", session.Given: "The AS was given with --as",
	}[s.ASFrom]
}
