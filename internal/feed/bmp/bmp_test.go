package bmp

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	gobgp "github.com/osrg/gobgp/v3/pkg/packet/bmp"

	"commscope/internal/base/finding"
	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/teach/wire"
)

var (
	peer    = feedtest.Peer{Addr: "192.0.2.1", AS: 64496}
	local   = feedtest.Router{Addr: "192.0.2.2", ID: "192.0.2.102", AS: 4200000000, Port: 40000}
	update  = pipetest.Update("+203.0.113.0/24 64496")
	cease   = wire.Notification(6, 2, nil)
	greeted = []string{"1 wire OPEN" + out, "1 wire OPEN" + in}
)

const (
	in  = " 192.0.2.1>192.0.2.2"
	out = " 192.0.2.2>192.0.2.1"
)

func read(t testing.TB, records ...[]byte) *feedtest.Transcript {
	t.Helper()
	return feedtest.Read(t, New(feedtest.File(records...), new(record.Shared)))
}

func flagged(flags byte) feedtest.Peer {
	p := peer
	p.Flags = flags
	return p
}

func TestViews(t *testing.T) {
	// The bit that is V elsewhere is F for Loc-RIB.
	locRIB := feedtest.Peer{Type: 3, Flags: 0x80, Addr: "0.0.0.0", ID: local.ID, AS: local.AS}
	got := read(t, feedtest.Initiation("edge\x1b"), peer.Up(local), peer.Monitor(update), flagged(0x60).Monitor(update),
		flagged(0x10).Monitor(update), flagged(0x50).Monitor(update), peer.Mirror(update), locRIB.Monitor(update))
	got.Expect(append(greeted, "1 in-pre UPDATE"+in, "1 in-post UPDATE"+in, "1 out-pre UPDATE"+out, "1 out-post UPDATE"+out,
		"1 wire UPDATE"+in, "2 loc-rib UPDATE 0.0.0.0>0.0.0.0")...)

	router := feed.Party{AS: local.AS, ID: netip.MustParseAddr(local.ID), Name: `edge\x1b`, Host: 1}
	var widths []feed.Claim
	for _, m := range got.Messages[2:] {
		widths = append(widths, m.Encoding.TwoOctetAS)
		own := m.Stream.Receiver
		if m.Stream.Outbound {
			own = m.Stream.Sender
		}
		if own != router || !bytes.Equal(m.Data, update) {
			t.Errorf("got %+v", m.Stream)
		}
	}
	if want := []feed.Claim{feed.No, feed.Yes, feed.No, feed.No, feed.Unsaid, feed.No}; !slices.Equal(widths, want) {
		t.Errorf("two-octet ASes: got %v, want %v", widths, want)
	}
	if s := got.Messages[2].Stream; s.Src.Port() != 179 || s.Dst.Port() != 40000 || s.Sender.AS != 64496 {
		t.Errorf("got %+v", s)
	}
}

func TestSessions(t *testing.T) {
	reconnected := local
	reconnected.Port++
	again := []string{"2 wire OPEN" + out, "2 wire OPEN" + in}
	for name, c := range map[string]struct {
		records [][]byte
		want    []string
	}{
		"a Peer Up for each view": {[][]byte{flagged(0x40).Up(local)}, greeted},
		"a Peer Up with new ports": {
			[][]byte{peer.Up(reconnected)}, append([]string{"1 closed: a new session took its place"}, again...)},
		"a NOTIFICATION, told for each view": {
			[][]byte{peer.Down(3, cease), flagged(0x40).Down(3, cease), peer.Monitor(pipetest.Update("-203.0.113.0/24"))},
			[]string{"1 wire NOTIFICATION" + in, "1 wire NOTIFICATION" + in, "1 in-pre UPDATE" + in}},
		"one that the router sent": {
			[][]byte{peer.Down(1, cease), peer.Up(local)},
			append([]string{"1 wire NOTIFICATION" + out, "1 closed: a NOTIFICATION ended it"}, again...)},
		"none": {
			[][]byte{peer.Down(2, wire.U16(10)), peer.Down(2, wire.U16(0))},
			[]string{"1 closed: the monitored router closed the session without a NOTIFICATION, on event 10 (HoldTimer_Expires)"}},
		"the peer left": {
			[][]byte{peer.Down(4, nil)}, []string{"1 closed: 192.0.2.1 closed the session without a NOTIFICATION, or its connection failed"}},
		"no longer monitored": {
			[][]byte{peer.Down(5, nil)}, []string{"1 closed: the router stopped reporting this peer; the session may still be up"}},
		"a Termination": {
			[][]byte{feedtest.BMP(5, feedtest.TLV(1, wire.U16(2)))},
			[]string{"1 closed: the router ended its BMP feed (out of resources); the session may still be up"}},
		"two recordings joined": {
			[][]byte{feedtest.Initiation("edge"), peer.Up(local)}, append([]string{"1 closed: the BMP feed started again"}, again...)},
		"an Initiation in mid-feed": {[][]byte{feedtest.Initiation("edge"), peer.Monitor(update)}, []string{"1 in-pre UPDATE" + in}},
		"the mirror overflows": {
			[][]byte{peer.Record(6, feedtest.TLV(1, wire.U16(1)))},
			slices.Repeat([]string{"1 gap: In test the router says that it could not mirror some messages of 192.0.2.1"}, 2)},
	} {
		t.Run(name, func(t *testing.T) {
			read(t, feedtest.Initiation("edge"), peer.Up(local), slices.Concat(c.records...)).Expect(slices.Concat(greeted, c.want)...)
		})
	}
}

