// Package backlog queues bytes for a reader that may fall far behind: a little in memory, the rest on disk.
package backlog

import (
	"bytes"
	"sync"

	"commscope/internal/base/tempfile"
)

const (
	mostMemory = 8 << 20
	pieceSize  = 256 << 10
)

// Backlog is for one goroutine that puts and one that takes.
type Backlog struct {
	mostDisk int64

	mu sync.Mutex
	// memory has what comes before all that is in file.
	memory     [][]byte
	memorySize int
	// file is nil while the reader keeps up.
	file   *tempfile.File
	taken  int64
	buffer []byte
}

// New returns an empty backlog that fills no more than about that much disk.
func New(mostDisk int64) *Backlog { return &Backlog{mostDisk: mostDisk} }

// Put adds a copy of data, whole or not at all, and reports whether there was room. An empty backlog always has room.
func (b *Backlog) Put(data []byte) bool {
	if len(data) == 0 {
		return true
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.file == nil && b.memorySize < mostMemory {
		b.memory = append(b.memory, bytes.Clone(data))
		b.memorySize += len(data)
		return true
	}
	if b.file == nil {
		file, err := tempfile.Create()
		if err != nil {
			return false
		}
		b.file, b.taken = file, 0
	}
	if b.file.Size() >= b.mostDisk {
		return false
	}
	_, err := b.file.Append(data)
	return err == nil
}

// Take returns the next bytes, which are valid until the next call, or none if the backlog is empty.
func (b *Backlog) Take() ([]byte, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.memory) > 0 {
		data := b.memory[0]
		b.memory[0] = nil
		b.memory = b.memory[1:]
		b.memorySize -= len(data)
		return data, nil
	}
	if b.file == nil {
		return nil, nil
	}
	if b.buffer == nil {
		b.buffer = make([]byte, pieceSize)
	}
	data := b.buffer[:min(pieceSize, b.file.Size()-b.taken)]
	err := b.file.Fill(data, b.taken)
	b.taken += int64(len(data))
	if b.taken == b.file.Size() {
		_ = b.file.Close() // all that it had has been read
		b.file = nil
	}
	return data, err
}
