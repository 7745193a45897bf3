package leak

import (
	"bytes"
	"encoding/binary"
	"iter"

	"commscope/dissect"
)

// restriction is a set of the well-known communities that limit where a route goes.
type restriction uint8

const (
	noExport restriction = 1 << iota
	noAdvertise
	noExportSubconfed
	// hasNonTransitive marks a route whose values a confederation must keep.
	hasNonTransitive
)

// recordRef numbers records from 1.
type recordRef uint32

const noRecord recordRef = 0

// record is what the verdicts need of a received UPDATE.
type record struct {
	laterN       uint32 // its message number, counted from its block's
	path         PathKey
	valuesAt     uint32
	valuesLength uint16
	restrictions restriction
}

const (
	recordSize   = 16
	blockRecords = 4096
	// blockValues closes a block early, so that huge messages can be let go too.
	blockValues = 512 << 10
	// valueHeader is the kind and length before each list in a block's values.
	valueHeader = 3
)

type recordBlock struct {
	firstN  int
	records []record
	values  []byte
}

// records holds the received UPDATEs in arrival order, so that the oldest can be let go.
type records struct {
	blocks  []recordBlock
	dropped recordRef // how many records came before blocks[0]
	last    recordRef
	size    int
	// scratch collects the values of the open block, which gets an exact copy when full.
	scratch []byte
	// seenAt has, by hash, where in the open block some values were last put.
	seenAt [1 << 12]uint32
}

// received is a record with its bytes looked up.
type received struct {
	n            int
	path         PathKey
	restrictions restriction
	values       []byte
}

func (r *records) add(n int, s *dissect.Summary, path PathKey) (recordRef, restriction) {
	if r.last%blockRecords == 0 || len(r.blocks[len(r.blocks)-1].values) > blockValues {
		r.startBlock(n)
	}
	block := &r.blocks[len(r.blocks)-1]
	values, marks := block.values, restriction(0)
	for _, list := range s.Lists {
		switch {
		case list.Status != 0:
		case list.Kind == dissect.Standard:
			marks |= restrictionsIn(list.Bytes(s.Message))
		// A long series of containers could outgrow the length by their headers alone.
		case len(values)-len(block.values)+valueHeader+int(list.Length) <= dissect.MaxMessage:
			values = append(append(values, byte(list.Kind), byte(list.Length>>8), byte(list.Length)), list.Bytes(s.Message)...)
		}
	}
	if s.Scopes&dissect.StopsAtAS != 0 {
		marks |= hasNonTransitive
	}
	length := len(values) - len(block.values)
	at := r.earlierCopy(values, len(block.values))
	if at == len(block.values) {
		block.values, r.size = values, r.size+length
	} else {
		block.values = values[:len(block.values)]
	}
	block.records = block.records[:len(block.records)+1]
	rec := &block.records[len(block.records)-1]
	rec.laterN, rec.path, rec.valuesAt, rec.valuesLength, rec.restrictions = uint32(n-block.firstN), path, uint32(at), uint16(length), marks
	r.size += recordSize
	r.last++
	return r.last, marks
}

// earlierCopy returns where the values from start on were already in the block, or
// else start. A router passes most values on as it got them.
func (r *records) earlierCopy(values []byte, start int) int {
	added := values[start:]
	if len(added) < 8 {
		return start
	}
	middle, last := binary.LittleEndian.Uint64(added[len(added)/2-4:]), binary.LittleEndian.Uint64(added[len(added)-8:])
	slot := &r.seenAt[mix(mix(middle)+last)>>52]
	if at := int(*slot); at+len(added) <= start && bytes.Equal(values[at:at+len(added)], added) {
		return at
	}
	*slot = uint32(start)
	return start
}

func (r *records) startBlock(n int) {
	if len(r.blocks) > 0 {
		full := &r.blocks[len(r.blocks)-1]
		r.scratch, full.values = full.values[:0], append([]byte(nil), full.values...)
		unused := blockRecords - len(full.records)
		r.last, r.size = r.last+recordRef(unused), r.size+unused*recordSize
	}
	r.blocks = append(r.blocks, recordBlock{firstN: n, records: make([]record, 0, blockRecords), values: r.scratch})
}

func restrictionsIn(standard []byte) (found restriction) {
	if bytes.IndexByte(standard, 0xff) < 0 {
		return 0
	}
	for ; len(standard) >= 4; standard = standard[4:] {
		if step := binary.BigEndian.Uint32(standard) - dissect.NoExport; step <= dissect.NoExportSubconfed-dissect.NoExport {
			found |= noExport << step
		}
	}
	return found
}

func (r *records) get(ref recordRef) received {
	index := ref - r.dropped - 1
	block := &r.blocks[index/blockRecords]
	rec := block.records[index%blockRecords]
	return received{block.firstN + int(rec.laterN), rec.path, rec.restrictions, block.values[rec.valuesAt:][:rec.valuesLength]}
}

// forget drops the full blocks that start before message n, and returns the last record to go.
func (r *records) forget(n int) recordRef {
	for len(r.blocks) > 1 && r.blocks[0].firstN < n {
		r.size -= blockRecords*recordSize + len(r.blocks[0].values)
		r.blocks[0], r.blocks = recordBlock{}, r.blocks[1:]
		r.dropped += blockRecords
	}
	return r.dropped
}

// communities yields all but the standard ones. Their bytes last until the next add.
func (r received) communities() iter.Seq[dissect.Community] {
	return func(yield func(dissect.Community) bool) {
		for rest := r.values; len(rest) > 0; {
			list := dissect.CommunityList{Kind: dissect.CommunityKind(rest[0]), Offset: valueHeader, Length: binary.BigEndian.Uint16(rest[1:])}
			for value := range list.Values(rest) {
				if !yield(value) {
					return
				}
			}
			rest = rest[valueHeader+int(list.Length):]
		}
	}
}
