package main

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"maps"
	"slices"

	"commscope/internal/dev/termtest"
)

type glyph struct {
	char rune
	bold bool
}

// render draws the screen with a margin of one cell's width.
func render(cells [][]termtest.Cell, f *fonts, colors theme) *image.RGBA {
	margin := image.Pt(f.cell.X, f.cell.X)
	box := func(x, y int) image.Rectangle {
		return image.Rectangle{Max: f.cell}.Add(image.Pt(x*f.cell.X, y*f.cell.Y)).Add(margin)
	}
	canvas := image.NewRGBA(image.Rectangle{Max: box(len(cells[0]), len(cells)).Min.Add(margin)})
	paint := func(area image.Rectangle, c color.RGBA) {
		draw.Draw(canvas, area, image.NewUniform(c), image.Point{}, draw.Src)
	}
	paint(canvas.Rect, colors.color(termtest.DefaultBackground))
	// Backgrounds go first because a glyph may overhang its neighbour.
	for y, row := range cells {
		for x, cell := range row {
			paint(box(x, y), colors.color(cell.Background))
		}
	}
	masks := map[glyph]*image.Alpha{}
	for y, row := range cells {
		for x, cell := range row {
			ink, area := colors.color(cell.Foreground), box(x, y)
			if cell.Faint {
				ink = midway(ink, colors.color(cell.Background))
			}
			if cell.Underline {
				top := area.Min.Y + f.baseline + 2
				paint(image.Rect(area.Min.X, top, area.Max.X, top+strokeWidth(f.cell)), ink)
			}
			if cell.Char <= ' ' {
				continue
			}
			g := glyph{cell.Char, cell.Bold}
			if masks[g] == nil {
				masks[g] = posterized(f.mask(g.char, g.bold))
			}
			mask := masks[g]
			draw.DrawMask(canvas, mask.Rect.Add(area.Min), image.NewUniform(ink), image.Point{}, mask, mask.Rect.Min, draw.Over)
		}
	}
	return canvas
}

// posterized keeps eight levels of coverage: smooth to the eye, and few enough colours for a palette.
func posterized(mask *image.Alpha) *image.Alpha {
	const steps = 7
	for i, coverage := range mask.Pix {
		mask.Pix[i] = uint8((int(coverage)*steps + 127) / 255 * 255 / steps)
	}
	return mask
}

// indexed reduces the picture to its 256 most frequent colours, which makes a far smaller PNG.
func indexed(canvas *image.RGBA) *image.Paletted {
	counts := map[color.RGBA]int{}
	for p := range slices.Chunk(canvas.Pix, 4) {
		counts[color.RGBA{p[0], p[1], p[2], p[3]}]++
	}
	ranked := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	var palette color.Palette
	for _, c := range ranked[:min(len(ranked), 256)] {
		palette = append(palette, c)
	}
	nearest := map[color.RGBA]uint8{}
	for _, c := range ranked {
		nearest[c] = uint8(palette.Index(c))
	}
	out := image.NewPaletted(canvas.Rect, palette)
	for i := range out.Pix {
		p := canvas.Pix[4*i:]
		out.Pix[i] = nearest[color.RGBA{p[0], p[1], p[2], p[3]}]
	}
	return out
}
