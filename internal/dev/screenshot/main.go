// Screenshot runs a command in a pseudo-terminal and saves its screen as a PNG.
//
//	go run ./internal/dev/screenshot -o out.png -size 120x36 -keys 'n,tab,down' -- COMMAND ARGS
//	tmux capture-pane -e -p | go run ./internal/dev/screenshot -o out.png -ansi -
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"image/png"
	"os"
	"time"

	"commscope/internal/dev/termtest"
)

type options struct {
	output, keys, ansiFile, fontFolder string
	cols, rows                         int // 0 if not given
	light                              bool
	pixels                             int
	quiet                              time.Duration
	command                            []string
}

func main() {
	var o options
	flag.StringVar(&o.output, "o", "screenshot.png", "the PNG `file` to write")
	flag.Func("size", "terminal size as `COLSxROWS` (default 120x36; with -ansi, that of the text)", o.setSize)
	flag.BoolVar(&o.light, "light", false, "use a light background")
	flag.StringVar(&o.keys, "keys", "", "comma-separated `keys`: names such as tab, down, enter, ctrl+c and comma; wait:TEXT; or text to type")
	flag.StringVar(&o.ansiFile, "ansi", "", "render this `file` from tmux capture-pane -e -p instead of a command; - is standard input")
	flag.StringVar(&o.fontFolder, "font", "", "the `folder` that holds the DejaVu fonts")
	flag.IntVar(&o.pixels, "px", 20, "font size in `pixels`")
	flag.DurationVar(&o.quiet, "quiet", 400*time.Millisecond, "how long the screen must rest after each key")
	flag.Parse()
	o.command = flag.Args()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "screenshot:", err)
		os.Exit(1)
	}
}

const maxCols, maxRows = 400, 200

func (o *options) setSize(size string) error {
	if _, err := fmt.Sscanf(size+"\n", "%dx%d\n", &o.cols, &o.rows); err != nil || min(o.cols, o.rows) < 1 || o.cols > maxCols || o.rows > maxRows {
		return fmt.Errorf("write a size such as 120x36, up to %dx%d", maxCols, maxRows)
	}
	return nil
}

func run(o options) error {
	if (o.ansiFile == "") == (len(o.command) == 0) {
		return errors.New("give either a command after -- or -ansi FILE")
	}
	if o.pixels < 8 || o.pixels > 40 {
		return errors.New("-px must be from 8 to 40")
	}
	fonts, err := loadFonts(o.fontFolder, o.pixels)
	if err != nil {
		return err
	}
	var cells [][]termtest.Cell
	if o.ansiFile != "" {
		cells, err = captureFile(o)
	} else {
		cells, err = captureCommand(o)
	}
	if err != nil {
		return err
	}
	colors := darkTheme
	if o.light {
		colors = lightTheme
	}
	var encoded bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	if err := encoder.Encode(&encoded, indexed(render(cells, fonts, colors))); err != nil {
		return err
	}
	return os.WriteFile(o.output, encoded.Bytes(), 0o644)
}
