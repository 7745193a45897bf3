package main

import (
	"image/color"

	"commscope/internal/dev/termtest"
)

// A theme holds the colours that a terminal chooses for itself, as 0xRRGGBB.
type theme struct {
	foreground, background uint32
	basic                  [16]uint32
}

var (
	darkTheme = theme{0xd8dae0, 0x16181d, [16]uint32{
		0x22252c, 0xe0605e, 0x7fbf6a, 0xdcb65c, 0x5f9be6, 0xbd7fd8, 0x54b8c0, 0xc4c7ce,
		0x6b717e, 0xff7d7a, 0x9bdc85, 0xf5d276, 0x82b8ff, 0xd99df2, 0x74d7de, 0xffffff,
	}}
	lightTheme = theme{0x22252c, 0xffffff, [16]uint32{
		0x000000, 0xb8262a, 0x23772f, 0x8a6400, 0x1d58bd, 0x8638ad, 0x0f757d, 0xc4c7ce,
		0x6b717e, 0xd6383c, 0x2b8c39, 0xa37800, 0x2f6fdb, 0x9e4dc7, 0x148b95, 0xffffff,
	}}
)

func (t theme) color(c termtest.Color) color.RGBA {
	value := uint32(c)
	switch {
	case c == termtest.DefaultForeground:
		value = t.foreground
	case c == termtest.DefaultBackground:
		value = t.background
	case c < 16:
		value = t.basic[c]
	case c < 232:
		levels, n := [6]uint32{0, 95, 135, 175, 215, 255}, c-16
		value = levels[n/36]<<16 | levels[n/6%6]<<8 | levels[n%6]
	case c < 256:
		value = (8 + 10*(value-232)) * 0x010101
	}
	return color.RGBA{uint8(value >> 16), uint8(value >> 8), uint8(value), 0xff}
}

func midway(a, b color.RGBA) color.RGBA {
	return color.RGBA{a.R/2 + b.R/2, a.G/2 + b.G/2, a.B/2 + b.B/2, 0xff}
}
