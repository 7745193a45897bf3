package tcp

import (
	"fmt"

	"commscope/internal/feed"
	"commscope/reassembly"
)

// relay is the assembler's handler. It passes results on in the words of package feed.
type relay struct {
	handler  feed.Handler
	messages int
	// streams has the directions of each open connection.
	streams map[int][]*feed.Stream
	// message is reused. Its stream stays, since messages come in runs.
	message feed.Message
}

func (r *relay) streamOf(s *reassembly.Stream) *feed.Stream {
	if last := r.message.Stream; last != nil && last.ID == s.ID {
		return last
	}
	for _, known := range r.streams[s.Connection] {
		if known.ID == s.ID {
			return known
		}
	}
	if r.streams == nil {
		r.streams = map[int][]*feed.Stream{}
	}
	stream := &feed.Stream{ID: s.ID, Connection: s.Connection, Src: s.Src, Dst: s.Dst}
	r.streams[s.Connection] = append(r.streams[s.Connection], stream)
	return stream
}

func (r *relay) Message(s *reassembly.Stream, data []byte, frames []reassembly.Frame) {
	r.messages++
	r.message.Stream = r.streamOf(s)
	r.message.Data, r.message.Frames = data, frames
	r.handler.Message(&r.message)
}

func (r *relay) Gap(s *reassembly.Stream, gap reassembly.Gap) {
	r.handler.Gap(r.streamOf(s), feed.Gap{Missing: gap.Missing, Text: gapText(s, gap), At: gap.Frame})
}

func (r *relay) Behind(s *reassembly.Stream) { r.handler.Behind(r.streamOf(s)) }

func (r *relay) Closing(s *reassembly.Stream) { r.handler.Closing(r.streamOf(s)) }

func (r *relay) Closed(s *reassembly.Stream, how reassembly.Ending, _ reassembly.Frame) {
	r.handler.Closed(r.streamOf(s), endingText(s, how))
	delete(r.streams, s.Connection)
}

func endingText(s *reassembly.Stream, how reassembly.Ending) string {
	switch how {
	case reassembly.Finished:
		return s.Src.Addr().String() + " closed the connection"
	case reassembly.Reset:
		return s.Src.Addr().String() + " reset the connection"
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
	case reassembly.Lost:
		text = fmt.Sprintf("%d bytes %s were never captured", gap.Missing, way)
	}
	if gap.Skipped > 0 {
		text += fmt.Sprintf("; %d captured bytes belong to no whole message", gap.Skipped)
	}
	return text
}
