package main

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/image/font/basicfont"

	"commscope/internal/dev/termtest"
)

func TestShapesMeetTheirNeighbours(t *testing.T) {
	for _, cell := range []image.Point{{8, 17}, {12, 24}, {19, 38}} {
		across, down := shapeMask('─', cell), shapeMask('│', cell)
		for _, r := range "╭┌├┬┼" {
			mask := shapeMask(r, cell)
			for y := range cell.Y {
				if mask.AlphaAt(cell.X-1, y) != across.AlphaAt(0, y) {
					t.Errorf("%c does not meet ─ at row %d of %v", r, y, cell)
				}
			}
			for x := range cell.X {
				if mask.AlphaAt(x, cell.Y-1) != down.AlphaAt(x, 0) {
					t.Errorf("%c does not meet │ at column %d of %v", r, x, cell)
				}
			}
		}
	}
}

func TestRenderCapturedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pane")
	if err := os.WriteFile(path, []byte("\x1b[38;5;196m█▄\x1b[m\n\x1b[7m \x1b[m\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cells, err := captureFile(options{ansiFile: path})
	if err != nil {
		t.Fatal(err)
	}
	face := basicfont.Face7x13
	picture := indexed(render(cells, &fonts{face, face, face, image.Pt(10, 20), 15}, lightTheme))
	if picture.Rect.Max != image.Pt(40, 60) {
		t.Fatalf("size %v", picture.Rect.Max)
	}
	red, white, ink := color.RGBA{0xff, 0, 0, 0xff}, color.RGBA{0xff, 0xff, 0xff, 0xff}, lightTheme.color(termtest.DefaultForeground)
	for at, want := range map[image.Point]color.RGBA{{9, 9}: white, {10, 10}: red, {25, 19}: white, {25, 20}: red, {15, 40}: ink} {
		if got := picture.At(at.X, at.Y); got != want {
			t.Errorf("pixel %v = %v, want %v", at, got, want)
		}
	}
}

func TestCaptureCommand(t *testing.T) {
	t.Setenv("COLORTERM", "truecolor")
	cells, err := captureCommand(options{
		cols: 20, rows: 3, light: true, quiet: time.Millisecond, keys: "a,comma,b,enter,wait:done",
		command: []string{"sh", "-c", `echo ready; read a; printf '\033[H%s done' "$a $COLORFGBG$COLORTERM"`},
	})
	if err != nil {
		t.Fatal(err)
	}
	var top strings.Builder
	for _, cell := range cells[0] {
		top.WriteRune(cell.Char)
	}
	if got := strings.TrimSpace(top.String()); got != "a,b 0;15 done" {
		t.Errorf("top row %q", got)
	}
}

func TestMissingFontNamesThePackage(t *testing.T) {
	if _, err := loadFonts(t.TempDir(), 20); err == nil || !strings.Contains(err.Error(), "fonts-dejavu-core") {
		t.Errorf("got %v", err)
	}
}
