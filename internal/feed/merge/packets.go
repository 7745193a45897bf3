package merge

import (
	"bytes"
	"io"
	"time"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/feed/tcp"
)

// A packetLane is all the captures, with their next packet in hand. Its methods take nil for no captures.
type packetLane struct {
	source *tcp.Source
	ahead  lookAhead
	silence
	asked time.Time
	ended bool
	watch openWatch
}

func newPacketLane(packets capture.Source, options tcp.Options) *packetLane {
	p := &packetLane{ahead: lookAhead{Source: packets}}
	p.source = tcp.New(&p.ahead, options)
	return p
}

// lookAhead gives first the result that was fetched for it.
type lookAhead struct {
	capture.Source
	packet *capture.Packet
	err    error
}

func (l *lookAhead) Next() (*capture.Packet, error) {
	packet, err := l.packet, l.err
	if packet == nil && err == nil {
		return l.Source.Next()
	}
	l.packet, l.err = nil, nil
	return packet, err
}

func (p *packetLane) running() bool { return p != nil && !p.ended }
func (p *packetLane) holds() bool   { return p != nil && p.ahead.packet != nil }

// due reports whether to fetch. That waits for a silent pipe, and so is rare while others have work.
func (p *packetLane) due(othersReady bool) bool {
	if !p.running() || p.holds() {
		return false
	}
	return !othersReady || p.since.IsZero() || p.brief() || time.Since(p.asked) > 2*nextGrace
}

// fetch takes a packet in hand, or lets the source deal with what came instead.
func (p *packetLane) fetch(h feed.Handler) (stepped bool, err error) {
	p.ahead.packet, p.ahead.err = p.ahead.Source.Next()
	if p.ahead.err == nil {
		p.speak()
		return false, nil
	}
	p.watch.Handler = h
	err = p.source.Read(&p.watch)
	switch err {
	case feed.ErrIdle:
		p.fallSilent()
		p.asked = time.Now()
		return false, nil
	case io.EOF:
		p.ended = true
		return true, nil
	}
	return true, err
}

func (p *packetLane) step(h feed.Handler, known receivers) error {
	p.watch = openWatch{h, known}
	return p.source.Read(&p.watch)
}

var marker = []byte(record.Marker)

// precedes reports whether the packet in hand goes before a record. Within a
// record's whole second that is any packet without an UPDATE, as it may have an OPEN.
func (p *packetLane) precedes(next *upcoming) bool {
	at := p.ahead.packet.Time.UnixNano()
	if at < next.time || !next.coarse() || at >= next.time+second {
		return at < next.time
	}
	return next.waits() || !holdsUpdate(p.ahead.packet.Data)
}

func holdsUpdate(data []byte) bool {
	for {
		at := bytes.Index(data, marker)
		if at < 0 || len(data)-at < record.BGPHeaderSize {
			return false
		}
		if data[at+record.BGPHeaderSize-1] == byte(dissect.TypeUpdate) {
			return true
		}
		data = data[at+1:]
	}
}

// openWatch notes the ASes whose sessions the captures show.
type openWatch struct {
	feed.Handler
	receivers receivers
}

func (w *openWatch) Message(m *feed.Message) {
	if w.receivers != nil && record.IsOpen(m.Data) {
		if as := record.Opener(m.Data).AS; as != 0 {
			w.receivers.add(as, nil)
		}
	}
	w.Handler.Message(m)
}
