package main

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"unicode"
)

// Fonts leave gaps between cells, so lines and blocks are drawn from the cell's geometry.

// arms lists the edges that a line character reaches: left, right, up, down. Capitals are heavy.
var arms = map[rune]string{
	'─': "lr", '│': "ud", '┌': "rd", '┐': "ld", '└': "ru", '┘': "lu",
	'├': "udr", '┤': "udl", '┬': "lrd", '┴': "lru", '┼': "lrud", '╴': "l", '╶': "r", '╵': "u", '╷': "d",
	'━': "LR", '┃': "UD", '┏': "RD", '┓': "LD", '┗': "RU", '┛': "LU",
	'┣': "UDR", '┫': "UDL", '┳': "LRD", '┻': "LRU", '╋': "LRUD", '┿': "LRud",
}

// corners gives the directions in which a rounded corner's two arms leave.
var corners = map[rune]image.Point{'╭': {1, 1}, '╮': {-1, 1}, '╰': {1, -1}, '╯': {-1, -1}}

// shapeMask returns the coverage of a line or block character, or nil for any other.
func shapeMask(r rune, cell image.Point) *image.Alpha {
	mask := image.NewAlpha(image.Rectangle{Max: cell})
	w, h := cell.X, cell.Y
	eighths := func(length int, n rune) int { return (length*int(n) + 4) / 8 }
	switch {
	case arms[r] != "":
		drawArms(mask, arms[r])
	case corners[r] != image.Point{}:
		drawCorner(mask, corners[r])
	case r >= '▁' && r <= '█':
		fill(mask, image.Rect(0, h-eighths(h, r-'▁'+1), w, h), 0xff)
	case r >= '▉' && r <= '▏':
		fill(mask, image.Rect(0, 0, eighths(w, '▏'-r+1), h), 0xff)
	case r == '▀':
		fill(mask, image.Rect(0, 0, w, h-eighths(h, 4)), 0xff)
	case r == '▐':
		fill(mask, image.Rect(eighths(w, 4), 0, w, h), 0xff)
	case r >= '░' && r <= '▓':
		fill(mask, mask.Rect, uint8(r-'░'+1)*0x40)
	default:
		return nil
	}
	return mask
}

func fill(mask *image.Alpha, area image.Rectangle, coverage uint8) {
	draw.Draw(mask, area, image.NewUniform(color.Alpha{A: coverage}), image.Point{}, draw.Src)
}

func strokeWidth(cell image.Point) int { return max(1, cell.X/8) }

// crossing is the square in which a cell's lines meet.
func crossing(cell image.Point, stroke int) image.Rectangle {
	corner := cell.Sub(image.Pt(stroke, stroke)).Div(2)
	return image.Rectangle{corner, corner.Add(image.Pt(stroke, stroke))}
}

func drawArms(mask *image.Alpha, arms string) {
	cell := mask.Rect.Max
	for _, arm := range arms {
		stroke := strokeWidth(cell)
		if unicode.IsUpper(arm) {
			stroke += 2
		}
		area := crossing(cell, stroke)
		switch unicode.ToLower(arm) {
		case 'l':
			area.Min.X = 0
		case 'r':
			area.Max.X = cell.X
		case 'u':
			area.Min.Y = 0
		case 'd':
			area.Max.Y = cell.Y
		}
		fill(mask, area, 0xff)
	}
}

func drawCorner(mask *image.Alpha, toward image.Point) {
	cell := mask.Rect.Max
	centre := crossing(cell, strokeWidth(cell)).Min
	half, radius := float64(strokeWidth(cell))/2, float64(cell.X/2-1)
	for y := range cell.Y {
		for x := range cell.X {
			// u and v run along the two arms from where they would meet.
			u := (float64(x-centre.X) + 0.5 - half) * float64(toward.X)
			v := (float64(y-centre.Y) + 0.5 - half) * float64(toward.Y)
			distance := math.Abs(min(u, v))
			if u < radius && v < radius {
				distance = math.Abs(math.Hypot(radius-u, radius-v) - radius)
			}
			mask.SetAlpha(x, y, color.Alpha{A: uint8(0xff * min(1, max(0, half+0.5-distance)))})
		}
	}
}
