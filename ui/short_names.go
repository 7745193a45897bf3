package ui

import (
	"net/netip"
	"strings"

	"commscope/internal/output/report"
)

// shortNames cuts addresses down to their last parts, and keeps as many as it takes for no
// two of the addresses that it has met to look alike.
type shortNames struct {
	met map[string]bool
	// sharing counts the addresses that end in each tail.
	sharing map[string]int
}

// tailsOf returns the ends of an address that start at one of its parts, the shortest first.
// A last part alone says too little, and a router's name has no tails.
func tailsOf(address string) (tails []string) {
	if strings.Trim(address, "0123456789abcdef.:") != "" {
		return nil
	}
	last := strings.LastIndexAny(address, ".:")
	for i := last - 1; i > 0; i-- {
		switch {
		case strings.HasPrefix(address[i:], "::") && i+2 < len(address):
			tails = append(tails, address[i:])
		case address[i] == '.' || address[i] == ':' && address[i-1] != ':' && address[i+1] != ':':
			tails = append(tails, address[i+1:])
		}
	}
	return tails
}

func (n *shortNames) meet(address string) {
	const most = 10_000
	if n.met[address] {
		return
	}
	if n.met == nil || len(n.met) == most {
		n.met, n.sharing = map[string]bool{}, map[string]int{}
	}
	n.met[address] = true
	for _, tail := range tailsOf(address) {
		n.sharing[tail]++
	}
}

// of returns the short form of an address that was met.
func (n *shortNames) of(address string) string {
	for _, tail := range tailsOf(address) {
		if n.sharing[tail] <= 1 {
			return "…" + tail
		}
	}
	return address
}

// shortName returns the end of an address, or of a router's name without its domain.
func (m *inspector) shortName(end report.End) string {
	if end.Name == "" {
		return m.names.of(end.Label())
	}
	host, _, _ := strings.Cut(end.Name, ".")
	if _, err := netip.ParseAddr(end.Name); err == nil || host == "" {
		return m.names.of(end.Name)
	}
	return endOf(host, m.width/9)
}

// endOf keeps the end of an address that is too long, which is what tells peers apart.
func endOf(address string, width int) string {
	if !isPrintableASCII(strings.TrimPrefix(address, "…")) || widthOf(address) <= width {
		return address
	}
	return "…" + address[len(address)-max(width-1, 0):]
}

// startOf keeps the start of a short name that is still too long, since all after its first part is shared with another.
func startOf(name string, width int) string {
	tail, shortened := strings.CutPrefix(name, "…")
	if !shortened || widthOf(name) <= width || width < 3 {
		return endOf(name, width)
	}
	return "…" + tail[:width-2] + "…"
}
