package dissect

import (
	"encoding/hex"
	"fmt"
	"math"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"

	"commscope/internal/base/text"
)

// Node is one occurrence of a field.
type Node struct {
	Field *Field
	// Offset and Length are in bytes, from the start of the message.
	Offset, Length int
	// FirstBit and Bits locate a bit field in those bytes, counting from the
	// most significant bit. Bits is zero for a field of whole bytes.
	FirstBit, Bits uint8
	depth          uint8
	Value          uint64
	Parent         *Node
	Children       []*Node

	message []byte
}

// Bytes returns the bytes that the node covers.
func (n *Node) Bytes() []byte { return n.message[n.Offset : n.Offset+n.Length] }

// Float returns the value of a KindFloat node.
func (n *Node) Float() float64 { return float64(math.Float32frombits(uint32(n.Value))) }

// Addr returns the value of a KindAddress node.
func (n *Node) Addr() netip.Addr { return paddedAddr(n.Bytes(), n.Field.ipv6 || n.Length > 4) }

// Community returns the value of a KindCommunity node.
func (n *Node) Community() Community {
	return Community{Kind: n.Field.community, Offset: n.Offset, Bytes: n.Bytes()}
}

// Leftover reports whether the node stands for bytes that fit no field.
func (n *Node) Leftover() bool { return n.Field == leftover }

// Label returns the node's name for people.
func (n *Node) Label() string {
	f := n.Field
	switch {
	case f.labelOf != nil:
		return f.labelOf(n)
	case f.kind == KindGroup && f.enum != nil:
		if name, known := f.enum[n.Value]; known {
			return name
		}
		return fmt.Sprintf("Unknown %s %d", f.label, n.Value)
	}
	return f.label
}

// Text returns the node's value for people, free of control characters.
func (n *Node) Text() string {
	f := n.Field
	if f.textOf != nil {
		return f.textOf(n)
	}
	switch f.kind {
	case KindNumber:
		return n.numberText()
	case KindFloat:
		return floatText(n.Float())
	case KindAddress:
		return n.Addr().String()
	case KindBytes:
		return hex.EncodeToString(n.Bytes())
	case KindText:
		return text.Plain(string(trimCutRune(n.Bytes())))
	default:
		return n.joinChildren(" ")
	}
}

// Help explains the node in a sentence or two, and names the clause behind it.
func (n *Node) Help() (help, reference string) {
	help, reference = n.Field.help, n.Field.reference
	if n.Field.helpOf != nil {
		help, reference = n.Field.helpOf(n)
	}
	if reference == "" && n.Parent != nil {
		_, reference = n.Parent.Help()
	}
	return help, n.inOwnRevision(reference)
}

func (n *Node) numberText() string {
	f := n.Field
	digits := strconv.FormatUint(n.Value, 10)
	if f.hex && n.Bits == 0 {
		digits = fmt.Sprintf("0x%0*x", n.Length*2, n.Value)
	}
	name, known := f.enum[n.Value]
	switch {
	case known && n.Bits == 1:
		return name
	case known:
		return name + " (" + digits + ")"
	}
	return digits
}

// brief is Text without the number behind a name.
func (n *Node) brief() string {
	if name, known := n.Field.enum[n.Value]; known && n.Field.kind == KindNumber {
		return name
	}
	return n.Text()
}

// joinChildren sums up a group by the first few of its values.
func (n *Node) joinChildren(separator string) string {
	const most = 16
	var parts []string
	for _, child := range n.Children {
		if child.Field.framing {
			continue
		}
		if len(parts) == most {
			return strings.Join(parts, separator) + " ..."
		}
		if text := child.brief(); text != "" {
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, separator)
}

func commaList(n *Node) string { return n.joinChildren(", ") }

func (n *Node) child(f *Field) *Node {
	for _, child := range n.Children {
		if child.Field == f {
			return child
		}
	}
	return nil
}

// counting sums up a group by how many children it has.
func counting(noun string) func(*Node) string {
	return func(n *Node) string {
		total := 0
		for _, child := range n.Children {
			if !child.Field.framing {
				total++
			}
		}
		return text.Plural(total, noun)
	}
}

// setFlags sums up a packed field by the labels of the flags that are set.
func setFlags(n *Node) string {
	var set []string
	for _, child := range n.Children {
		if child.Bits == 1 && child.Value == 1 && !child.Field.mustBeZero {
			set = append(set, child.Label())
		}
	}
	return strings.TrimSpace(fmt.Sprintf("0x%0*x %s", n.Length*2, n.Value, strings.Join(set, ", ")))
}

func withUnit(unit string) func(*Node) string {
	return func(n *Node) string { return strconv.FormatUint(n.Value, 10) + " " + unit }
}

func macText(n *Node) string { return net.HardwareAddr(n.Bytes()).String() }

func floatText(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size > 1e21) {
		return strconv.FormatFloat(value, 'g', -1, 32)
	}
	return strconv.FormatFloat(value, 'f', -1, 32)
}

// paddedAddr reads an address whose trailing zero bytes may be left out.
func paddedAddr(b []byte, ipv6 bool) netip.Addr {
	var full [16]byte
	copy(full[:], b)
	if ipv6 {
		return netip.AddrFrom16(full)
	}
	return netip.AddrFrom4([4]byte(full[:4]))
}

// trimCutRune drops the start of a UTF-8 sequence that was cut off.
func trimCutRune(b []byte) []byte {
	for back := 1; back < utf8.UTFMax && back <= len(b); back++ {
		if tail := b[len(b)-back:]; utf8.RuneStart(tail[0]) {
			if !utf8.FullRune(tail) {
				return b[:len(b)-back]
			}
			break
		}
	}
	return b
}
