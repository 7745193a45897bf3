//go:build unix

package capture

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func pipedIn(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	must(t, err)
	stdin := os.Stdin
	os.Stdin = r
	t.Cleanup(func() {
		os.Stdin = stdin
		_, _ = w.Close(), r.Close() // the test may have closed w
	})
	return w
}

func send(t *testing.T, w io.Writer, data []byte) {
	t.Helper()
	_, err := w.Write(data)
	must(t, err)
}

func expectIdle(t *testing.T, s Source) {
	t.Helper()
	if _, err := s.Next(); err != ErrIdle {
		t.Fatalf("got %v, want ErrIdle", err)
	}
}

func expectPacket(t *testing.T, s Source, number int) {
	t.Helper()
	if p, err := await(t, s); err != nil || p.Number != number {
		t.Fatalf("got %v, %v, want packet %d", p, err, number)
	}
}

func TestPipeResumesInsideRecords(t *testing.T) {
	w, content := pipedIn(t), classic(linkRaw, bgp4, 0)
	s := opened(t, false, "-")
	for _, part := range [][]byte{content[:2], content[2:20], content[20:30], content[30:50]} {
		send(t, w, part)
		expectIdle(t, s)
	}
	send(t, w, content[50:])
	expectPacket(t, s, 1)
	must(t, w.Close())
	if _, err := await(t, s); err != io.EOF || s.Status() != (Status{Read: int64(len(content)), Live: true}) {
		t.Errorf("got %v, %+v", err, s.Status())
	}
}

func TestCompressedFIFO(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(path, 0o600))
	s := opened(t, false, path)
	expectIdle(t, s)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	w := gzip.NewWriter(file)
	send(t, w, classic(linkRaw, bgp4, 0))
	must(t, w.Flush())
	expectPacket(t, s, 1)
	must(t, errors.Join(w.Close(), file.Close()))
}

func TestPipeHeaderErrorComesFromNext(t *testing.T) {
	w := pipedIn(t)
	s := opened(t, false, "-")
	send(t, w, []byte("12:00:00 IP 192.0.2.1"))
	if _, err := await(t, s); err == nil || !strings.Contains(err.Error(), "standard input is not a pcap") {
		t.Error(err)
	}
}

func TestFollow(t *testing.T) {
	finished, growing := saved(t, classic(linkRaw, bgp4, 0)), saved(t, classic(linkRaw, bgp4, 1))
	s := opened(t, true, finished, growing)
	expectPacket(t, s, 1)
	expectPacket(t, s, 2)
	file, err := os.OpenFile(growing, os.O_APPEND|os.O_WRONLY, 0)
	must(t, err)
	next := record(le, 2, 0, bgp4)
	send(t, file, next[:20])
	expectIdle(t, s)
	send(t, file, next[20:])
	expectPacket(t, s, 3)
	must(t, errors.Join(file.Truncate(0), file.Close()))
	if _, err := await(t, s); err == nil || !strings.Contains(err.Error(), "shrank") {
		t.Error(err)
	}
}

func TestFollowGoesOnAfterRotation(t *testing.T) {
	path := saved(t, classic(linkRaw, bgp4, 0))
	older := path + ".1"
	must(t, os.WriteFile(older, classic(linkRaw, nil), 0o600))
	s := opened(t, true, path, older) // what moves to the second name is not read again
	expectPacket(t, s, 1)

	writer, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
	must(t, err)
	must(t, os.Rename(path, older))
	expectIdle(t, s)
	must(t, os.WriteFile(path, nil, 0o600))
	expectIdle(t, s)
	send(t, writer, record(le, 1, 0, bgp4)) // the writer has not heard yet
	expectPacket(t, s, 2)
	send(t, writer, record(le, 2, 0, bgp4)[:20])
	must(t, writer.Close())

	otherFormat := join(section(le), describe(le, linkRaw), enhanced(le, 0, 0, bgp6))
	must(t, os.WriteFile(path, packed(t, otherFormat, withGzip), 0o600))
	_, err = await(t, s)
	if damage, ok := errors.AsType[*Damage](err); !ok || damage.Kind != Truncated {
		t.Fatalf("got %v for the cut packet", err)
	}
	expectPacket(t, s, 3)

	must(t, os.Rename(path, older))
	must(t, os.WriteFile(path, classic(linkRaw, bgp4, 5), 0o600))
	expectPacket(t, s, 4)
	for range 5 {
		expectIdle(t, s)
	}
}
