package report

import (
	"fmt"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
)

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
	meaning, reading := meanings.Meaning(n.Community().FixedBytes()), n.Community().Reading()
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
