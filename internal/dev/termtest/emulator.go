package termtest

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
	"github.com/hinshun/vt10x"
)

// A Color is an index into the 256-colour palette, a default, or above those a 0xRRGGBB value.
// The emulator cannot tell the darkest true-colour blues from indexes.
type Color uint32

// The terminal's own colours. Reverse video puts each in the other's place.
const (
	DefaultForeground = Color(vt10x.DefaultFG)
	DefaultBackground = Color(vt10x.DefaultBG)
)

// A Cell is one character as drawn: reverse video is already applied to its colours.
type Cell struct {
	Char                   rune // 0 in the second half of a wide character
	Foreground, Background Color
	Bold, Faint, Underline bool
}

// vt10x keeps its attribute bits private.
const (
	underlineBit = 1 << 1
	boldBit      = 1 << 2
	blinkBit     = 1 << 5
)

// wideFiller takes up the second cell of a wide character, which vt10x would give only one.
const wideFiller = '\U0010fffd'

// An Emulator turns terminal output into a screen. It never answers a query,
// like the terminals that programs must not wait for. It is not safe for concurrent use.
type Emulator struct {
	vt      vt10x.Terminal
	pending []byte // a character or control sequence that the next write completes
}

// NewEmulator returns an empty screen of the given size.
func NewEmulator(cols, rows int) *Emulator {
	return &Emulator{vt: vt10x.New(vt10x.WithSize(cols, rows))}
}

// Write interprets output, which may be cut anywhere.
func (e *Emulator) Write(output []byte) (int, error) {
	rest := append(e.pending, output...)
	var adapted []byte
	for len(rest) > 0 && utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		if r == ansi.ESC {
			size = sequenceLength(rest)
			if size == 0 {
				break
			}
			sequence := adaptSequence(string(rest[:size]))
			if sequence == ansi.ResetModeAltScreenSaveCursor {
				// vt10x toggles, so it would enter the alternate screen if asked to leave it twice.
				sequence = e.leaveAltScreen(adapted)
				adapted = nil
			}
			adapted = append(adapted, sequence...)
		} else {
			adapted = utf8.AppendRune(adapted, r)
			if r >= 0x1100 && ansi.StringWidth(string(r)) == 2 {
				adapted = utf8.AppendRune(adapted, wideFiller)
			}
		}
		rest = rest[size:]
	}
	e.pending = append([]byte(nil), rest...)
	_, err := e.vt.Write(adapted)
	return len(output), err
}

// leaveAltScreen writes the output before it and returns the sequence that is then needed.
func (e *Emulator) leaveAltScreen(before []byte) string {
	if _, err := e.vt.Write(before); err != nil || e.vt.Mode()&vt10x.ModeAltScreen == 0 {
		return ""
	}
	return ansi.ResetModeAltScreenSaveCursor
}

// sequenceLength measures the CSI sequence that starts output: 0 if it is unfinished, 1 for other escapes.
func sequenceLength(output []byte) int {
	const longest = 256
	if len(output) > 1 && output[1] != '[' {
		return 1
	}
	for i := 2; i < len(output); i++ {
		if output[i] >= '@' || i == longest {
			return i + 1
		}
	}
	return 0
}

// adaptSequence passes faint text, which vt10x lacks, through its blink attribute.
func adaptSequence(sequence string) string {
	if len(sequence) < 3 || !strings.HasSuffix(sequence, "m") {
		return sequence
	}
	parameters := strings.Split(sequence[2:len(sequence)-1], ";")
	for i := 0; i < len(parameters); i++ {
		switch parameters[i] {
		case "":
			parameters[i] = "0"
		case "2":
			parameters[i] = "5"
		case "22":
			parameters[i] = "22;25"
		case "38", "48":
			if i+1 < len(parameters) && parameters[i+1] == "2" {
				i += 2
			}
			i += 2
		}
	}
	return "\x1b[" + strings.Join(parameters, ";") + "m"
}

// Cells returns the screen, row by row.
func (e *Emulator) Cells() [][]Cell {
	cols, rows := e.vt.Size()
	cells := make([][]Cell, rows)
	for y := range cells {
		cells[y] = make([]Cell, cols)
		for x := range cols {
			g := e.vt.Cell(x, y)
			if g.Char == wideFiller {
				g.Char = 0
			}
			cells[y][x] = Cell{g.Char, Color(g.FG), Color(g.BG), g.Mode&boldBit != 0, g.Mode&blinkBit != 0, g.Mode&underlineBit != 0}
		}
	}
	return cells
}

// Screen returns the text of every row, without trailing spaces, joined by newlines.
func (e *Emulator) Screen() string {
	rows := strings.Split(strings.TrimSuffix(e.vt.String(), "\n"), "\n")
	for i, row := range rows {
		rows[i] = strings.TrimRight(strings.ReplaceAll(row, string(wideFiller), ""), " ")
	}
	return strings.Join(rows, "\n")
}

// modesRestored reports whether a shell could use the terminal as it is.
func (e *Emulator) modesRestored() bool {
	return e.vt.Mode()&(vt10x.ModeAltScreen|vt10x.ModeHide|vt10x.ModeMouseMask|vt10x.ModeMouseSgr) == 0
}
