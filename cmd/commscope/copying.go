package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"commscope/capture"
	"commscope/internal/base/intake"
	"commscope/internal/base/outfile"
	"commscope/internal/base/text"
	"commscope/internal/feed/merge"
	"commscope/internal/feed/record"
)

// canCopy reports whether a file of that name can keep the inputs as they came.
// If not, their messages are saved as packets.
func canCopy(inputs *merge.Inputs, path string) bool {
	if len(inputs.Feeds) == 0 {
		return true
	}
	return len(inputs.Files) == 1 && !namesCapture(path)
}

func namesCapture(path string) bool {
	return slices.Contains([]string{".pcap", ".pcapng", ".cap"}, strings.ToLower(filepath.Ext(path)))
}

// inputCopy is the -w that keeps what came: packets, or the records of one feed.
type inputCopy struct {
	output
	path   string
	inputs *merge.Inputs
}

// startCopy creates the file, and makes options fill it.
func startCopy(inputs *merge.Inputs, path string, options *merge.Options) (output, error) {
	c := &inputCopy{path: path, inputs: inputs}
	if inputs.Packets == nil {
		file, err := outfile.Create(path, inputs.Files)
		options.CopyFeed = func(*intake.File) (record.Copy, error) { return file, nil }
		return file, err
	}
	packets, err := capture.Create(path, inputs.Packets)
	c.output = packets
	options.CopyPackets = packets
	options.CopyFeed = c.turnToFeed
	return c, err
}

// turnToFeed starts the file again for a pipe that has turned out to be no capture.
func (c *inputCopy) turnToFeed(pipe *intake.File) (record.Copy, error) {
	if len(c.inputs.Files) > 1 {
		return nil, fmt.Errorf("%s is MRT or BMP, and %s cannot keep it beside other inputs: add -Y bgp to save all messages as packets",
			pipe.Name, text.Plain(c.path))
	}
	if namesCapture(c.path) {
		warn(fmt.Sprintf("%s is MRT or BMP, and %s keeps it so: add -Y bgp to save its messages as packets", pipe.Name, c.path))
	}
	if info, err := os.Stat(c.path); err == nil && !info.Mode().IsRegular() {
		// The reader of a FIFO must see no end between the two. Nothing was written.
		defer func(unused output) { _ = unused.Discard() }(c.output)
	} else if err := c.Discard(); err != nil {
		return nil, err
	}
	file, err := outfile.Create(c.path, c.inputs.Files)
	if err != nil {
		return nil, err
	}
	c.output = file
	return file, nil
}
