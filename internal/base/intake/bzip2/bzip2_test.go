package bzip2

import (
	"bytes"
	standard "compress/bzip2"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"
	"testing/iotest"
)

// pack asks the bzip2 program for blocks of 100 kB.
func pack(t testing.TB, content []byte) []byte {
	t.Helper()
	cmd := exec.Command("bzip2", "-1")
	cmd.Stdin = bytes.NewReader(content)
	packed, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skip("there is no bzip2 program")
	}
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

// noise has runs of up to the given length, and rare bytes that get long codes.
func noise(size, longestRun int) (content []byte) {
	random := rand.New(rand.NewPCG(1, 2))
	for len(content) < size {
		value := byte(random.ExpFloat64() * 12)
		content = append(content, bytes.Repeat([]byte{value}, 1+random.IntN(longestRun))...)
	}
	return content
}

func TestWhatTheProgramPacks(t *testing.T) {
	uniform := make([]byte, 250_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(uniform) // it never fails
	for name, content := range map[string][]byte{
		"nothing":            nil,
		"one byte":           {7},
		"a run at the end":   []byte("abcccc"),
		"a count as its run": bytes.Repeat([]byte{4}, 8),
		"zeros":              make([]byte, 6<<20),
		"a short period":     bytes.Repeat([]byte("ab"), 30_000),
		"a long period":      bytes.Repeat(noise(3000, 1), 20),
		"uniform":            uniform,
		"skewed":             noise(350_000, 1),
		"short runs":         noise(350_000, 7),
		"long runs":          noise(350_000, 600),
	} {
		t.Run(name, func(t *testing.T) {
			packed := pack(t, content)
			got, err := io.ReadAll(NewReader(iotest.HalfReader(bytes.NewReader(slices.Concat(packed, packed)))))
			if err != nil || !bytes.Equal(got, slices.Concat(content, content)) {
				t.Errorf("got %d bytes of %d: %v", len(got), 2*len(content), err)
			}
		})
	}
}

func TestDamageCostsOnlyItsBlockAndTheRest(t *testing.T) {
	content := noise(350_000, 1)
	packed := pack(t, content)
	inThirdBlock := len(packed) * 250 / 350
	flipped := func(at int) []byte {
		damaged := bytes.Clone(packed)
		damaged[at] ^= 0x10
		return damaged
	}
	for name, c := range map[string]struct {
		packed []byte
		least  int
		cut    bool
	}{
		"cut":             {packed[:inThirdBlock], 199_000, true},
		"cut at the end":  {packed[:len(packed)-10], len(content), true},
		"corrupt":         {flipped(inThirdBlock), 199_000, false},
		"stream checksum": {flipped(len(packed) - 2), len(content), false},
		"trailing bytes":  {slices.Concat(packed, []byte("trailing")), len(content), false},
	} {
		got, err := io.ReadAll(NewReader(bytes.NewReader(c.packed)))
		if len(got) < c.least || !bytes.HasPrefix(content, got) {
			t.Errorf("%s: got %d bytes, or wrong ones", name, len(got))
		}
		if err == nil || errors.Is(err, io.ErrUnexpectedEOF) != c.cut {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestNoFlippedBitGivesAWrongByte(t *testing.T) {
	content := noise(600, 6)
	packed := pack(t, content)
	for bit := range 8 * len(packed) {
		damaged := bytes.Clone(packed)
		damaged[bit/8] ^= 1 << (bit % 8)
		got, err := io.ReadAll(NewReader(bytes.NewReader(damaged)))
		if !bytes.HasPrefix(content, got) || err == nil && len(got) != len(content) {
			t.Fatalf("bit %d: got %d bytes, %v", bit, len(got), err)
		}
	}
}

type forbidden struct{ *testing.T }

func (f forbidden) Read([]byte) (int, error) {
	f.Error("it would have waited for more input")
	return 0, io.EOF
}

func TestAStreamIsGivenWithoutWaitingForTheNext(t *testing.T) {
	content := noise(1000, 5)
	r := NewReader(io.MultiReader(bytes.NewReader(pack(t, content)), forbidden{t}))
	if _, err := io.ReadFull(r, make([]byte, len(content))); err != nil {
		t.Error(err)
	}
}

func FuzzAgainstTheStandardLibrary(f *testing.F) {
	seed, err := os.ReadFile("../../../../capture/testdata/compressed.pcap.bz2")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, packed []byte) {
		const enough = 4 << 20
		got, err := io.ReadAll(io.LimitReader(NewReader(bytes.NewReader(packed)), enough))
		want, wantErr := io.ReadAll(io.LimitReader(standard.NewReader(bytes.NewReader(packed)), enough))
		if err == nil && wantErr == nil && !bytes.Equal(got, want) {
			t.Errorf("got %d bytes, want %d", len(got), len(want))
		}
		if bytes.Equal(packed, seed) && err != nil {
			t.Error(err)
		}
	})
}

func BenchmarkUnpack(b *testing.B) {
	content := noise(4<<20, 6)
	packed := pack(b, content)
	for name, open := range map[string]func(io.Reader) io.Reader{"this": NewReader, "standard": standard.NewReader} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				if _, err := io.Copy(io.Discard, open(bytes.NewReader(packed))); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
