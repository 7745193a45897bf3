package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/term"

	"commscope/internal/base/intake"
	"commscope/internal/base/text"
)

// snapLength is the largest that libpcap and Wireshark accept.
const snapLength = 262144

const (
	writeBuffer = 256 << 10
	// mostWrittenInterfaces keeps the search for a packet's interface short.
	mostWrittenInterfaces = 1024
)

// A writtenLink is what one interface of the file stands for.
type writtenLink struct {
	kind  LinkType
	iface int
}

// A Writer writes a capture file with nanosecond timestamps. After its first
// error every method returns that error.
type Writer struct {
	name    string
	file    *output
	out     *bufio.Writer
	pcapng  bool
	links   []writtenLink // those that the file's headers have declared
	written bool          // a packet
	assumed LinkType      // for a file that gets no packet
	scratch []byte
	err     error
}

// Create starts a capture file for packets of from, which may be nil. The path
// "-" is standard output. The format is pcapng if the name ends in .pcapng or
// from may give several link types, and otherwise classic pcap. Create refuses
// a path that is one of from's inputs. An existing file keeps its content until
// the first packet or Close.
func Create(path string, from Source) (*Writer, error) {
	w := &Writer{name: text.Plain(path), assumed: Ethernet, pcapng: strings.HasSuffix(strings.ToLower(path), ".pcapng")}
	if from != nil {
		if link, ok := onlyLink(from); ok {
			w.assumed = link
		} else {
			w.pcapng = true
		}
	}
	if err := w.open(path, from); err != nil {
		return nil, err
	}
	w.out = bufio.NewWriterSize(w.file, writeBuffer)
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

func (w *Writer) open(path string, from Source) error {
	var target fs.FileInfo
	var err error
	if path == "-" {
		w.name = "standard output"
		if term.IsTerminal(int(os.Stdout.Fd())) {
			return errors.New("standard output is a terminal: redirect it, or name a file to write")
		}
		target, err = os.Stdout.Stat()
	} else {
		target, err = os.Stat(path)
	}
	if files, ok := from.(*fileSource); ok && err == nil {
		for _, in := range files.files {
			if os.SameFile(target, in.Info) {
				return fmt.Errorf("writing %s would overwrite the input (%s): choose another name", w.name, in.Name)
			}
		}
	}
	w.file, err = openOutput(path)
	if err != nil {
		return intake.Explain(err, "cannot create %s (%s): choose a file in a folder that you can write to", w.name, intake.Reason(err))
	}
	return nil
}

// Write adds a packet to the buffer.
func (w *Writer) Write(p *Packet) error {
	if !w.written {
		w.written = true
		w.replace()
	}
	id := w.interfaceOf(p)
	data := p.Data[:min(len(p.Data), snapLength)]
	captured, length := uint32(len(data)), uint32(max(p.Length, len(p.Data)))
	nanos := uint64(max(p.Time.UnixNano(), 0))
	if !w.pcapng {
		w.room(pcapRecordHeader + len(data))
		w.words(uint32(nanos/1e9), uint32(nanos%1e9), captured, length)
		w.put(data)
		return w.err
	}
	padding := -captured & 3
	size := blockFraming + packetFields + captured + padding
	w.room(int(size))
	w.words(blockEnhancedPacket, size, uint32(id), uint32(nanos>>32), uint32(nanos), captured, length)
	w.put(data)
	w.scratch = append(w.scratch[:0], 0, 0, 0)
	w.put(w.scratch[:padding])
	w.words(size)
	return w.err
}

// interfaceOf keeps a pcapng input's interfaces apart, since link-local
// addresses repeat between them.
func (w *Writer) interfaceOf(p *Packet) int {
	link := writtenLink{kind: p.Link}
	if w.pcapng && len(w.links) < mostWrittenInterfaces {
		link.iface = p.Interface
	}
	id := slices.Index(w.links, writtenLink{p.Link, p.Interface})
	if id < 0 {
		id = slices.Index(w.links, link)
	}
	if id < 0 {
		id = len(w.links)
		w.declare(link)
	}
	return id
}

func (w *Writer) replace() {
	if w.err == nil {
		w.fail(w.file.replace())
	}
}

// room flushes between records, so that a killed program leaves whole ones.
func (w *Writer) room(size int) {
	if w.err == nil && size > w.out.Available() {
		w.fail(w.out.Flush())
	}
}

func (w *Writer) writeSection() {
	const size, version, unknownLength = 28, 1, 0xffffffff
	w.words(blockSection, size, sectionMagic, version, unknownLength, unknownLength, size)
}

// declare writes the header that packets of a link type need.
func (w *Writer) declare(link writtenLink) {
	switch {
	case w.pcapng:
		const size, nanoseconds = 32, 9
		w.words(blockInterface, size, uint32(link.kind), snapLength, optionResolution|1<<16, nanoseconds, optionEnd, size)
	case len(w.links) == 0:
		const version = 2 | 4<<16
		w.words(pcapNano, version, 0, 0, snapLength, uint32(link.kind))
	case w.err == nil:
		_ = w.Flush() // a failure here is replaced by the cause below
		w.err = fmt.Errorf("%s cannot hold both %s and %s packets: end its name in .pcapng", w.name, w.links[0].kind, link.kind)
	}
	w.links = append(w.links, link)
}

func (w *Writer) words(values ...uint32) {
	w.scratch = w.scratch[:0]
	for _, value := range values {
		w.scratch = binary.LittleEndian.AppendUint32(w.scratch, value)
	}
	w.put(w.scratch)
}

func (w *Writer) put(data []byte) {
	if w.err == nil {
		_, err := w.out.Write(data)
		w.fail(err)
	}
}

func (w *Writer) fail(err error) {
	switch {
	case err == nil || w.err != nil:
	case errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT):
		w.err = intake.Explain(err, "cannot write %s: the disk is full; free some space or write elsewhere", w.name)
	default:
		w.err = intake.Explain(err, "cannot write %s: %s", w.name, intake.Reason(err))
	}
}

// Flush hands the buffered packets to the operating system.
func (w *Writer) Flush() error {
	if w.err == nil && !w.holdsBack() {
		w.fail(w.out.Flush())
	}
	return w.err
}

// holdsBack reports whether the headers must wait, because an old file is in their place.
func (w *Writer) holdsBack() bool { return w.file != nil && w.file.old }

// Discard is Close for a run that failed. If no packet was written, it leaves an
// existing file as it was, and removes one that Create made.
func (w *Writer) Discard() error {
	if w.file == nil || w.written {
		return w.Close()
	}
	w.fail(w.file.discard())
	w.file = nil
	return w.err
}

// Close flushes and closes the file. Closing again does nothing.
func (w *Writer) Close() error {
	if w.file == nil {
		return w.err
	}
	w.replace()
	if len(w.links) == 0 {
		w.declare(writtenLink{kind: w.assumed})
	}
	w.fail(w.Flush())
	w.fail(w.file.close())
	w.file = nil
	return w.err
}
