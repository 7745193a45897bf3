package intake

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ulikunitz/xz"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// letters packs to about half its size.
func letters(size int) []byte {
	random, content := rand.New(rand.NewPCG(1, 2)), make([]byte, size)
	for i := range content {
		content[i] = 'a' + byte(random.IntN(16))
	}
	return content
}

var packers = map[string]func(io.Writer) (io.WriteCloser, error){
	"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, gzip.BestSpeed) },
	"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
}

func pack(t *testing.T, kind string, content []byte) []byte {
	var out bytes.Buffer
	w, err := packers[kind](&out)
	must(t, err)
	_, err = w.Write(content)
	must(t, errors.Join(err, w.Close()))
	return out.Bytes()
}

func TestUnpackingAheadLosesNothing(t *testing.T) {
	content := letters(4 * aheadAfter)
	for kind := range packers {
		packed := pack(t, kind, content)
		whole := FromReader(kind, bytes.NewReader(packed), false)
		if got, err := io.ReadAll(whole); err != nil || !bytes.Equal(got, content) {
			t.Errorf("%s: got %d bytes, %v", kind, len(got), err)
		}
		cut := FromReader(kind, bytes.NewReader(packed[:len(packed)-100]), false)
		got, err := io.ReadAll(cut)
		if !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(content, got) || len(content)-len(got) > 300 {
			t.Errorf("%s, cut: got %d bytes of %d, %v", kind, len(got), len(content), err)
		}
		must(t, CloseAll([]*File{whole, cut}))
	}
}

func TestUnpackingAheadIsBounded(t *testing.T) {
	packed := pack(t, "gzip", letters(8<<20))
	f := FromReader("large", bytes.NewReader(packed), false)
	_, err := io.CopyN(io.Discard, f, 4*aheadAfter)
	must(t, err)
	ahead := f.from.(*readAhead).pump
	for len(ahead.full) < pumpChunks-1 {
		time.Sleep(time.Millisecond)
	}
	if read, _ := f.Progress(); read > int64(len(packed)/2) {
		t.Errorf("%d of %d bytes were read", read, len(packed))
	}
	must(t, f.Close())
}

func TestATimestampThatSpellsBZhIsNoBzip2(t *testing.T) {
	record := []byte("BZh9\x00\x10\x00\x01\x00\x00\x00\x00")
	if got, err := io.ReadAll(FromReader("2005", bytes.NewReader(record), false)); err != nil || !bytes.Equal(got, record) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPackedPipeGivesWhatHasCome(t *testing.T) {
	content := letters(5000)
	for kind := range packers {
		r, w := io.Pipe()
		f := FromReader(kind, r, true)
		if _, err := f.Peek(1); err != ErrIdle || Wait([]*File{f}, time.Now()) {
			t.Errorf("%s: got %v from a silent pipe", kind, err)
		}
		_, err := w.Write(pack(t, kind, content))
		must(t, err)
		got, err := f.Peek(len(content))
		for err == ErrIdle && Wait([]*File{f}, time.Now().Add(time.Minute)) {
			got, err = f.Peek(len(content))
		}
		if err != nil || !bytes.Equal(got, content) {
			t.Errorf("%s: got %d bytes, %v", kind, len(got), err)
		}
		must(t, f.Close())
	}
}
