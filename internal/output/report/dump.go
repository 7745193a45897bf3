package report

import (
	"cmp"
	"strconv"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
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
			dst = appendFindingBesideHex(append(dst, "    "...), f)
		}
	}
	if d.Bytes {
		dst = AppendHex(dst, row.Data)
	}
	return append(dst, '\n')
}

func appendStream(dst []byte, c *session.Context) []byte {
	if src, to := c.Stream.Src.Addr(), c.Stream.Dst.Addr(); isAddress(src) && isAddress(to) {
		dst = append(src.AppendTo(dst), " > "...)
		dst = append(to.AppendTo(dst), ' ')
	} else {
		dst = append(dst, Sender(c).Label()+" > "+Receiver(c).Label()+" "...)
	}
	dst = padRight(append(dst, cmp.Or(c.Edge(), "-")...), len(dst), 6)
	if view := ViewName(c.Stream); view != "" {
		dst = append(append(dst, view...), ' ')
	}
	if instance := c.Stream.Instance; instance != "" {
		dst = append(dst, "vrf "+text.Plain(instance)+" "...)
	}
	return dst
}

func (d Dump) appendLine(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	if row.N != 0 {
		start := len(dst)
		dst = alignRight(strconv.AppendInt(dst, int64(row.N), 10), start, 5)
	} else {
		dst = append(dst, "    - "...)
	}
	dst = alignRight(appendSeconds(dst, row.Frame().Time-d.Start), len(dst), 10)
	if c := row.Context; c != nil {
		dst = appendStream(dst, c)
	}
	dst = append(append(dst, TypeName(row, s)...), ' ')
	dst = AppendInfo(dst, row, s)
	if dst[len(dst)-1] == ' ' {
		dst = dst[:len(dst)-1]
	}
	if row.CodeSet() != 0 {
		dst = append(append(dst, "  ["...), row.Worst.String()...)
		separator := ": "
		for _, name := range row.Named() {
			dst = append(dst, separator...)
			dst = append(dst, name...)
			separator = ", "
		}
		dst = append(dst, ']')
	}
	return append(dst, '\n')
}
