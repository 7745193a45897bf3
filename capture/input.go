package capture

import (
	"errors"
	"fmt"
	"io"
	"time"

	"commscope/internal/base/intake"
	"commscope/internal/base/text"
)

// An input is one file or pipe, parsed into packets.
type input struct {
	file    *intake.File
	format  format // nil until the header is read
	packet  Packet
	packets int
	limited bool // a limit has been reported
	foreign bool // the file is no capture, and has been handed over

	silentSince time.Time // belongs to the merge
}

// next reads in.packet. It never blocks on a pipe. After damage that hides the
// rest of the file, it gives io.EOF.
func (in *input) next() error {
	for {
		err := in.nextInFile()
		if err != io.EOF || in.foreign || !in.file.Resume() {
			return err
		}
		in.format = nil
	}
}

func (in *input) nextInFile() error {
	if in.format == nil {
		if err := in.readHeader(); err != nil {
			return err
		}
	}
	for {
		err := in.format.read(in.file, &in.packet)
		if err == nil {
			in.packets++
			return nil
		}
		if err == ErrIdle || err == io.EOF && !in.file.MidRecord() {
			return err
		}
		damage, ok := errors.AsType[*Damage](err)
		if !ok || damage.Kind != Limit {
			return in.giveUp(err)
		}
		if !in.limited {
			in.limited = true
			return &Damage{Kind: Limit, Text: fmt.Sprintf("In %s %s", in.file.Name, damage.Text)}
		}
	}
}

func (in *input) giveUp(err error) error {
	if failure := in.file.Failure(err); failure != nil {
		return failure
	}
	in.file.Abandon()
	before := text.Plural(in.packets, "whole packet")
	if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
		return &Damage{Kind: Truncated, Text: fmt.Sprintf("%s is cut short after %s", in.file.Name, before)}
	}
	kind := Corrupt
	if damage, ok := errors.AsType[*Damage](err); ok {
		kind = damage.Kind
	} else if errors.Is(err, intake.ErrWindow) {
		kind = Limit
	}
	return &Damage{Kind: kind, Text: fmt.Sprintf("%s cannot be read after %s: %s", in.file.Name, before, text.Plain(err.Error()))}
}

func (in *input) readHeader() error {
	magic, err := in.file.Peek(4)
	for err == io.EOF && in.file.Resume() { // rotated before its first packet
		magic, err = in.file.Peek(4)
	}
	if err != nil {
		return in.file.StartError(err)
	}
	if classic := pcapByMagic(magic); classic != nil {
		if err := classic.readHeader(in.file); err != nil {
			return in.file.StartError(err)
		}
		in.format = classic
		return nil
	}
	if bigEndian.u32(magic) == blockSection {
		in.format = &pcapngFormat{lastTime: time.Unix(0, 0)}
		return nil
	}
	if in.file.Foreign != nil {
		in.foreign = true
		in.file.Foreign(in.file)
		return io.EOF
	}
	return fmt.Errorf("%s is not a pcap or pcapng file (it starts with \"%s\"): record one with tcpdump -w, or convert it with editcap",
		in.file.Name, text.Plain(string(magic)))
}

func (in *input) close() error {
	if in.foreign {
		return nil
	}
	return in.file.Close()
}
