// Package diff compares the routes that stand at the end of two inputs.
//
// Each input's announcements and withdrawals are logged and sorted in runs, which
// go to disk when memory is full. Merging a link's runs gives its routes in order.
package diff

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"hash/maphash"
	"maps"
	"net/netip"
	"slices"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/query/delta"
	"commscope/internal/store"
)

// Link is a sender and a receiver, as both inputs know them.
type Link struct {
	Src, Dst netip.Addr
	// SrcAS and DstAS are set only for link-local addresses, which repeat.
	SrcAS, DstAS uint32
	// View is feed.Wire for all views that show what was sent, and for tables.
	View     feed.View
	Instance string
}

func linkOf(c *session.Context) Link {
	l := Link{Src: c.Sender.Addr.Addr().WithZone(""), Dst: c.Receiver.Addr.Addr().WithZone(""), View: c.Stream.View, Instance: c.Stream.Instance}
	if l.View.Sent() || l.View == feed.Table {
		l.View = feed.Wire
	}
	if l.Src.IsLinkLocalUnicast() {
		l.SrcAS, l.DstAS = c.Sender.AS, c.Receiver.AS
	}
	return l
}

func (l Link) compare(other Link) int {
	return cmp.Or(l.Src.Compare(other.Src), l.Dst.Compare(other.Dst), cmp.Compare(l.SrcAS, other.SrcAS), cmp.Compare(l.DstAS, other.DstAS),
		cmp.Compare(l.Instance, other.Instance), cmp.Compare(l.View, other.View))
}

// stream is one direction of a session that has carried routes.
type stream struct {
	id      uint32
	context *session.Context // the latest
	runs    []run
}

// Input is the routes of one of the two inputs.
type Input struct {
	spool   spool
	streams map[*feed.Stream]*stream
	byID    map[uint32]*stream
	last    *stream
	nextID  uint32
	// pruneAt is the number of streams at which those that have ended are let go.
	pruneAt int
	// ended has links on which a session with routes has ended.
	ended      map[Link]bool
	lastN      int
	midSession bool

	pending, spare []entry
	// recent finds a record by its hash, since many routes have the same communities.
	recent      [1 << 14]recentRecord
	record, key []byte
}

type recentRecord struct {
	hash uint64
	ref  ref
}

// mostPending keeps the entries that are sorted at once within a processor's cache.
const mostPending = 1 << 16

// NewInput returns an empty Input that keeps about that many bytes in memory, and the rest in a temporary file.
func NewInput(memory int) *Input {
	return &Input{spool: spool{mostBlocks: memory / blockSize}, streams: map[*feed.Stream]*stream{}, byID: map[uint32]*stream{}, ended: map[Link]bool{}}
}

// Size returns the memory of the records in bytes.
func (in *Input) Size() int { return len(in.spool.blocks) * blockSize }

// Close removes the temporary file.
func (in *Input) Close() error { return in.spool.close() }

var seed = maphash.MakeSeed()

// Add takes the next row and its summary. A difference is reported if it is in a route that is selected in either input.
func (in *Input) Add(row *store.Row, s *dissect.Summary, isSelected bool) error {
	in.lastN = max(in.lastN, row.N)
	if len(s.Routes) == 0 {
		return nil
	}
	base := entry{stream: in.streamOf(row.Context).id}
	stands := s.Announced > 0 && delta.Readable(s)
	// Withdrawals go first: a route in both lists counts as announced (RFC 4271 section 4.3).
	if !stands || s.Announced < len(s.Routes) {
		in.addRoutes(s, base, func(r *dissect.Route) bool { return r.Withdrawn || !stands })
	}
	if stands {
		base.state, base.record = in.keepCommunities(s)
		if isSelected {
			base.state |= selected
		}
		in.addRoutes(s, base, func(r *dissect.Route) bool { return !r.Withdrawn })
	}
	if len(in.pending) >= mostPending {
		in.seal()
	}
	return in.spool.err
}

func (in *Input) streamOf(c *session.Context) *stream {
	if in.last == nil || in.last.context.Stream != c.Stream {
		in.last = in.streams[c.Stream]
	}
	if in.last == nil {
		if len(in.streams) >= in.pruneAt {
			in.prune(in.lastN)
			const fewest = 1024
			in.pruneAt = max(2*len(in.streams), fewest)
		}
		in.last = &stream{id: in.nextID}
		in.nextID++
		in.streams[c.Stream] = in.last
		in.byID[in.last.id] = in.last
	}
	in.last.context = c
	in.midSession = in.midSession || c.SenderOpen == nil && c.Stream.View != feed.Table
	return in.last
}

// prune lets go of the streams whose sessions were over when message n came.
func (in *Input) prune(n int) {
	for key, s := range in.streams {
		if s.context.EndedBefore(n) {
			delete(in.streams, key)
			delete(in.byID, s.id)
			in.noteEnded(linkOf(s.context))
		}
	}
}

func (in *Input) noteEnded(link Link) {
	const mostNoted = 10_000
	if len(in.ended) < mostNoted {
		in.ended[link] = true
	}
}

// listHeader is a kind and a length of two bytes.
const listHeader = 3

func (in *Input) keepCommunities(s *dissect.Summary) (state uint64, record ref) {
	in.record = in.record[:0]
	for _, list := range s.Lists {
		if list.Status == 0 {
			in.record = binary.BigEndian.AppendUint16(append(in.record, byte(list.Kind)), list.Length)
			in.record = append(in.record, list.Bytes(s.Message)...)
		}
	}
	hash := maphash.Bytes(seed, in.record)
	recent := &in.recent[hash%uint64(len(in.recent))]
	if recent.hash != hash {
		*recent = recentRecord{hash, in.spool.add(in.record)}
	}
	return hash<<flagBits | announced, recent.ref
}

