package tcp_test

import (
	"slices"
	"testing"

	"commscope/internal/feed/tcp"
	"commscope/internal/teach/wire"
)

func benchmark(b *testing.B, s *script) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		source, h := tcp.New(&replay{s.packets}, tcp.Options{Guest: new(guest)}), new(discard)
		for source.Read(h) == nil {
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(s.packets)), "ns/packet")
}

func BenchmarkTransfer(b *testing.B) {
	s := newScript()
	a, _ := s.session()
	stream := slices.Repeat(wire.RawUpdate(make([]byte, 112), nil, nil), 100_000)
	for segment := range slices.Chunk(stream, 1448) {
		a.send(segment)
	}
	benchmark(b, s)
}

func BenchmarkFlood(b *testing.B) {
	s := newScript()
	for n := range 200_000 {
		a, _ := s.connection(nth(n, 1024), "192.0.2.2:179", uint32(n))
		a.control(syn)
	}
	benchmark(b, s)
}
