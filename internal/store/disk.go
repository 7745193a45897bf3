package store

import (
	"math"

	"commscope/internal/base/tempfile"
)

// WholeDisk is no limit on the disk that a store may fill.
const WholeDisk = math.MaxInt64

// disk puts the bodies of chunks into temporary files. A file is freed when no view has a chunk in it.
type disk struct {
	limit, used int64
	file        *tempfile.File
	// err is why no more is written.
	err error
}

// put moves the chunk's body to disk, and reports whether it could.
func (d *disk) put(c *chunk, parts [][]byte) bool {
	if d.limit == 0 || d.err != nil {
		return false
	}
	// A limit frees whole files only, and 32-bit file systems end at 2 GiB.
	largest := min(d.limit/8, 1<<30)
	if d.file == nil || d.file.Size() > largest {
		d.file, d.err = tempfile.Create()
		if d.err != nil {
			return false
		}
	}
	offset := d.file.Size()
	for _, part := range parts {
		_, d.err = d.file.Append(part)
		if d.err != nil {
			return false
		}
	}
	c.file, c.offset = d.file, offset
	d.used += c.diskSize()
	return true
}
