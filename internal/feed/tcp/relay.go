package tcp

import (
	"fmt"
	"net/netip"

	"commscope/internal/feed"
	"commscope/reassembly"
)

// relay is the assembler's handler. It passes results on in the words of package feed.
type relay struct {
	handler  feed.Handler
	numbers  *feed.Numbers
	observer *observer
	now      moment // of the latest packet
	messages int
	notices  int
	guest    counter
	losses   losses
	evicted  evicted

	connections map[int]*connection // those that are open, by the assembler's number
	// message is reused. Its stream stays that of latest, since messages come in runs.
	message  feed.Message
	latest   *reassembly.Stream
	progress *progress // of its connection
	// aborted counts the connections in a row that two addresses closed after an OPEN.
	aborted map[[2]netip.Addr]int
}

// A connection has the streams of its two directions, in the order in which they first delivered.
type connection struct {
	streams  [2]*feed.Stream
	progress progress
}

func (r *relay) streamOf(s *reassembly.Stream) *feed.Stream {
	c := r.connections[s.Connection]
	switch {
	case c == nil:
		first := &feed.Stream{
			ID: r.numbers.Stream(), Connection: r.numbers.Connection(),
			Src: s.Src, Dst: s.Dst, Resumed: r.evicted.take(s),
		}
		r.observer.describe(first, s.Circuit)
		r.connections[s.Connection] = &connection{streams: [2]*feed.Stream{first}}
		return first
	case c.streams[0].Src == s.Src:
		return c.streams[0]
	case c.streams[1] == nil:
		back := *c.streams[0]
		back.ID = r.numbers.Stream()
		back.Src, back.Dst = back.Dst, back.Src
		back.Sender, back.Receiver = back.Receiver, back.Sender
		c.streams[1] = &back
	}
	return c.streams[1]
}

func (r *relay) forGuest() feed.Handler {
	r.guest.Handler = r.handler
	return &r.guest
}

func (r *relay) sawBGP() bool { return r.messages+r.guest.messages > 0 }

// notice gives a finding at the latest packet.
func (r *relay) notice(n feed.Notice) {
	n.At = r.now.feedFrame()
	r.notices++
	r.handler.Notice(n)
}

func (r *relay) Message(s *reassembly.Stream, data []byte, frames []reassembly.Frame) {
	r.messages++
	if s != r.latest {
		r.latest, r.message.Stream = s, r.streamOf(s)
		r.progress = &r.connections[s.Connection].progress
	}
	r.message.Data, r.message.Frames = data, frames
	r.progress.note(data[typeAt])
	if kind := data[typeAt]; kind != typeOpen && kind != typeNotification {
		r.handler.Message(&r.message)
		return
	}
	r.message.Evidence = r.observer.hear(s, data, instant(frames[0].Time))
	r.handler.Message(&r.message)
	r.message.Evidence = ""
}

func (r *relay) Gap(s *reassembly.Stream, gap reassembly.Gap) {
	if gap.Cause == reassembly.Limit {
		r.losses.streams++
	}
	text := gapText(s, gap)
	if gap.Cause == reassembly.Lost && r.observer.isBlocked(s) {
		text += "; they were likely lost on the way here, not by the capture (session.stalled)"
	}
	r.handler.Gap(r.streamOf(s), feed.Gap{Missing: gap.Missing, Text: text, At: gap.Frame})
}

func (r *relay) Behind(s *reassembly.Stream) { r.handler.Behind(r.streamOf(s)) }

func (r *relay) Closing(s *reassembly.Stream) { r.handler.Closing(r.streamOf(s)) }

func (r *relay) Closed(s *reassembly.Stream, how reassembly.Ending, _ reassembly.Frame) {
	told := r.notices
	r.observer.closed(s)
	stream := r.streamOf(s)
	if r.notices == told { // TCP has given no better reason
		r.explainClose(s, how, r.connections[s.Connection].progress)
	}
	r.handler.Closed(stream, endingText(s.Src, how))
	delete(r.connections, s.Connection)
	if how == reassembly.Evicted {
		r.losses.connections++
		r.evicted.add(s)
	}
}

func endingText(by netip.AddrPort, how reassembly.Ending) string {
	switch how {
	case reassembly.Finished:
		return by.Addr().String() + " closed the connection"
	case reassembly.Reset:
		return by.Addr().String() + " reset the connection"
	case reassembly.Replaced:
		return "a new connection took its ports"
	}
	return "no longer followed: too many connections"
}

func gapText(stream *reassembly.Stream, gap reassembly.Gap) string {
	way := fmt.Sprintf("from %s to %s", stream.Src.Addr(), stream.Dst.Addr())
	var text string
	switch gap.Cause {
	case reassembly.MidStream:
		text = "The capture starts inside a message " + way
	case reassembly.Unfinished:
		text = "The stream " + way + " ends inside a message"
	case reassembly.Snapped:
		text = fmt.Sprintf("The snap length cut %d bytes from the stream %s", gap.Missing, way)
	case reassembly.Limit:
		text = fmt.Sprintf("%d bytes %s were given up to stay within the buffer limits", gap.Missing, way)
		if gap.Missing == 0 {
			text = "A message " + way + " was given up to stay within the buffer limits"
		}
	case reassembly.Lost:
		text = fmt.Sprintf("%d bytes %s were never captured", gap.Missing, way)
	}
	if gap.Skipped > 0 {
		text += fmt.Sprintf("; %d captured bytes belong to no whole message", gap.Skipped)
	}
	return text
}