func TestPeersWithOneAddress(t *testing.T) {
	inVRF := func(kind byte, distinguisher uint64) feedtest.Peer {
		return feedtest.Peer{Type: kind, Distinguisher: distinguisher, Addr: peer.Addr, AS: peer.AS}
	}
	named := inVRF(1, 64500<<32|2)
	got := read(t, peer.Monitor(update), inVRF(1, 64500<<32|1).Monitor(update), inVRF(1, 1<<48|0xc0000202<<16|7).Monitor(update),
		inVRF(2, 5).Monitor(update), named.Up(local, feedtest.TLV(3, []byte("red"))), named.Monitor(update),
		feedtest.Peer{Addr: "fe80::1", ID: "192.0.2.7", AS: 64496}.Monitor(update),
		feedtest.Peer{Addr: "fe80::1", ID: "192.0.2.8", AS: 64496}.Monitor(update))
	var instances []string
	for _, m := range got.Messages {
		instances = append(instances, m.Stream.Instance)
	}
	want := []string{"", "64500:1", "192.0.2.2:7", "instance 5", "red", "red", "red", "", ""}
	if !slices.Equal(instances, want) || got.Sessions() != 7 {
		t.Errorf("got %q in %d sessions", instances, got.Sessions())
	}
}

func TestTooManyPeersLoseNoMessage(t *testing.T) {
	shared := &record.Shared{Keep: 1 << 20}
	most := shared.MostPeerings()
	var data []byte
	for n := range most + 10 {
		data = append(data, feedtest.Peer{Addr: pipetest.Prefix(n).Addr().String(), AS: 64496}.Monitor(update)...)
	}
	got := feedtest.Read(t, New(feedtest.File(data), shared))
	if len(got.Messages) != most+10 || len(got.Endings()) != most || len(got.Notices) != 1 || got.Notices[0].Code != finding.Limit {
		t.Errorf("got %d messages, %d endings and %+v", len(got.Messages), len(got.Endings()), got.Notices)
	}
}

