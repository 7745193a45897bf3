package backlog

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"testing"
)

func takeAll(t *testing.T, b *Backlog, got []byte) []byte {
	t.Helper()
	for {
		data, err := b.Take()
		if err != nil {
			t.Fatal(err)
		}
		if len(data) == 0 {
			return got
		}
		got = append(got, data...)
	}
}

func TestBytesKeepTheirOrder(t *testing.T) {
	b, random := New(1<<30), rand.NewChaCha8([32]byte{})
	var got, want []byte
	for i := range 80 {
		data := make([]byte, 1+random.Uint64()%(1<<20))
		_, _ = random.Read(data)
		if !b.Put(data) {
			t.Fatal("no room")
		}
		want = append(want, data...)
		if i%3 == 0 {
			some, _ := b.Take()
			got = append(got, some...)
		}
		if i%40 == 39 {
			got = takeAll(t, b, got)
		}
	}
	if !bytes.Equal(got, want) {
		t.Errorf("got %d bytes that differ from the %d put", len(got), len(want))
	}
}

func TestAFullBacklogRefusesAndRecovers(t *testing.T) {
	for folder, room := range map[string]int{t.TempDir(): 10, filepath.Join(t.TempDir(), "missing"): 8} {
		t.Setenv("TMPDIR", folder)
		b, megabyte := New(2<<20), make([]byte, 1<<20)
		for range 20 {
			b.Put(megabyte)
		}
		if got := len(takeAll(t, b, nil)); got != room<<20 || !b.Put(megabyte) {
			t.Errorf("it held %d bytes, want %d MiB and room afterwards", got, room)
		}
	}
}
