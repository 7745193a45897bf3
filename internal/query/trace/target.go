package trace

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/judge/route"
	"commscope/internal/store"
)

type matcher func(*dissect.Summary, dissect.Route) bool

// Target says which routes to follow.
type Target struct {
	// Name is how the user asked for them.
	Name    string
	matches matcher
	// otherForm, if set, finds routes that are shown only where they lead to or from one that matches.
	otherForm matcher
	// selects, if set, picks the messages whose routes count.
	selects func(*store.Row, *dissect.Summary) bool
}

func (t *Target) concerns(s *dissect.Summary, r dissect.Route) bool {
	return t.matches(s, r) || t.otherForm != nil && t.otherForm(s, r)
}

// ParseTarget reads a prefix, for that route in any family; an address, for every
// route that covers it; either behind a route distinguisher; or a MAC address.
func ParseTarget(text string) (Target, error) {
	if name, matches, ok := parseDestination(text); ok {
		return Target{Name: name, matches: matches}, nil
	}
	if mac, err := net.ParseMAC(text); err == nil && len(mac) == 6 {
		return Target{Name: mac.String(), matches: func(s *dissect.Summary, r dissect.Route) bool {
			got, found := s.MAC(r)
			return found && got == [6]byte(mac)
		}}, nil
	}
	if target, ok := parseVPN(text); ok {
		return target, nil
	}
	return Target{}, fmt.Errorf("%q is not a prefix: give one such as 203.0.113.0/24, a VPN route as 64500:1:203.0.113.0/24, or a MAC address, then the files", text)
}

func parseDestination(text string) (name string, matches matcher, ok bool) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return text, func(s *dissect.Summary, r dissect.Route) bool {
			prefix, _ := s.Prefix(r)
			return prefix.Contains(addr)
		}, true
	}
	want, err := netip.ParsePrefix(text)
	if err != nil {
		return "", nil, false
	}
	return want.Masked().String(), hasPrefix(want.Masked()), true
}

func hasPrefix(want netip.Prefix) matcher {
	return func(s *dissect.Summary, r dissect.Route) bool {
		prefix, found := s.Prefix(r)
		return found && prefix == want
	}
}

// parseVPN reads ADMINISTRATOR:NUMBER:PREFIX, or the same as dump prints it.
func parseVPN(text string) (Target, bool) {
	parts := strings.SplitN(strings.Replace(strings.TrimPrefix(text, "rd:"), " ", ":", 1), ":", 3)
	if len(parts) != 3 {
		return Target{}, false
	}
	want, isDistinguisher := parseDistinguisher(parts[0], parts[1])
	name, inPrefix, isPrefix := parseDestination(parts[2])
	if !isDistinguisher || !isPrefix {
		return Target{}, false
	}
	matches := func(s *dissect.Summary, r dissect.Route) bool {
		got, found := s.Distinguisher(r)
		return found && distinguisherOf(got) == want && inPrefix(s, r)
	}
	unicast := func(s *dissect.Summary, r dissect.Route) bool { return route.IsUnicast(r.Family) && inPrefix(s, r) }
	return Target{Name: parts[0] + ":" + parts[1] + ":" + name, matches: matches, otherForm: unicast}, true
}

// distinguisher is a route distinguisher as people write it, which does not tell an AS of two octets from one of four.
type distinguisher struct {
	byAddress             bool
	administrator, number uint32
}

// distinguisherOf follows RFC 4364 section 4.2.
func distinguisherOf(b [8]byte) distinguisher {
	const twoOctetAS, address = 0, 1
	kind := binary.BigEndian.Uint16(b[:])
	if kind == twoOctetAS {
		return distinguisher{false, uint32(binary.BigEndian.Uint16(b[2:])), binary.BigEndian.Uint32(b[4:])}
	}
	return distinguisher{kind == address, binary.BigEndian.Uint32(b[2:]), uint32(binary.BigEndian.Uint16(b[6:]))}
}

func parseDistinguisher(administrator, number string) (distinguisher, bool) {
	n, err := strconv.ParseUint(number, 10, 32)
	if err != nil {
		return distinguisher{}, false
	}
	if addr, err := netip.ParseAddr(administrator); err == nil {
		return distinguisher{true, binary.BigEndian.Uint32(addr.AsSlice()), uint32(n)}, true
	}
	as, ok := dissect.ParseAS(strings.TrimSuffix(administrator, "L"))
	return distinguisher{false, as, uint32(n)}, ok
}

// TargetOf returns the target for just one route of a message.
func TargetOf(s *dissect.Summary, of dissect.Route) Target {
	key := route.KeyOf(s, &of)
	want, prefixed := s.Prefix(of)
	target := Target{Name: s.RouteText(of), matches: func(s *dissect.Summary, r dissect.Route) bool {
		prefix, _ := s.Prefix(r)
		return r.Family == of.Family && prefix == want && route.KeyOf(s, &r) == key
	}}
	if prefixed && (route.IsUnicast(of.Family) || route.IsVPN(of.Family)) {
		target.otherForm = hasPrefix(want)
	}
	return target
}

// Selected returns the target for every route, of any family, in the messages that a filter selects.
func Selected(name string, selects func(*store.Row, *dissect.Summary) bool) Target {
	return Target{Name: name, matches: func(*dissect.Summary, dissect.Route) bool { return true }, selects: selects}
}