func TestTimeNeverGoesBack(t *testing.T) {
	var data []byte
	for _, seconds := range []int{-1, 5, 3, -1, 7} {
		p := peer
		p.Seconds = seconds
		data = append(data, p.Monitor(update)...)
	}
	var got []int64
	for _, m := range read(t, feedtest.Initiation("edge"), data).Messages {
		got = append(got, m.Frames[0].Time/1e9-feedtest.Epoch)
	}
	if want := []int64{5, 5, 5, 5, 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestVersion4(t *testing.T) {
	indexed := func(kind int, value []byte) []byte {
		return slices.Concat(wire.U16(kind), wire.U16(len(value)), wire.U16(0), value)
	}
	for _, body := range [][]byte{
		slices.Concat(indexed(3, []byte("global")), indexed(4, update)),
		slices.Concat(indexed(7, update), indexed(5, []byte("global"))),
		slices.Concat(update, indexed(1, []byte{1})),
	} {
		rec := peer.Monitor(body)
		rec[0] = 4
		if got := read(t, rec); len(got.Lines) != 1 || !bytes.Equal(got.Messages[0].Data, update) {
			t.Errorf("%x gives %q", body, got.Lines)
		}
	}
}

func TestWhatMayFollowAnUpdate(t *testing.T) {
	pathStatus := feedtest.TLV(60002, wire.Words(10))
	for messages, rest := range map[int][]byte{1: pathStatus, 2: update} {
		rec := peer.Monitor(slices.Concat(update, rest))
		if got := read(t, rec); len(got.Messages) != messages || len(got.Lines) != messages || !(Guest{}).Recognises(rec) {
			t.Errorf("%x after it gives %q", rest, got.Lines)
		}
	}
	if got := read(t, peer.Monitor(slices.Concat(update, pathStatus[:7]))); len(got.Messages) != 1 || len(got.Notices) != 1 {
		t.Errorf("stray bytes give %q", got.Lines)
	}
}

func TestDamageIsTheFeeds(t *testing.T) {
	const unknown = " 192.0.2.1>0.0.0.0"
	good, cut := peer.Monitor(update), update[:len(update)-1]
	read(t, good, peer.Monitor(cut), feedtest.BMP(0, []byte{1}), feedtest.BMP(200), good, []byte("\x01 and more")).Expect(
		"1 in-pre UPDATE"+unknown,
		"capture.damaged: A record of test (Route Monitoring) holds bytes that are no whole BGP message",
		"1 gap: A damaged record may have held a message of this session",
		"capture.damaged: A record of test (Route Monitoring) is too short for its per-peer header",
		"1 in-pre UPDATE"+unknown,
		fmt.Sprintf("capture.damaged: test cannot be read after 5 whole records, at byte %d: a record has version 1, and BMP has only 3 and the draft of 4", 3*len(good)+12),
		"capture.unsupported: Records of test were passed over: 1 of type 200",
		"1 behind")

	errored := peer.Record(6, feedtest.TLV(1, wire.U16(0)), feedtest.TLV(0, cut))
	if got := read(t, errored); len(got.Lines) != 1 || !bytes.Equal(got.Messages[0].Data, cut) {
		t.Errorf("a message that the router found wrong gives %q", got.Lines)
	}
}

func TestEveryCutGivesAllBeforeIt(t *testing.T) {
	data := feedtest.Recording(t, "frr-mirror.bmp")
	whole := read(t, data).Messages
	for size, next, records := 0, 0, -1; size < len(data); size++ {
		between := size == next
		if between {
			length, _ := Size(data[size:])
			next += length
			records++
		}
		got := read(t, data[:size])
		before := slices.DeleteFunc(slices.Clone(whole), func(m feed.Message) bool { return m.Frames[0].Number > records })
		cut := len(got.Notices) == 1 && got.Notices[0].Code == finding.Truncated
		if cut == between || len(got.Messages) != len(before) {
			t.Fatalf("at %d: %d messages, want %d; %+v", size, len(got.Messages), len(before), got.Notices)
		}
	}
}

func TestRecordingsAgainstGoBGP(t *testing.T) {
	for _, name := range []string{"frr-pre.bmp", "gobgp-post.bmp", "gobgp-pair-r2.bmp", "rib-out-leak.bmp"} {
		data := feedtest.Recording(t, name)
		var want, got []string
		for rest := data; len(rest) > 0; {
			size, token, _ := gobgp.SplitBMP(rest, true)
			rest = rest[size:]
			m, err := gobgp.ParseBMPMessage(token)
			if m == nil {
				t.Fatalf("%s: %v", name, err)
			}
			if p := &m.PeerHeader; m.Header.Type == gobgp.BMP_MSG_ROUTE_MONITORING {
				want = append(want, fmt.Sprint(p.PeerAddress, p.PeerAS, p.PeerBGPID, p.IsPostPolicy(), p.IsAdjRIBOut(), m.Header.Length-48))
			}
		}
		transcript := read(t, data)
		for _, m := range transcript.Messages {
			s := m.Stream
			addr, party := s.Src.Addr(), s.Sender
			if s.Outbound {
				addr, party = s.Dst.Addr(), s.Receiver
			}
			if s.View != feed.Wire {
				got = append(got, fmt.Sprint(addr, party.AS, party.ID, strings.HasSuffix(s.View.String(), "post"), s.Outbound, len(m.Data)))
			}
		}
		if len(want) == 0 || !slices.Equal(got, want) || transcript.Sessions() != 2 {
			t.Errorf("%s: got %q in %d sessions, want %q", name, got, transcript.Sessions(), want)
		}
	}
}

func TestDescribe(t *testing.T) {
	p := feedtest.Peer{Type: 1, Flags: 0x50, Distinguisher: 64500<<32 | 1, Addr: "2001:db8::1", ID: "192.0.2.1", AS: 4200000001, Microseconds: 7}
	root := Describe(read(t, p.Monitor(update)).Messages[0].Header)
	got := []string{root.Value}
	for _, field := range root.Children {
		got = append(got, fmt.Sprint(field.Offset, " ", field.Value))
	}
	want := []string{
		"Route Monitoring, Adj-RIB-Out after policy", "0 3", fmt.Sprint("1 ", 48+len(update)), "5 Route Monitoring (0)", "6 RD instance (1)",
		"7 0xd0 (IPv6, after policy, Adj-RIB-Out)", "8 64500:1", "16 2001:db8::1", "32 4200000001", "36 192.0.2.1", "40 2026-01-01 00:00:00 UTC", "44 7",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func FuzzBMP(f *testing.F) {
	for _, path := range feedtest.Recordings(f, "*.bmp") {
		data := feedtest.Recording(f, path)
		f.Add(data[:min(len(data), 1200)], uint8(100))
	}
	f.Add(slices.Concat(peer.Up(local), peer.Down(1, cease), peer.Record(6, feedtest.TLV(1, wire.U16(1))), feedtest.BMP(5)), uint8(7))
	f.Fuzz(func(t *testing.T, data []byte, segment uint8) {
		Guest{}.Recognises(data)
		captured := capture(t, data, 1+int(segment), segment%2 == 0)
		if !Recognises(data) {
			return
		}
		file := read(t, data)
		for _, m := range file.Messages {
			if root := Describe(m.Header); root.Length != len(m.Header) {
				t.Fatalf("%x is described as %+v", m.Header, root)
			}
		}
		if segment%2 == 0 && len(captured.Messages) < len(file.Messages) {
			t.Fatalf("a file gives %d messages, and its capture %d", len(file.Messages), len(captured.Messages))
		}
	})
}
