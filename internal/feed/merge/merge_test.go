package merge

import (
	"bytes"
	"errors"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"commscope/capture"
	"commscope/internal/base/intake"
	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/output/export"
	"commscope/internal/teach/wire"
)

var (
	update = pipetest.Update("+203.0.113.0/24 64496")
	// The route goes from AS 64496 through AS 64500 to AS 64510.
	arrival   = feedtest.Ends{PeerAS: 64496, LocalAS: 64500, Peer: "192.0.2.1", Local: "192.0.2.2"}
	departure = feedtest.Ends{PeerAS: 64500, LocalAS: 64510, Peer: "192.0.2.5", Local: "192.0.2.6"}
)

func sourceOf(t *testing.T, files ...*intake.File) feed.Source {
	t.Helper()
	for i, f := range files {
		f.Index = i
	}
	inputs, err := FromFiles(files...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = inputs.Close() })
	return inputs.Source(Options{})
}

func read(t *testing.T, contents ...[]byte) *feedtest.Transcript {
	t.Helper()
	var files []*intake.File
	for _, content := range contents {
		files = append(files, feedtest.File(content))
	}
	return feedtest.Read(t, sourceOf(t, files...))
}

// senders lists who sent the UPDATEs.
func senders(got *feedtest.Transcript) string {
	var list []string
	for _, m := range got.Messages {
		if bytes.Equal(m.Data, update) {
			list = append(list, m.Stream.Src.Addr().String())
		}
	}
	return strings.Join(list, " ")
}

// captured returns a capture of a session that opens and carries the UPDATE, some time after feedtest.Epoch.
func captured(t *testing.T, ends feedtest.Ends, after time.Duration) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "session.pcap")
	file, err := capture.Create(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	peer := netip.AddrPortFrom(netip.MustParseAddr(ends.Peer), 40000)
	local := netip.AddrPortFrom(netip.MustParseAddr(ends.Local), 179)
	in, out := &feed.Stream{Src: peer, Dst: local}, &feed.Stream{ID: 1, Src: local, Dst: peer}
	w, at := export.New(file), time.Unix(feedtest.Epoch, 0).Add(after)
	err = errors.Join(w.Message(in, at, wire.Open(ends.PeerAS, peer.Addr())), w.Message(out, at, wire.Open(ends.LocalAS, local.Addr())),
		w.Message(in, at, update), file.Close())
	data, readErr := os.ReadFile(path)
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	return data
}

func TestAllFormatsMergeByTime(t *testing.T) {
	other := feedtest.Ends{PeerAS: 64511, LocalAS: 64512, Peer: "192.0.2.9", Local: "192.0.2.10"}
	got := read(t,
		slices.Concat(feedtest.Later(1, arrival.Received(update)), feedtest.Later(7, arrival.Received(update))),
		captured(t, other, 5*time.Second),
		feedtest.Peer{Addr: "192.0.2.3", AS: 64497, Seconds: 3}.Monitor(update))
	if want := "192.0.2.1 192.0.2.3 192.0.2.9 192.0.2.1"; senders(got) != want || got.Sessions() != 3 {
		t.Errorf("got %q", got.Lines)
	}
}

func TestArrivalComesFirstWithinASecond(t *testing.T) {
	bmpOf := func(e feedtest.Ends) []byte {
		p := feedtest.Peer{Addr: e.Peer, AS: e.PeerAS}
		return slices.Concat(p.Up(feedtest.Router{Addr: e.Local, ID: e.Local, AS: e.LocalAS}), p.Monitor(update))
	}
	forms := func(e feedtest.Ends) map[string][]byte {
		return map[string][]byte{"MRT": e.Received(update), "BMP": bmpOf(e), "capture": captured(t, e, time.Second/2), "early capture": captured(t, e, 0)}
	}
	for first, before := range forms(arrival) {
		for second, after := range forms(departure) {
			if strings.HasSuffix(first, "capture") && strings.HasSuffix(second, "capture") {
				continue
			}
			for _, files := range [][][]byte{{before, after}, {after, before}} {
				if got := senders(read(t, files...)); got != "192.0.2.1 192.0.2.5" {
					t.Errorf("%s in and %s out: got %s", first, second, got)
				}
			}
		}
	}
}

func TestSessionGoesOnInTheNextFile(t *testing.T) {
	got := read(t, feedtest.Later(600, arrival.Received(update)), nil, arrival.Received(update))
	if got.Sessions() != 1 || got.Messages[0].Stream != got.Messages[1].Stream {
		t.Errorf("got %q", got.Lines)
	}
}

func TestPipesGiveWhatFilesGive(t *testing.T) {
	for _, name := range []string{"frr-all.bmp", "frr-all.mrt", "bird-table4.mrt", "gobgp-all-bmp.pcap"} {
		data := feedtest.Recording(t, name)
		s := sourceOf(t, intake.FromReader("test", iotest.OneByteReader(bytes.NewReader(data)), true))
		feedtest.Read(t, s).Expect(read(t, data).Lines...)
		if status := s.Status(); !status.Live || status.Read != int64(len(data)) || status.Frames == 0 || status.Start == 0 {
			t.Errorf("%s: got %+v", name, status)
		}
	}
}

func TestSilentPipeHoldsNobodyUp(t *testing.T) {
	for _, start := range [][]byte{nil, {3, 0, 0, 0, 9}, feedtest.Initiation("edge")} {
		silent, writer := io.Pipe()
		go func() { _, _ = writer.Write(start) }()
		s := sourceOf(t, intake.FromReader("pipe", silent, true), feedtest.File(bytes.Repeat(arrival.Received(update), 5000)))
		got := feedtest.NewTranscript(t)
		for len(got.Messages) < 5000 {
			if err := s.Read(got); err != nil && err != feed.ErrIdle {
				t.Fatal(err)
			}
		}
		if err := s.Read(got); err != nil && err != feed.ErrIdle {
			t.Errorf("the pipe is still open, but: %v", err)
		}
	}
}

func TestOtherContentIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                    "test is empty",
		"\x03":                "test is too short",
		"hello":               `test is not a pcap or pcapng file, nor MRT or BMP (it starts with "hell")`,
		"a longer line of it": "nor MRT or BMP",
	} {
		_, err := FromFiles(feedtest.File([]byte(content)))
		pipeErr := feed.ErrIdle
		s := sourceOf(t, intake.FromReader("test", strings.NewReader(content), true))
		for pipeErr == nil || pipeErr == feed.ErrIdle {
			pipeErr = s.Read(feedtest.NewTranscript(t))
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(pipeErr.Error(), want) {
			t.Errorf("%q gives %v, and on a pipe %v", content, err, pipeErr)
		}
	}
}
