package capture

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"time"
)

const (
	maxDatagrams    = 256 // being joined at once
	maxDatagramSize = 65535
	maxFragments    = 1024 // of one datagram
	fragmentWait    = 30 * time.Second
)

type fragment struct {
	offset int
	last   bool
	data   []byte
}

type datagramKey struct {
	src, dst netip.Addr
	id       uint32
	protocol byte
}

// A piece is a fragment whose bytes are in its datagram's store.
type piece struct{ offset, size, storedAt int }

type datagram struct {
	key     datagramKey
	started time.Time
	pieces  []piece // by offset; they never overlap
	store   []byte  // in order of arrival, so an offset allocates nothing
	size    int     // 0 until the last fragment is seen
	bgp     bool    // its first fragment shows a BGP port
	foreign bool    // its first fragment shows that it holds no BGP
	joined  bool
}

// fragmentTable reuses a ring of datagrams, oldest first.
type fragmentTable struct {
	ring   [maxDatagrams]datagram
	next   int
	byKey  map[datagramKey]*datagram
	output []byte
}

// defragment returns the whole payload if f completes it, and otherwise nil.
func (d *Decoder) defragment(id uint32, protocol byte, f fragment) []byte {
	d.census.current = trafficFragment
	if layerOf(protocol) == layerNone && !isExtension(protocol) {
		return nil
	}
	if d.missing > 0 { // it can never be whole; decode what shows
		if f.offset == 0 {
			return f.data
		}
		return nil
	}
	if len(f.data) == 0 || f.offset+len(f.data) > maxDatagramSize {
		return nil
	}
	g := d.datagram(datagramKey{d.src, d.dst, id, protocol})
	if f.offset == 0 && len(f.data) >= 4 {
		bgp := protocol == protoTCP && d.isBGP(f.data)
		otherTCP := protocol == protoTCP && !bgp
		plainUDP := protocol == protoUDP && !isTunnelPort(be16(f.data[2:]))
		if otherTCP || plainUDP {
			g.restart(d.packet.Time)
			g.foreign = true
			return f.data // for the census
		}
		defer func() { g.bgp = bgp }()
		g.foreign = false
	}
	if g.foreign {
		return nil
	}
	if len(g.pieces) == maxFragments && !g.joined {
		d.abandon(g, fmt.Sprintf("A BGP packet has more than %d IP fragments and is skipped", maxFragments))
	}
	if !g.add(f, d.packet.Time) || len(g.store) != g.size {
		return nil
	}
	return d.fragments.join(g)
}

func (d *Decoder) datagram(key datagramKey) *datagram {
	t, now := &d.fragments, d.packet.Time
	g := t.byKey[key]
	if g == nil {
		if t.byKey == nil {
			t.byKey = map[datagramKey]*datagram{}
		}
		g = &t.ring[t.next]
		t.next = (t.next + 1) % maxDatagrams
		if g.bgp && !g.joined && now.Sub(g.started) < fragmentWait {
			d.abandon(g, fmt.Sprintf("More than %d fragmented packets are in progress at once; the oldest are skipped", maxDatagrams))
		}
		delete(t.byKey, g.key)
		g.key, t.byKey[key] = key, g
		g.restart(now)
	} else if now.Sub(g.started).Abs() > fragmentWait {
		g.restart(now)
	}
	return g
}

func (d *Decoder) abandon(g *datagram, why string) {
	if g.bgp && d.isFirst(tooFragmented) {
		d.report(Limit, why)
	}
	g.restart(d.packet.Time)
}

func (g *datagram) restart(now time.Time) {
	*g = datagram{key: g.key, started: now, pieces: g.pieces[:0], store: g.store[:0]}
}

// add stores what is new in f and reports whether there was any. Bytes that
// contradict the stored ones mean that the identifier has been reused.
func (g *datagram) add(f fragment, now time.Time) bool {
	if !g.agrees(f) {
		g.restart(now)
	}
	stored, size := len(g.store), g.size
	at, end := f.offset, f.offset+len(f.data)
	if f.last {
		g.size = end
	}
	for i := g.firstReaching(at); at < end; i++ {
		stop := end
		if i < len(g.pieces) {
			if p := g.pieces[i]; p.offset <= at {
				at = p.offset + p.size
				continue
			}
			stop = min(end, g.pieces[i].offset)
		}
		if len(g.pieces) == maxFragments {
			break
		}
		g.pieces = slices.Insert(g.pieces, i, piece{at, stop - at, len(g.store)})
		g.store = append(g.store, f.data[at-f.offset:stop-f.offset]...)
		at = stop
	}
	return len(g.store) > stored || g.size != size
}

// firstReaching returns the index of the first piece that ends after offset.
func (g *datagram) firstReaching(offset int) int {
	i, _ := slices.BinarySearchFunc(g.pieces, offset+1, func(p piece, end int) int { return p.offset + p.size - end })
	return i
}

func (g *datagram) agrees(f fragment) bool {
	end := f.offset + len(f.data)
	if g.size != 0 && end > g.size || f.last && g.firstReaching(end) < len(g.pieces) {
		return false
	}
	for _, p := range g.pieces[g.firstReaching(f.offset):] {
		from, to := max(p.offset, f.offset), min(p.offset+p.size, end)
		if from >= to {
			break
		}
		if !bytes.Equal(f.data[from-f.offset:to-f.offset], g.store[p.storedAt+from-p.offset:][:to-from]) {
			return false
		}
	}
	return true
}

// join keeps the pieces, so that a duplicate is not taken for a new start.
func (t *fragmentTable) join(g *datagram) []byte {
	g.joined = true
	t.output = t.output[:0]
	for _, p := range g.pieces {
		t.output = append(t.output, g.store[p.storedAt:][:p.size]...)
	}
	return t.output
}
