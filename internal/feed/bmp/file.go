package bmp

import (
	"time"

	"commscope/internal/base/intake"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

// New returns the source of the messages in a file or pipe that holds one router's stream.
func New(in *intake.File, shared *record.Shared) *record.File {
	return record.NewFile(in, &decoder{router: newRouter(in.Name, shared), live: in.Live}, &shared.Numbers)
}

// decoder implements record.Decoder.
//
// A file has no time of arrival, and a record's own is when its route or session
// began, or zero. The stream's order is right, though, so its time never goes back.
type decoder struct {
	router
	live bool
	now  int64
	// dated is set once a record has told the time since the last Initiation.
	dated bool
}

func (d *decoder) HeaderSize() int                 { return HeaderSize }
func (d *decoder) Size(header []byte) (int, error) { return Size(header) }
func (d *decoder) Contents() string                { return d.log.Contents("BMP") }
func (d *decoder) OneSided() bool                  { return false }
func (d *decoder) Memory() int                     { return d.memory() }

// Start finds the time for the first records, which have none.
func (d *decoder) Start(ahead []byte) {
	for rec := range record.All(ahead, d) {
		if headers(rec).aboutPeer() && headers(rec).time() != 0 {
			d.now = headers(rec).time()
			return
		}
	}
	if d.live {
		d.now = time.Now().UnixNano()
	}
}

func (d *decoder) Time(data []byte) int64 {
	rec := headers(data)
	if rec.kind() == initiation {
		d.dated = false
	}
	if rec.aboutPeer() && rec.time() != 0 && (!d.dated || rec.time() > d.now) {
		d.now = rec.time()
		d.dated = true
	}
	return d.now
}

func (d *decoder) Crossing(data []byte) (sender, receiver uint32) {
	rec := headers(data)
	if !rec.aboutPeer() || rec.kind() != monitoring || rec.has(flagOut) {
		return 0, 0
	}
	p := d.byKey[keyOf(rec)]
	if update, _ := rec.monitored(); p == nil || !record.Announces(update) {
		return 0, 0
	}
	return p.Peer.AS, p.Local.AS
}

func (d *decoder) Decode(h feed.Handler, data []byte, at feed.Frame) (done bool) {
	d.decode(h, data, at)
	return true
}

func (d *decoder) End(h feed.Handler, whole bool, at feed.Frame) {
	d.log.Finish(h, at)
	if !whole {
		d.doubt(h)
	}
}
