package capture

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"commscope/internal/base/intake"
	"commscope/internal/base/outfile"
)

const (
	// snapLength is the largest that libpcap and Wireshark accept.
	snapLength = 262144
	// mostWrittenLinks keeps the search for a packet's interface short.
	mostWrittenLinks = 1024
)

// A Writer writes a capture file with nanosecond timestamps. After its first
// error every method returns that error.
type Writer struct {
	file    *outfile.File
	pcapng  bool
	links   []writtenLink // those that the file's headers have declared
	assumed LinkType      // for a file that gets no packet
	scratch []byte
}

// A writtenLink is what one interface of the file stands for.
type writtenLink struct {
	kind  LinkType
	iface int
}

// Create starts a capture file for packets of from, which may be nil. The path
// "-" is standard output. The format is pcapng if the name ends in .pcapng or
// from may give several link types, and otherwise classic pcap. Create refuses
// a path that is one of from's inputs. An existing file keeps its content until
// the first packet or Close.
func Create(path string, from Source) (*Writer, error) {
	var inputs []*intake.File
	if files, ok := from.(*fileSource); ok {
		inputs = files.files
	}
	file, err := outfile.Create(path, inputs)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: file, assumed: Ethernet, pcapng: strings.HasSuffix(strings.ToLower(path), ".pcapng")}
	if from != nil {
		if link, ok := onlyLink(from); ok {
			w.assumed = link
		} else {
			w.pcapng = true
		}
	}
	if w.pcapng {
		w.writeSection()
	} else if from != nil {
		w.declare(writtenLink{kind: w.assumed})
	}
	return w, nil
}

func onlyLink(from Source) (LinkType, bool) {
	if known, ok := from.(interface{ onlyLink() (LinkType, bool) }); ok {
		return known.onlyLink()
	}
	return 0, false
}

// Write adds a packet to the buffer.
func (w *Writer) Write(p *Packet) error {
	id := w.interfaceOf(p)
	data := p.Data[:min(len(p.Data), snapLength)]
	captured, length := uint32(len(data)), uint32(max(p.Length, len(p.Data)))
	nanos := uint64(max(p.Time.UnixNano(), 0))
	if !w.pcapng {
		w.file.Begin(pcapRecordHeader + len(data))
		w.words(uint32(nanos/1e9), uint32(nanos%1e9), captured, length)
		return w.file.Append(data)
	}
	padding := -captured & 3
	size := blockFraming + packetFields + captured + padding
	w.file.Begin(int(size))
	w.words(blockEnhancedPacket, size, uint32(id), uint32(nanos>>32), uint32(nanos), captured, length)
	_ = w.file.Append(data) // the file keeps an error
	w.scratch = append(w.scratch[:0], 0, 0, 0)
	w.scratch = binary.LittleEndian.AppendUint32(w.scratch[:padding], size)
	return w.file.Append(w.scratch)
}

// interfaceOf keeps a pcapng input's interfaces apart, since link-local
// addresses repeat between them.
func (w *Writer) interfaceOf(p *Packet) int {
	link := writtenLink{kind: p.Link}
	if w.pcapng {
		link.iface = p.Interface
	}
	id := slices.Index(w.links, link)
	if id < 0 && len(w.links) >= mostWrittenLinks {
		id = slices.IndexFunc(w.links, func(l writtenLink) bool { return l.kind == p.Link })
	}
	if id < 0 {
		id = len(w.links)
		w.declare(link)
	}
	return id
}

func (w *Writer) writeSection() {
	const size, version, unknownLength = 28, 1, 0xffffffff
	w.words(blockSection, size, sectionMagic, version, unknownLength, unknownLength, size)
}

// declare writes the header that packets of a link need.
func (w *Writer) declare(link writtenLink) {
	switch {
	case w.pcapng:
		const size, nanoseconds = 32, 9
		w.words(blockInterface, size, uint32(link.kind), snapLength, optionResolution|1<<16, nanoseconds, optionEnd, size)
	case len(w.links) == 0:
		const version = 2 | 4<<16
		w.words(pcapNano, version, 0, 0, snapLength, uint32(link.kind))
	default:
		w.file.Refuse(fmt.Errorf("%s cannot hold both %s and %s packets: end its name in .pcapng", w.file.Name, w.links[0].kind, link.kind))
	}
	w.links = append(w.links, link)
}

func (w *Writer) words(values ...uint32) {
	w.scratch = w.scratch[:0]
	for _, value := range values {
		w.scratch = binary.LittleEndian.AppendUint32(w.scratch, value)
	}
	_ = w.file.Append(w.scratch) // the file keeps an error
}

// Flush hands the buffered packets to the operating system.
func (w *Writer) Flush() error { return w.file.Flush() }

// Close flushes and closes the file. Closing again does nothing.
func (w *Writer) Close() error {
	if len(w.links) == 0 {
		w.declare(writtenLink{kind: w.assumed})
	}
	return w.file.Close()
}

// Discard is Close for a run that failed. If no packet was written, it leaves an
// existing file as it was, and removes one that Create made.
func (w *Writer) Discard() error { return w.file.Discard() }
