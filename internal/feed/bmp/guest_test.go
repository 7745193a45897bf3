package bmp

import (
	"bytes"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"

	"commscope/internal/dev/feedtest"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
	"commscope/internal/feed/tcp"
)

func openStream(fromStart bool) tcp.Reader {
	return Guest{Shared: new(record.Shared)}.Open(netip.MustParseAddrPort("192.0.2.9:40000"), netip.AddrPort{}, fromStart)
}

// capture reads a stream that comes in segments of one size.
func capture(t testing.TB, data []byte, segment int, fromStart bool) *feedtest.Transcript {
	got, s := feedtest.NewTranscript(t), openStream(fromStart)
	for part := range slices.Chunk(data, segment) {
		s.Bytes(got, part, feed.Frame{Number: 1})
	}
	s.End(got, "", feed.Frame{})
	return got
}

func TestSegmentsDoNotMatter(t *testing.T) {
	for _, path := range feedtest.Recordings(t, "*.bmp") {
		data := feedtest.Recording(t, path)
		for _, segment := range []int{1, 5, 100, 1448} {
			capture(t, data, segment, true).Expect(read(t, data).Lines...)
		}
	}
}

func TestCaptureMayStartAnywhere(t *testing.T) {
	data := feedtest.Recording(t, "frr-all.bmp")
	whole := read(t, data).Messages
	for start, next, records := 0, 0, 0; start < len(data)-1000; start++ {
		if start > next {
			size, _ := Size(data[next:])
			next += size
			records++
		}
		want := slices.DeleteFunc(slices.Clone(whole), func(m feed.Message) bool { return m.Frames[0].Number <= records })
		got := capture(t, data[start:], 33, false)
		same := func(a, b feed.Message) bool { return bytes.Equal(a.Data, b.Data) }
		if !slices.EqualFunc(got.Messages, want, same) || (len(got.Notices) == 0) != (start == next) {
			t.Fatalf("from %d: %d messages, want %d; %+v", start, len(got.Messages), len(want), got.Notices)
		}
		if !(Guest{}).Recognises(data[start:][:1000]) && !(Guest{}).Recognises(data[next:]) {
			t.Fatalf("from %d it is not recognised", start)
		}
	}
}

func TestLossAndEndAreNoFaultOfTheRouter(t *testing.T) {
	good := peer.Monitor(update)
	got, s := feedtest.NewTranscript(t), openStream(true)
	s.Bytes(got, slices.Concat(good, good[:60]), feed.Frame{})
	s.Gap(got, 10, feed.Frame{})
	s.Bytes(got, slices.Concat(good[70:], good, good[:9]), feed.Frame{})
	s.End(got, "192.0.2.9 reset the connection", feed.Frame{})
	got.Expect(
		"1 in-pre UPDATE 192.0.2.1>0.0.0.0",
		"1 gap: 10 bytes of the BMP feed from 192.0.2.9, which may have been of any of its sessions, were never captured",
		"1 in-pre UPDATE 192.0.2.1>0.0.0.0",
		"capture.truncated: After 2 whole records, the BMP feed from 192.0.2.9 ends inside another",
		"1 behind", "1 closing", "1 closed: the BMP feed from 192.0.2.9 ended; the session may still be up")
}

func TestAnyInitiationIsRecognised(t *testing.T) {
	for _, first := range [][]byte{
		feedtest.BMP(4), feedtest.Initiation("edge")[:12], feedtest.BMP(4, feedtest.TLV(2, []byte("edge")), feedtest.TLV(65531, []byte{1})),
	} {
		if !(Guest{}).Recognises(first) {
			t.Errorf("%x is not", first)
		}
	}
}

func TestOtherTrafficIsNotRecognised(t *testing.T) {
	others := [][]byte{
		[]byte("\x03\x00\x00\x13\x0e\xe0\x00\x00\x00\x00\x00\x01\x00\x08\x00\x03\x00\x00\x00"), // TPKT, as RDP starts
		slices.Concat([]byte{3, 0, 0, 0, 100, 0}, make([]byte, 94)),
		bytes.Repeat(update, 20)[7:],
		bytes.Repeat([]byte{0xff}, 1448),
		feedtest.Recording(t, "frr-all.mrt"),
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		payload := []byte{3, 0, 0, 0, byte(7 + random.IntN(249)), byte(random.IntN(7))}
		for range 100 {
			payload = append(payload, byte(random.Uint32()))
		}
		others = append(others, payload)
	}
	for _, payload := range others {
		if (Guest{}).Recognises(payload) {
			t.Fatalf("%x passes for BMP", payload)
		}
	}
}

func TestOtherTrafficIsRefusedWithoutAllocating(t *testing.T) {
	for _, payload := range [][]byte{make([]byte, 200), []byte("GET / HTTP/1.1"), {3, 0xff, 0xff, 0xff, 0xff, 0}} {
		recognised := false
		allocations := testing.AllocsPerRun(10, func() { recognised = Guest{}.Recognises(payload) })
		if recognised || allocations > 0 {
			t.Errorf("%.20q: recognised %t, with %v allocations", payload, recognised, allocations)
		}
	}
}
