package report

import (
	"fmt"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/store"
)

// Dump writes rows as text.
type Dump struct {
	Tree, Bytes bool
	Meanings    *dictionary.Dictionary
	// Start is the time of the capture's first packet.
	Start int64
}

// Append appends a row's line, and its tree and bytes if those are wanted.
func (d Dump) Append(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	dst = d.appendLine(dst, row, s)
	if row.N == 0 || !d.Tree && !d.Bytes {
		return dst
	}
	if d.Tree {
		dst = appendDetails(dst, Transport(row), 1)
		dst = AppendTree(dst, row.Tree().Roots, d.Meanings)
		for _, f := range row.Findings(s) {
			dst = AppendFinding(append(dst, "    "...), f)
		}
	}
	if d.Bytes {
		dst = AppendHex(dst, row.Data)
	}
	return append(dst, '\n')
}

func (d Dump) appendLine(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	if start := len(dst); row.N != 0 {
		dst = alignRight(strconv.AppendInt(dst, int64(row.N), 10), start, 5)
	} else {
		dst = append(dst, "    - "...)
	}
	dst = alignRight(appendSeconds(dst, row.Frame().Time-d.Start), len(dst), 10)
	if c := row.Context; c != nil {
		dst = append(c.Stream.Src.Addr().AppendTo(dst), " > "...)
		dst = append(c.Stream.Dst.Addr().AppendTo(dst), ' ')
		edge := c.Edge()
		if edge == "" {
			edge = "-"
		}
		dst = padRight(append(dst, edge...), len(dst), 6)
	}
	dst = append(append(dst, TypeName(row, s)...), ' ')
	if dst = AppendInfo(dst, row, s); dst[len(dst)-1] == ' ' {
		dst = dst[:len(dst)-1]
	}
	if codes := row.CodeSet(); codes != 0 {
		dst = append(append(dst, "  ["...), row.Worst.String()...)
		separator := ": "
		for code := range codes.All() {
			dst, separator = append(append(dst, separator...), code.String()...), ", "
		}
		dst = append(dst, ']')
	}
	return append(dst, '\n')
}

func appendDetails(dst []byte, details []Detail, depth int) []byte {
	for _, d := range details {
		dst = fmt.Appendf(dst, "%*s%s: %s\n", 8+2*depth, "", d.Label, d.Value)
		dst = appendDetails(dst, d.Children, depth+1)
	}
	return dst
}

// AppendTree appends nodes and all below them, a line each, behind their offsets.
func AppendTree(dst []byte, nodes []*dissect.Node, meanings *dictionary.Dictionary) []byte {
	var walk func(nodes []*dissect.Node, depth int)
	walk = func(nodes []*dissect.Node, depth int) {
		for _, n := range nodes {
			dst = fmt.Appendf(dst, "    %04x%*s", n.Offset, 2*depth, "")
			if n.Bits > 0 {
				dst = append(append(dst, BitPattern(n)...), " = "...)
			}
			dst = append(dst, n.Label()...)
			if text := NodeText(n, meanings); text != "" {
				dst = append(append(dst, ": "...), text...)
			}
			dst = append(dst, '\n')
			walk(n.Children, depth+1)
		}
	}
	walk(nodes, 1)
	return dst
}

// NodeText returns a node's value, and for a community what it says beyond that.
func NodeText(n *dissect.Node, meanings *dictionary.Dictionary) string {
	if gloss := Gloss(n, meanings); gloss != "" {
		return n.Text() + " (" + gloss + ")"
	}
	return n.Text()
}

// Gloss returns the operator's meaning and the reading of a community's node, or "".
func Gloss(n *dissect.Node, meanings *dictionary.Dictionary) string {
	if n.Field.Kind() != dissect.KindCommunity {
		return ""
	}
	meaning, reading := meanings.Of(n.Community()), n.Community().Reading()
	if meaning != "" && reading != "" {
		return meaning + "; " + reading
	}
	return meaning + reading
}

// BitPattern draws a bit field within its bytes, as in ".1.. ....".
func BitPattern(n *dissect.Node) string {
	var out strings.Builder
	for bit := range n.Length * 8 {
		if bit > 0 && bit%4 == 0 {
			out.WriteByte(' ')
		}
		if bit < int(n.FirstBit) || bit >= int(n.FirstBit)+int(n.Bits) {
			out.WriteByte('.')
		} else {
			out.WriteByte('0' + n.Bytes()[bit/8]>>(7-bit%8)&1)
		}
	}
	return out.String()
}

// AppendHex appends a dump of data with offsets and an ASCII column.
func AppendHex(dst, data []byte) []byte {
	const perLine = 16
	for at := 0; at < len(data); at += perLine {
		line := data[at:min(at+perLine, len(data))]
		dst = fmt.Appendf(dst, "    %04x  %-*s  ", at, perLine*3-1, fmt.Sprintf("% x", line))
		for _, b := range line {
			if b < ' ' || b > '~' {
				b = '.'
			}
			dst = append(dst, b)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// AppendFinding appends a finding as one line.
func AppendFinding(dst []byte, f store.Finding) []byte {
	return fmt.Appendf(dst, "%s: %s: %s. %s\n", f.Severity, f.Code, f.Text, Grounds(f))
}

// Grounds says where a finding is, what a receiver does about it, and on which clause it rests.
func Grounds(f store.Finding) string {
	if f.Length == 0 && f.Reference == "" {
		return ""
	}
	where := "Byte " + strconv.Itoa(f.Offset)
	if f.Length > 1 {
		where = fmt.Sprintf("Bytes %d-%d", f.Offset, f.Offset+f.Length-1)
	}
	if f.Action != 0 {
		where += "; " + f.Action.String()
	}
	return where + "; " + f.Reference + "."
}