func appendCommunities(dst []dissect.Community, record []byte) []dissect.Community {
	for len(record) >= listHeader {
		list := dissect.CommunityList{Kind: dissect.CommunityKind(record[0]), Offset: 0, Length: binary.BigEndian.Uint16(record[1:])}
		record = record[listHeader:]
		dst = slices.AppendSeq(dst, list.Values(record))
		record = record[list.Length:]
	}
	return dst
}

// withoutSameLists cuts off the lists that two records start with alike. Only containers come in
// several lists of one kind, so no value of any other kind can be in the rest too.
func withoutSameLists(a, b []byte) (restOfA, restOfB []byte) {
	for len(a) >= listHeader && dissect.CommunityKind(a[0]) != dissect.Container {
		size := listHeader + int(binary.BigEndian.Uint16(a[1:]))
		if !bytes.HasPrefix(b, a[:size]) {
			break
		}
		a, b = a[size:], b[size:]
	}
	return a, b
}

// hashed marks the keys that do not hold their route whole.
const hashed route.Key = 3 << 62

// routeHeader is the ref of the communities, and the family.
const routeHeader = 12

func (in *Input) addRoutes(s *dissect.Summary, base entry, takes func(*dissect.Route) bool) {
	for i := range s.Routes {
		r := &s.Routes[i]
		if !takes(r) || r.Family != dissect.IPv4Unicast && r.Family.Set() == 0 {
			continue
		}
		e := base
		e.pathID = r.PathID
		e.key = hashed
		if route.IsUnicast(r.Family) {
			e.key = route.KeyOf(s, r)
		}
		if e.key&hashed == hashed {
			in.keepRoute(&e, s, r)
		}
		in.pending = append(in.pending, e)
	}
}

// keepRoute gives a route a key that is the same on every run, so that the output is, and a record to print it from.
func (in *Input) keepRoute(e *entry, s *dissect.Summary, r *dissect.Route) {
	in.key = s.AppendRouteKey(in.key[:0], *r)
	hash := fnv.New64a()
	_, _ = hash.Write(in.key) // cannot fail
	e.key = hashed | route.Key(hash.Sum64())
	if e.state == withdrawn {
		return
	}
	in.record = binary.BigEndian.AppendUint64(in.record[:0], uint64(e.record))
	in.record = binary.BigEndian.AppendUint32(in.record, uint32(r.Family))
	in.record = append(in.record, s.Message[r.Offset:][:r.Length]...)
	e.record = in.spool.add(in.record)
}

// seal turns the pending entries into a run for each stream.
func (in *Input) seal() {
	in.pending, in.spare = sortEntries(in.pending, in.spare)
	var current run
	in.record = in.record[:0]
	for i := range in.pending {
		e := &in.pending[i]
		isLast := i+1 == len(in.pending) || in.pending[i+1].stream != e.stream
		if isLast || !in.pending[i+1].samePath(e) {
			in.record = e.appendTo(in.record)
		}
		if isLast || len(in.record) == runRecord {
			current = append(current, in.spool.add(in.record))
			in.record = in.record[:0]
		}
		if !isLast {
			continue
		}
		if s := in.byID[e.stream]; s != nil {
			s.runs = append(s.runs, current)
		}
		current = nil
	}
	in.pending = in.pending[:0]
}

// links returns the streams whose routes stand, the oldest first. Of several views of a link it takes the one nearest the wire.
func (in *Input) links() map[Link][]*stream {
	in.seal()
	in.prune(in.lastN + 1)
	links := map[Link][]*stream{}
	for _, id := range slices.Sorted(maps.Keys(in.byID)) {
		s := in.byID[id]
		link := linkOf(s.context)
		delete(in.ended, link)
		others := links[link]
		switch {
		case len(others) == 0 || s.distance() == others[0].distance():
			links[link] = append(others, s)
		case s.distance() < others[0].distance():
			links[link] = []*stream{s}
		}
	}
	return links
}

// distance is zero for the bytes that were sent, and for a table, which later messages bring up to date.
func (s *stream) distance() feed.View {
	if s.context.Stream.View == feed.Table {
		return feed.Wire
	}
	return s.context.Stream.View
}

// MidSession reports whether routes came on a session whose start the input lacks.
func (in *Input) MidSession() bool { return in.midSession }

// adopt gives each table's link the one link of the other input that has its sender. A table does not say at which address its router received.
func adopt(tables, others map[Link][]*stream) {
	bySender := map[Link][]Link{}
	for link := range others {
		if tables[link] == nil {
			bySender[link.senderAlone()] = append(bySender[link.senderAlone()], link)
		}
	}
	for _, link := range slices.SortedFunc(maps.Keys(tables), Link.compare) {
		fits := bySender[link.senderAlone()]
		if others[link] == nil && tables[link][0].context.Stream.View == feed.Table && len(fits) == 1 && tables[fits[0]] == nil {
			tables[fits[0]] = tables[link]
			delete(tables, link)
		}
	}
}

func (l Link) senderAlone() Link {
	l.Dst, l.DstAS = netip.Addr{}, 0
	return l
}

// Ended returns, after Compare, how many links had carried routes and had no session with any at the end. It stops counting at 10,000.
func (in *Input) Ended() int { return len(in.ended) }
