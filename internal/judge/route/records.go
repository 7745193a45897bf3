package route

import (
	"bytes"
	"encoding/binary"
)

// recordRef numbers records from 1.
type recordRef uint32

const noRecord recordRef = 0

// record is what is kept of a received UPDATE. Its bytes are the path without
// its first AS, the values, and the length of those. So a route that a router
// passes on as it got it ends in the same bytes, and shares them.
type record struct {
	laterN  uint32 // its message number, counted from its block's
	firstAS uint32
	end     place
	size    uint16 // of its bytes
	marks   Marks
	hasPath bool
}

// place is a page of a block and an offset in it.
type place uint32

const (
	recordSize   = 16
	blockRecords = 4096
	// A block closes early past these, so that huge messages can be let go too.
	blockBytes  = 1 << 20
	blockRoutes = 1 << 16

	offsetBits  = 19
	largestPage = 128 << 10
	firstPage   = 4 << 10
	// mostRecordBytes fits record.size. The start of a longer path is left out.
	mostRecordBytes = 1<<16 - 1
)

type recordBlock struct {
	firstN  int
	records []record
	// pages only grow, so bytes that were handed out stay as they are.
	pages         [][]byte
	bytes, routes int
}

func (b *recordBlock) full() bool {
	return len(b.records) == blockRecords || b.bytes > blockBytes || b.routes > blockRoutes
}

func (b *recordBlock) upTo(end place) []byte {
	return b.pages[end>>offsetBits][:end&(1<<offsetBits-1)]
}

// records holds the received UPDATEs in arrival order, so that the oldest can be let go.
type records struct {
	blocks  []recordBlock
	dropped recordRef // how many records came before blocks[0]
	last    recordRef
	size    int
	// pageSize doubles, so that a small table stays small.
	pageSize int
	// seenAt has, by hash, where in the open block some bytes last ended.
	seenAt [1 << 12]place
}

func (r *records) add(u *Update, path sequence) (recordRef, Marks) {
	if len(r.blocks) == 0 || r.blocks[len(r.blocks)-1].full() {
		r.startBlock(u.N)
	}
	block := &r.blocks[len(r.blocks)-1]
	rec := record{laterN: uint32(u.N - block.firstN), marks: MarksOf(u), hasPath: len(path) > 0}
	page := r.pageWithRoom(block, 4*len(path)+len(u.Summary.Message)+2)

	grown := *page
	for _, as := range path {
		grown = binary.LittleEndian.AppendUint32(grown, as)
	}
	valuesAt := len(grown)
	grown = appendValues(grown, u.Summary)
	valuesSize := len(grown) - valuesAt
	grown = binary.LittleEndian.AppendUint16(grown, uint16(valuesSize))

	hops := min(max(len(path)-1, 0), (mostRecordBytes-valuesSize-2)/4)
	rec.size = uint16(4*hops + valuesSize + 2)
	if rec.hasPath {
		rec.firstAS = path[0]
	}
	end := place(len(block.pages)-1)<<offsetBits | place(len(grown))
	rec.end = r.earlierCopy(block, grown[len(grown)-int(rec.size):], end)
	if rec.end == end {
		block.bytes += len(grown) - len(*page)
		r.size += len(grown) - len(*page)
		*page = grown
	}
	block.records = append(block.records, rec)
	block.routes += len(u.Summary.Routes)
	r.last++
	return r.last, rec.marks
}

func (r *records) pageWithRoom(block *recordBlock, room int) *[]byte {
	if last := len(block.pages) - 1; last >= 0 {
		page := &block.pages[last]
		spare := cap(*page) - len(*page)
		if spare >= room {
			return page
		}
		block.bytes += spare
		r.size += spare
	}
	r.pageSize = min(max(2*r.pageSize, firstPage), largestPage)
	block.pages = append(block.pages, make([]byte, 0, max(r.pageSize, room)))
	return &block.pages[len(block.pages)-1]
}

// earlierCopy returns where some bytes ended in the block before, or else their own end.
func (r *records) earlierCopy(block *recordBlock, added []byte, end place) place {
	if len(added) < 8 {
		return end
	}
	// The start is left out of the hash, since the copy's is its first AS.
	tail := binary.LittleEndian.Uint64(added[len(added)-8:])
	before := uint64(0)
	if len(added) >= 24 {
		before = binary.LittleEndian.Uint64(added[len(added)-20:])
	}
	slot := &r.seenAt[mix(mix(before)+tail)>>52]
	if *slot != 0 && bytes.HasSuffix(block.upTo(*slot), added) {
		return *slot
	}
	*slot = end
	return end
}

func (r *records) startBlock(n int) {
	block := recordBlock{firstN: n, records: make([]record, 0, blockRecords)}
	if len(r.blocks) > 0 {
		full := &r.blocks[len(r.blocks)-1]
		r.last += recordRef(blockRecords - len(full.records))
		page := full.pages[len(full.pages)-1]
		block.pages = [][]byte{page[len(page):]}
	}
	r.blocks = append(r.blocks, block)
	r.size += blockRecords * recordSize
	clear(r.seenAt[:])
}

// get returns a record as an arrival, without its Context.
func (r *records) get(ref recordRef) Arrival {
	index := ref - r.dropped - 1
	block := &r.blocks[index/blockRecords]
	rec := &block.records[index%blockRecords]
	data := block.upTo(rec.end)
	data = data[len(data)-int(rec.size):]
	valuesEnd := len(data) - 2
	valuesAt := valuesEnd - int(binary.LittleEndian.Uint16(data[valuesEnd:]))
	return Arrival{
		N: block.firstN + int(rec.laterN), Marks: rec.marks, values: data[valuesAt:valuesEnd],
		path: storedPath{first: rec.firstAS, present: rec.hasPath, rest: data[:valuesAt]},
	}
}

// forget drops the closed blocks that lie before message n, and returns the last record to go.
func (r *records) forget(n int) recordRef {
	for len(r.blocks) > 1 && r.blocks[1].firstN <= n {
		r.size -= blockRecords*recordSize + r.blocks[0].bytes
		r.blocks[0] = recordBlock{}
		r.blocks = r.blocks[1:]
		r.dropped += blockRecords
	}
	return r.dropped
}
