package capture

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"commscope/internal/base/text"
)

// An input is one file or pipe, parsed into packets.
type input struct {
	name    string // safe to print
	info    fs.FileInfo
	closer  io.Closer
	window  window
	format  format // nil until the header is read
	packet  Packet
	packets int
	limited bool // a limit has been reported

	// These belong to the merge.
	place       int
	silentSince time.Time
}

// next reads in.packet. It never blocks on a pipe. After damage that hides the
// rest of the file, it gives io.EOF.
func (in *input) next() error {
	if in.format == nil {
		if err := in.readHeader(); err != nil {
			return err
		}
	}
	for {
		err := in.format.read(&in.window, &in.packet)
		if err == nil {
			in.packets++
			return nil
		}
		if err == ErrIdle || err == io.EOF && !in.window.midRecord() {
			return err
		}
		var damage *Damage
		if !errors.As(err, &damage) || damage.Kind != Limit {
			return in.giveUp(err)
		}
		if !in.limited {
			in.limited = true
			return &Damage{Kind: Limit, Text: fmt.Sprintf("In %s %s", in.name, damage.Text)}
		}
	}
}

func (in *input) giveUp(err error) error {
	var failure *fs.PathError
	if errors.As(err, &failure) {
		return fileError(in.name, err)
	}
	in.window = window{err: io.EOF}
	before := text.Plural(in.packets, "whole packet")
	if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
		return &Damage{Kind: Truncated, Text: fmt.Sprintf("%s is cut short after %s", in.name, before)}
	}
	kind := Corrupt
	if damage := (*Damage)(nil); errors.As(err, &damage) {
		kind = damage.Kind
	} else if errors.Is(err, errHistory) {
		kind = Limit
	}
	return &Damage{Kind: kind, Text: fmt.Sprintf("%s cannot be read after %s: %s", in.name, before, text.Plain(err.Error()))}
}

func (in *input) readHeader() error {
	magic, err := in.window.peek(4)
	if err != nil {
		return in.headerError(err)
	}
	if classic := pcapByMagic(magic); classic != nil {
		if err := classic.readHeader(&in.window); err != nil {
			return in.headerError(err)
		}
		in.format = classic
		return nil
	}
	if bigEndian.u32(magic) != blockSection {
		return fmt.Errorf("%s is not a pcap or pcapng file (it starts with \"%s\"): record one with tcpdump -w, or convert it with editcap",
			in.name, text.Plain(string(magic)))
	}
	in.format = &pcapngFormat{lastTime: time.Unix(0, 0)}
	return nil
}

func (in *input) headerError(err error) error {
	var failure *fs.PathError
	switch {
	case err == ErrIdle:
		return err
	case err == io.EOF && !in.window.midRecord():
		return fmt.Errorf("%s is empty: check that the capture ran, and that tcpdump had -w", in.name)
	case err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s is too short to be a capture: copy or record it again", in.name)
	case errors.As(err, &failure):
		return fileError(in.name, err)
	}
	return fmt.Errorf("%s cannot be unpacked (%s): decompress it with its own tool, or copy it again", in.name, text.Plain(err.Error()))
}

func (in *input) close() error {
	closer := in.closer
	in.closer, in.window = nil, window{err: io.EOF}
	if closer == nil {
		return nil
	}
	return closer.Close()
}

func fileError(name string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return &explained{err, name + " does not exist: check the path"}
	case errors.Is(err, fs.ErrPermission):
		return &explained{err, "no permission to read " + name + ": change its mode or owner, or use sudo"}
	}
	return &explained{err, fmt.Sprintf("cannot read %s (%s): check the file and open it again", name, reason(err))}
}

// explained is an error in words of our own that errors.Is still sees through.
type explained struct {
	cause error
	text  string
}

func (e *explained) Error() string { return e.text }
func (e *explained) Unwrap() error { return e.cause }

// reason is an error's text without the operation and path.
func reason(err error) string {
	var failure *fs.PathError
	if errors.As(err, &failure) {
		err = failure.Err
	}
	return text.Plain(err.Error())
}
