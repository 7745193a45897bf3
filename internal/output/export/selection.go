package export

import (
	"time"

	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// Selection writes chosen rows, each session's OPENs before its first, because
// without them a reader cannot know the wire format or the boundary.
type Selection struct {
	w         *Writer
	greeted   map[int]bool // by message number
	links     map[linkKey]*link
	linksMade int
	// Messages counts the chosen messages written.
	Messages int
	// Flattened is set once a message was written whose view or VRF a capture cannot keep.
	Flattened bool
}

// NewSelection returns a Selection that writes to out.
func NewSelection(out PacketWriter) *Selection {
	return &Selection{w: New(out), greeted: map[int]bool{}, links: map[linkKey]*link{}}
}

// Add writes a row. Rows must come in order; notices are passed over.
func (s *Selection) Add(row *store.Row) error {
	if row.N == 0 {
		return nil
	}
	s.Messages++
	if row.Context.Stream.Format != feed.TCP {
		stream := row.Context.Stream
		s.Flattened = s.Flattened || !stream.View.Sent() || stream.Instance != ""
		return s.addRecord(row)
	}
	opens := [2]*session.Greeting{row.Context.SenderOpen, row.Context.ReceiverOpen}
	if opens[0] != nil && opens[1] != nil && opens[1].N < opens[0].N {
		opens[0], opens[1] = opens[1], opens[0]
	}
	for _, open := range opens {
		if open != nil && !s.greeted[open.N] {
			s.greeted[open.N] = true
			if err := s.w.Message(open.Stream, time.Unix(0, open.Time), open.Data); err != nil {
				return err
			}
		}
	}
	if s.greeted[row.N] {
		return nil
	}
	return s.w.Message(row.Context.Stream, time.Unix(0, row.Frame().Time), row.Data)
}
