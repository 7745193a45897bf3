package route

import (
	"bytes"
	"encoding/binary"
	"math"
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
	lengthSize   = 2
	blockRecords = 8192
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
	seenAt [1 << 13]sighting
}

// sighting has the hash, so that bytes that differ need not be fetched.
type sighting struct {
	hash uint32
	end  place
}

// exhausted reports whether the references are about to run out.
func (r *records) exhausted() bool { return r.last > math.MaxUint32-2*blockRecords }

func (r *records) add(u *Update, p *Packed, marks Marks) recordRef {
	if len(r.blocks) == 0 || r.blocks[len(r.blocks)-1].full() {
		r.startBlock(u.N)
	}
	block := &r.blocks[len(r.blocks)-1]
	later := p.laterASes()
	block.records = append(block.records, record{}) // filling it in place is markedly faster than copying one in
	rec := &block.records[len(block.records)-1]
	rec.laterN, rec.marks = uint32(u.N-block.firstN), marks
	rec.firstAS, rec.hasPath = p.firstAS(), len(p.path) > 0
	rec.size = uint16(len(later) + len(p.values) + lengthSize)
	rec.end = r.keep(block, p, later)
	block.routes += len(u.Summary.Routes)
	r.last++
	return r.last
}

// keep returns where a record's bytes end in the block, and adds them unless they were there.
// It adds the first AS too, for the record of the route passed on.
func (r *records) keep(block *recordBlock, p *Packed, later []byte) place {
	slot := &r.seenAt[p.hash%uint32(len(r.seenAt))]
	if slot.hash == p.hash && slot.end != 0 && endsWith(block.upTo(slot.end), later, p.values) {
		return slot.end
	}
	size := len(p.path) + len(p.values) + lengthSize
	page := r.pageWithRoom(block, size)
	data := append(*page, p.path...)
	data = append(data, p.values...)
	*page = binary.LittleEndian.AppendUint16(data, uint16(len(p.values)))
	block.bytes += size
	r.size += size
	*slot = sighting{p.hash, place(len(block.pages)-1)<<offsetBits | place(len(*page))}
	return slot.end
}

// endsWith reports whether the last record in data has these values, after these ASes.
func endsWith(data, ases []byte, v values) bool {
	before, held := splitValues(data)
	return bytes.Equal(held, v) && bytes.HasSuffix(before, ases)
}

// splitValues cuts the values off bytes that end with a record's.
func splitValues(data []byte) (before []byte, v values) {
	end := len(data) - lengthSize
	start := end - int(binary.LittleEndian.Uint16(data[end:]))
	return data[:start], data[start:end]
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
	later, held := splitValues(data[len(data)-int(rec.size):])
	return Arrival{
		N: block.firstN + int(rec.laterN), Marks: rec.marks, values: held,
		path: storedPath{first: rec.firstAS, present: rec.hasPath, rest: later},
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
