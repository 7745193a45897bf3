// Package mrt is the source of the messages and table entries in MRT files (RFC 6396 and RFC 8050).
package mrt

import (
	"errors"
	"fmt"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/base/intake"
	"commscope/internal/feed"
	"commscope/internal/feed/record"
)

const (
	// HeaderSize is that of the common header, and what Recognises needs.
	HeaderSize = 12
	// maxRecord bounds all the paths to one prefix; any other record is far smaller.
	maxRecord = 16 << 20
	// maxSingle bounds a record of one message or entry.
	maxSingle = 1 << 17
)

// The types of record that hold BGP.
const (
	tableDump   = 12
	tableDumpV2 = 13
	bgp4mp      = 16
	bgp4mpET    = 17
)

// The address families and subsequent address families that records name.
const (
	afiIPv4   = 1
	afiIPv6   = 2
	unicast   = 1
	multicast = 2
)

var typeNames = map[int]string{
	0: "NULL", 1: "START", 2: "DIE", 3: "I_AM_DEAD", 4: "PEER_DOWN", 5: "BGP", 6: "RIP", 7: "IDRP", 8: "RIPNG",
	9: "BGP4PLUS", 10: "BGP4PLUS_01", 11: "OSPFv2", tableDump: "TABLE_DUMP", tableDumpV2: "TABLE_DUMP_V2",
	bgp4mp: "BGP4MP", bgp4mpET: "BGP4MP_ET", 32: "ISIS", 33: "ISIS_ET", 48: "OSPFv3", 49: "OSPFv3_ET",
}

// header is the common header.
type header []byte

func (h header) seconds() uint32 { return record.U32(h) }
func (h header) kind() int       { return record.U16(h[4:]) }
func (h header) subtype() int    { return record.U16(h[6:]) }
func (h header) length() uint32  { return record.U32(h[8:]) }

func (h header) isBGP4MP() bool { return h.kind() == bgp4mp || h.kind() == bgp4mpET }

// name returns the subtype's name where there is one, and otherwise the type's.
func (h header) name() string {
	kind := typeNames[h.kind()]
	names := h.subtypeNames()
	switch {
	case kind == "":
		return fmt.Sprintf("of type %d", h.kind())
	case names == nil:
		return kind
	case names[h.subtype()] == "":
		return fmt.Sprintf("%s of subtype %d", kind, h.subtype())
	case h.kind() == tableDump:
		return kind
	}
	return names[h.subtype()]
}

func (h header) subtypeNames() map[int]string {
	switch h.kind() {
	case tableDump:
		return tableDumpNames
	case tableDumpV2:
		return tableDumpV2Names
	case bgp4mp, bgp4mpET:
		return bgp4mpNames
	}
	return nil
}

// size returns that of the whole record. MRT has no marker, so this check is all that shows a reader that it has lost its place.
func (h header) size() (int, error) {
	most := uint32(maxRecord)
	if h.isBGP4MP() || h.kind() == tableDump {
		most = maxSingle
	}
	const mostSubtype = 0xff
	switch {
	case h.kind() == 0 && h.seconds() == 0:
		return 0, errors.New("zeros follow")
	case typeNames[h.kind()] == "" && h.subtype() > mostSubtype:
		return 0, fmt.Errorf("no MRT record has type %d and subtype %d", h.kind(), h.subtype())
	case h.length() > most:
		return 0, fmt.Errorf("a record claims %d bytes, and the limit for its type is %d", h.length(), most)
	}
	return HeaderSize + int(h.length()), nil
}

// Recognises reports whether content starts as an MRT file does.
func Recognises(start []byte) bool {
	if len(start) < HeaderSize {
		return false
	}
	h := header(start)
	_, err := h.size()
	const mostSubtype = 32
	return err == nil && h.kind() != 0 && typeNames[h.kind()] != "" && h.subtype() <= mostSubtype
}

// New returns the source of a file's messages. Files that are read together share their sessions.
func New(in *intake.File, sessions *Sessions) *record.File {
	d := &decoder{sessions: sessions, log: record.Log{Name: in.Name}}
	d.message.Frames = make([]feed.Frame, 1)
	return record.NewFile(in, d, &sessions.shared.Numbers)
}

// decoder implements record.Decoder for one file, which is taken to have one writer.
type decoder struct {
	sessions *Sessions
	log      record.Log
	message  feed.Message
	writer   writer
	table    table
}

func (d *decoder) HeaderSize() int               { return HeaderSize }
func (d *decoder) Size(data []byte) (int, error) { return header(data).size() }
func (d *decoder) Contents() string              { return d.log.Contents("MRT") }

func (d *decoder) Memory() int {
	return (len(d.writer.known) + len(d.table.peers)) * record.PeeringSize
}

func (d *decoder) Time(data []byte) int64 {
	at := int64(header(data).seconds()) * int64(time.Second)
	if header(data).kind() == bgp4mpET {
		c := record.Cursor{Rest: data[HeaderSize:]}
		at += int64(c.Number(4)) * int64(time.Microsecond)
	}
	return at
}

func (d *decoder) Decode(h feed.Handler, data []byte, at feed.Frame) (done bool) {
	d.message.Frames[0] = at
	switch header(data).kind() {
	case bgp4mp, bgp4mpET:
		d.bgp4mp(h, data)
	case tableDump:
		d.tableDump(h, data)
	case tableDumpV2:
		return d.tableDumpV2(h, data)
	default:
		d.log.Unread.Add(header(data).name())
	}
	return true
}

func (d *decoder) End(h feed.Handler, whole bool, at feed.Frame) {
	d.log.Finish(h, at)
	if whole {
		return
	}
	for _, known := range d.writer.known {
		known.Doubt(h)
	}
}

func (d *decoder) damaged(h feed.Handler, data []byte, fault string) {
	d.log.Complain(h, finding.Damaged, d.message.Frames[0], fmt.Sprintf("(%s) %s", header(data).name(), fault))
}

func (d *decoder) beyondLimit(h feed.Handler, fault string) {
	d.log.Complain(h, finding.Limit, d.message.Frames[0], fault)
}

const tooShort = "is too short for its own fields"

func addressSize(afi int) int {
	if afi == afiIPv6 {
		return 16
	}
	return 4
}
