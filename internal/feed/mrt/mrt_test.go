package mrt

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"commscope/internal/base/finding"
	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/teach/wire"
)

var (
	ends      = feedtest.Ends{PeerAS: 64496, LocalAS: 64500, Peer: "192.0.2.1", Local: "192.0.2.2"}
	open      = wire.Open(64496, netip.MustParseAddr("192.0.2.101"))
	update    = pipetest.Update("+203.0.113.0/24 64496")
	keepalive = wire.Keepalive()
)

const way = " 192.0.2.1>192.0.2.2"

func read(t testing.TB, records ...[]byte) *feedtest.Transcript {
	t.Helper()
	return feedtest.Read(t, New(feedtest.File(records...), NewSessions(new(record.Shared))))
}

func TestSessions(t *testing.T) {
	unnamed := feedtest.Ends{PeerAS: 64496, LocalAS: 64500, Peer: "0.0.0.0", Local: "0.0.0.0"}
	twin := feedtest.Ends{PeerAS: 64496, LocalAS: 64500, Peer: "192.0.2.5", Local: "192.0.2.6"}
	up := slices.Concat(ends.Received(open), ends.State(5, 6))
	for name, c := range map[string]struct {
		records [][]byte
		want    []string
	}{
		"a state change ends one, and the next is another": {
			[][]byte{ends.Received(update), ends.State(6, 1), ends.State(1, 3), ends.Received(update)},
			[]string{"1 wire UPDATE" + way, "1 closing", "1 closed: its state went from Established to Idle", "2 wire UPDATE" + way},
		},
		"a second connection that fails leaves it alone": {
			[][]byte{up, ends.State(3, 8), ends.Received(open), ends.Received(update), ends.State(4, 1), ends.Received(update)},
			[]string{"1 wire OPEN" + way, "2 wire OPEN" + way, "1 wire UPDATE" + way, "2 closed: its state went from OpenSent to Idle", "1 wire UPDATE" + way},
		},
		"so does a collision": {
			[][]byte{up, ends.Received(wire.Notification(6, 7, nil)), ends.Received(update)},
			[]string{"1 wire OPEN" + way, "2 wire NOTIFICATION" + way, "2 closed: it was a second connection", "1 wire UPDATE" + way},
		},
		"one that comes up takes its place": {
			[][]byte{up, ends.Received(open), ends.State(5, 6), ends.Received(update)},
			[]string{"1 wire OPEN" + way, "2 wire OPEN" + way, "1 closed: a new session took its place", "2 wire UPDATE" + way},
		},
		"without state changes, traffic shows that": {
			[][]byte{ends.Received(update), ends.Received(open), ends.Received(keepalive)},
			[]string{"1 wire UPDATE" + way, "2 wire OPEN" + way, "1 closed: a new session took its place", "2 wire KEEPALIVE" + way},
		},
		"a NOTIFICATION ends it": {
			[][]byte{up, ends.Sent(wire.Notification(4, 0, nil)), ends.Received(open)},
			[]string{"1 wire OPEN" + way, "1 wire NOTIFICATION 192.0.2.2>192.0.2.1", "1 closed: a NOTIFICATION ended it", "2 wire OPEN" + way},
		},
		"an end without addresses fits one": {
			[][]byte{up, unnamed.State(6, 1)},
			[]string{"1 wire OPEN" + way, "1 closed: its state went from Established to Idle"},
		},
		"or casts doubt on two": {
			[][]byte{up, twin.Received(update), unnamed.State(6, 1)},
			[]string{"1 wire OPEN" + way, "2 wire UPDATE 192.0.2.5>192.0.2.6", "1 behind", "2 behind"},
		},
	} {
		t.Run(name, func(t *testing.T) { read(t, c.records...).Expect(c.want...) })
	}
}

