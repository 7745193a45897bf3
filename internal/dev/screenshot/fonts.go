package main

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Where Debian, Fedora, Arch and Alpine keep DejaVu.
var fontFolders = []string{
	"/usr/share/fonts/truetype/dejavu", "/usr/share/fonts/dejavu-sans-mono-fonts", "/usr/share/fonts/dejavu-sans-fonts",
	"/usr/share/fonts/TTF", "/usr/share/fonts/dejavu",
}

type fonts struct {
	regular, bold, fallback font.Face
	cell                    image.Point
	baseline                int
}

func loadFonts(folder string, pixels int) (*fonts, error) {
	folders := fontFolders
	if folder != "" {
		folders = []string{folder}
	}
	var faces [3]font.Face
	for i, name := range []string{"DejaVuSansMono.ttf", "DejaVuSansMono-Bold.ttf", "DejaVuSans.ttf"} {
		var err error
		if faces[i], err = loadFace(folders, name, pixels); err != nil {
			return nil, err
		}
	}
	advance, _ := faces[0].GlyphAdvance('M')
	metrics := faces[0].Metrics()
	return &fonts{
		regular: faces[0], bold: faces[1], fallback: faces[2],
		cell:     image.Pt(advance.Round(), metrics.Ascent.Ceil()+metrics.Descent.Ceil()),
		baseline: metrics.Ascent.Ceil(),
	}, nil
}

func loadFace(folders []string, name string, pixels int) (font.Face, error) {
	for _, folder := range folders {
		data, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			continue
		}
		parsed, err := opentype.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", filepath.Join(folder, name), err)
		}
		return opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(pixels), DPI: 72, Hinting: font.HintingFull})
	}
	return nil, fmt.Errorf("no %s in %s: install the Debian package fonts-dejavu-core, or name its folder with -font",
		name, strings.Join(folders, ", "))
}

// mask returns the coverage of a character whose cell is at the origin. It may overhang the cell.
func (f *fonts) mask(r rune, bold bool) *image.Alpha {
	if mask := shapeMask(r, f.cell); mask != nil {
		return mask
	}
	faces := []font.Face{f.bold, f.regular, f.fallback}
	if !bold {
		faces = faces[1:]
	}
	mask := image.NewAlpha(image.Rectangle{Max: f.cell}.Inset(-f.cell.X))
	for _, face := range faces {
		if advance, ok := face.GlyphAdvance(r); ok {
			dot := fixed.P((f.cell.X-advance.Round())/2, f.baseline)
			(&font.Drawer{Dst: mask, Src: image.Opaque, Face: face, Dot: dot}).DrawString(string(r))
			return mask
		}
	}
	if r == '□' {
		return mask
	}
	return f.mask('□', false)
}