func TestLinkLocalPeersAreApart(t *testing.T) {
	first := feedtest.Ends{PeerAS: 64496, LocalAS: 64500, Peer: "fe80::1", Local: "fe80::2", Interface: 3}
	second := first
	second.Interface = 4
	got := read(t, first.Received(update), second.Received(update)).Messages
	if a, b := got[0].Stream, got[1].Stream; a.Connection == b.Connection || a.Link == b.Link || a.Receiver.Host != b.Receiver.Host {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestEverySubtypeOfMessage(t *testing.T) {
	addresses := slices.Concat(wire.U16(0), wire.U16(1), feedtest.Addr(ends.Peer), feedtest.Addr(ends.Local))
	for subtype, want := range map[int]string{1: "", 4: "AS4", 6: "LOCAL", 7: "AS4 LOCAL", 8: "ADDPATH", 9: "AS4 ADDPATH", 10: "LOCAL ADDPATH", 11: "AS4 LOCAL ADDPATH"} {
		ases := wire.Words(64496<<16 | 64500)
		if strings.Contains(want, "AS4") {
			ases = wire.Words(64496, 64500)
		}
		got := read(t, feedtest.MRT(16, subtype, ases, addresses, update), feedtest.MRT(17, subtype, wire.Words(250_000), ases, addresses, update)).Messages
		encoding := feed.Encoding{TwoOctetAS: record.Claim(!strings.Contains(want, "AS4")), AddPath: record.Claim(strings.Contains(want, "ADDPATH"))}
		for _, m := range got {
			sent := m.Stream.Sender.AS == 64500 && m.Stream.Outbound
			if m.Encoding != encoding || sent != strings.Contains(want, "LOCAL") || !bytes.Equal(m.Data, update) {
				t.Errorf("subtype %d gives %+v in %+v", subtype, m.Encoding, m.Stream)
			}
		}
		if len(got) != 2 || got[1].Frames[0].Time-got[0].Frames[0].Time != 250e6 {
			t.Errorf("subtype %d gives %+v", subtype, got)
		}
	}
}

func TestWriterIsOneHostWhateverItsFields(t *testing.T) {
	swapped := func(peerAS uint32, peer, own string) []byte {
		return feedtest.Ends{PeerAS: 64500, LocalAS: peerAS, Peer: own, Local: peer}.Received(update)
	}
	for name, data := range map[string][]byte{
		"in":                 feedtest.Recording(t, "openbgpd-all-in.mrt"),
		"out":                feedtest.Recording(t, "openbgpd-all-out.mrt"),
		"out, without OPENs": slices.Concat(swapped(64496, "192.0.2.1", "192.0.2.2"), swapped(64510, "192.0.2.5", "192.0.2.6")),
		"BIRD":               feedtest.Recording(t, "bird-as2-v6-messages.mrt"),
		"FRR":                feedtest.Recording(t, "frr-all.mrt"),
	} {
		got := read(t, data)
		for _, m := range got.Messages {
			own, peer := m.Stream.Receiver, m.Stream.Sender
			if m.Stream.Outbound {
				own, peer = peer, own
			}
			if own.AS != 64500 || own.Host != 1 || peer.Host != 0 || m.Stream.Outbound != strings.HasPrefix(name, "out") {
				t.Fatalf("%s: got %+v", name, m.Stream)
			}
		}
		if got.Sessions() != 2 || len(data) > 1000 && len(got.Endings()) != 1 {
			t.Errorf("%s: got %d sessions, and %q", name, got.Sessions(), got.Endings())
		}
	}
}

func TestRecordsWithoutAddresses(t *testing.T) {
	ases := wire.Words(64496<<16 | 64500)
	read(t, feedtest.MRT(16, 1, ases, open), feedtest.MRT(16, 0, ases, wire.Words(1<<16|2))).Expect("1 wire OPEN 0.0.0.0>0.0.0.0")
}

func TestOtherRecordsAreCountedAndNamed(t *testing.T) {
	ospf := feedtest.MRT(11, 0, make([]byte, 40))
	read(t, ospf, ends.Received(update), ospf, feedtest.MRT(99, 1), feedtest.MRT(16, 30), feedtest.MRT(13, 7)).Expect("1 wire UPDATE"+way,
		"capture.unsupported: Records of test were passed over: 2 OSPFv2, 1 of type 99, 1 BGP4MP of subtype 30, 1 GEO_PEER_TABLE")

	source := New(feedtest.File(ends.State(1, 2), ospf), NewSessions(new(record.Shared)))
	feedtest.Read(t, source)
	if got, want := source.Status().Contents, "MRT records (1 BGP4MP_STATE_CHANGE_AS4, 1 OSPFv2)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDamageIsTheFeeds(t *testing.T) {
	good := ends.Received(update)
	read(t, good, ends.Received(update[:len(update)-1]), good).Expect(
		"1 wire UPDATE"+way,
		"capture.damaged: A record of test (BGP4MP_MESSAGE_AS4) holds bytes that are no whole BGP message",
		"1 gap: A damaged record may have held a message of this session",
		"1 wire UPDATE"+way)
	read(t, good, bytes.Repeat([]byte("text"), 9), good).Expect(
		"1 wire UPDATE"+way,
		fmt.Sprintf("capture.damaged: test cannot be read after 1 whole record, at byte %d: no MRT record has type 29797 and subtype 30836", len(good)),
		"1 behind")
	if got := read(t, good, make([]byte, 4096)).Notices; len(got) != 1 || !strings.HasSuffix(got[0].Text, "zeros follow") {
		t.Errorf("a tail of zeros gives %+v", got)
	}
	if got := read(t, bytes.Repeat(feedtest.MRT(16, 4), 1000)).Notices; got[len(got)-1].Text != "980 more records of test had such trouble" {
		t.Errorf("a flood gives %d notices, the last %+v", len(got), got[len(got)-1])
	}
}

func TestEveryCutGivesAllBeforeIt(t *testing.T) {
	for _, name := range []string{"frr-et-all.mrt", "bird-table4.mrt"} {
		data := feedtest.Recording(t, name)
		whole := read(t, data).Messages
		var before int // the messages at the last cut between records
		for size, next := 0, 0; size <= len(data); size++ {
			got := read(t, data[:size])
			between := size == next
			if between && size < len(data) {
				next += HeaderSize + int(header(data[size:]).length())
			}
			if between {
				before = len(got.Messages)
			}
			cut := len(got.Notices) == 1 && got.Notices[0].Code == finding.Truncated
			if cut == between || len(got.Messages) != before {
				t.Fatalf("%s at %d: %d messages, want %d; %+v", name, size, len(got.Messages), before, got.Notices)
			}
		}
		if before != len(whole) {
			t.Errorf("%s: %d messages of %d", name, before, len(whole))
		}
	}
}

func TestTooManyPeersLoseNoMessage(t *testing.T) {
	shared := &record.Shared{Keep: 1 << 20}
	most := shared.MostPeerings()
	var data []byte
	for n := range most + 10 {
		e := ends
		e.Peer = pipetest.Prefix(n).Addr().String()
		data = append(data, e.Received(keepalive)...)
	}
	got := feedtest.Read(t, New(feedtest.File(data, ends.Received(update)), NewSessions(shared)))
	if len(got.Messages) != most+11 || len(got.Notices) != 1 || len(got.Endings()) != most {
		t.Errorf("got %d messages, %d endings and %+v", len(got.Messages), len(got.Endings()), got.Notices)
	}
}

func TestASessionThatWasLetGoIsCountedOnce(t *testing.T) {
	shared := &record.Shared{Keep: 1 << 20}
	peers := 3 * shared.MostPeerings()
	var data []byte
	for range 3 {
		for n := range peers {
			e := ends
			e.Peer = pipetest.Prefix(n).Addr().String()
			data = append(data, e.Received(update)...)
		}
	}
	opens, restarts := ends, ends
	notified := slices.Concat(ends.Received(update), ends.Received(wire.Notification(6, 4, nil)))
	opens.Peer, restarts.Peer = pipetest.Prefix(0).Addr().String(), pipetest.Prefix(1).Addr().String()
	file := feedtest.File(notified, data, ends.Received(update), opens.Received(open), restarts.State(6, 1), restarts.Received(update))
	counted := map[int]bool{}
	for _, m := range feedtest.Read(t, New(file, NewSessions(shared))).Messages {
		if !m.Stream.Resumed {
			counted[m.Stream.Connection] = true
		}
	}
	if len(counted) != peers+4 {
		t.Errorf("%d sessions count, want %d, one that ended and three that started anew", len(counted), peers)
	}
}

func TestRecognises(t *testing.T) {
	for _, path := range feedtest.Recordings(t, "*") {
		if got := Recognises(feedtest.Recording(t, path)); got != strings.HasSuffix(path, ".mrt") {
			t.Errorf("%s: got %t", path, got)
		}
	}
	if Recognises(make([]byte, 100)) {
		t.Error("zeros pass for MRT")
	}
}

func FuzzMRT(f *testing.F) {
	for _, path := range feedtest.Recordings(f, "*.mrt") {
		data := feedtest.Recording(f, path)
		f.Add(data[:min(len(data), 1000)])
	}
	for _, c := range entryCases {
		f.Add(slices.Concat(index, c.record))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < HeaderSize || !Recognises(data) {
			return
		}
		for _, m := range read(t, data).Messages {
			if whole, rest := record.CutMessage(m.Data); whole == nil || len(rest) > 0 {
				t.Fatalf("%x is no whole message", m.Data)
			}
			if root := Describe(m.Header); root.Label == "" || root.Length > len(m.Header) {
				t.Fatalf("%x is described as %+v", m.Header, root)
			}
		}
	})
}

func TestOnlyCollects(t *testing.T) {
	arrivals := slices.Concat(ends.Received(update), ends.State(6, 1), ends.Received(update))
	if !OnlyCollects(bytes.NewReader(arrivals)) || !OnlyCollects(bytes.NewReader(arrivals[:len(arrivals)-1])) {
		t.Error("a collector is not known for one")
	}
	internal, downstream := ends, ends
	internal.PeerAS = 64500
	downstream.PeerAS, downstream.LocalAS = 64500, 64510
	for name, more := range map[string][]byte{
		"a sent message": ends.Sent(keepalive), "iBGP": internal.Received(update), "another router": downstream.Received(update),
		"a table": index, "damage": bytes.Repeat([]byte("text"), 9),
	} {
		if OnlyCollects(bytes.NewReader(slices.Concat(arrivals, more))) {
			t.Errorf("a file with %s passes for a collector's", name)
		}
	}
}
