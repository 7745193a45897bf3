package filter

import (
	"fmt"
	"iter"
	"slices"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
)

type visitor = func(*Subject, test) bool

// ownProperties are the fields that are not in a message's tree.
var ownProperties = slices.Concat(messageProperties, arrivalProperties, packetProperties)

var messageProperties = []property{
	{name: "n", kind: numeric, help: "The message number.", each: ofMessage(func(s *Subject) float64 { return float64(s.Row.N) })},
	{name: "type", kind: numeric, help: "OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE-REFRESH, CAPABILITY or UNKNOWN.", names: namesOf(dissect.TypeUnknown, dissect.TypeCapability),
		each: ofMessage(func(s *Subject) float64 { return float64(s.Summary.Type) })},
	{name: "length", kind: numeric, help: "The message's size in bytes.", each: ofMessage(func(s *Subject) float64 { return float64(len(s.Row.Data)) })},
	{name: "community", reads: dissect.PartCommunities, kind: communityKind, help: "Any community, of any kind.", each: eachCommunity(communityValue),
		has: func(s *Subject, p pattern) bool { return p.carriedBy(s.Summary) }},
	{name: "community.kind", reads: dissect.PartCommunities, kind: numeric, help: "standard, extended, ipv6, large or container.", names: namesOf(dissect.Standard, dissect.Container),
		each: eachCommunity(func(c dissect.Community) value { return value{number: float64(c.Kind)} })},
	{name: "community.name", reads: dissect.PartCommunities, kind: textKind, help: "What sort of community it is, such as \"Route Target\".", each: eachCommunity(func(c dissect.Community) value { return value{text: c.Name()} })},
	{name: "meaning", reads: dissect.PartCommunities, kind: textKind, help: "What a dictionary says of a community."},
	{name: "prefix", reads: dissect.PartRoutes, kind: prefixKind, help: "The prefix of an announced or withdrawn route, in any family.", each: eachPrefix(true, true)},
	{name: "announced", reads: dissect.PartRoutes, kind: prefixKind, help: "The prefix of an announced route.", each: eachPrefix(true, false)},
	{name: "withdrawn", reads: dissect.PartRoutes, kind: prefixKind, help: "The prefix of a withdrawn route.", each: eachPrefix(false, true)},
	{name: "route", reads: dissect.PartRoutes, kind: textKind, help: "A route as it is printed.", each: eachRoute(func(s *dissect.Summary, r dissect.Route) string { return s.RouteText(r) })},
	{name: "family", reads: dissect.PartRoutes, kind: textKind, help: "A route's address family, such as \"L2VPN EVPN\".", each: eachRoute(func(_ *dissect.Summary, r dissect.Route) string { return r.Family.String() })},
	{name: "eor", reads: dissect.AllParts, kind: presence, help: "An End-of-RIB marker.", each: when(func(s *Subject) bool { return s.Summary.EndOfRIB != 0 })},
	{name: "as", reads: dissect.PartPath, kind: numeric, help: "An AS in the path, or the AS in an OPEN.", each: eachAS},
	{name: "origin_as", reads: dissect.PartPath, kind: numeric, help: "The last AS in the path.", each: originAS},
	{name: "as_path", reads: dissect.PartPath, kind: textKind, help: "The path as it is printed.", each: func(s *Subject, passes test) bool {
		return s.Summary.Has(dissect.AttrASPath) && passes(value{text: s.Summary.Path.String()})
	}},
	{name: "finding", kind: codeKind, help: "A finding's code, a rule's `rule.NAME`, or a family of codes such as `leak`.", each: eachCode},
	{name: "finding.text", reads: dissect.AllParts, kind: textKind, help: "A finding's sentence.", each: eachFindingText},
	{name: "severity", kind: numeric, help: "note, warning or error, in that order.", names: namesOf(finding.Note, finding.Error), each: eachSeverity},
	{name: "action", reads: dissect.AllParts, kind: numeric, help: "attribute-discard, treat-as-withdraw or session-reset, in that order.", names: namesOf(finding.AttributeDiscard, finding.SessionReset), each: eachAction},
	{name: "boundary", kind: numeric, help: "ibgp, confed, ebgp or unknown.", names: namesOf(session.Unknown, session.EBGP),
		each: ofContext(func(c *session.Context) float64 { return float64(c.Boundary) })},
	{name: "inferred", kind: presence, help: "The boundary is inferred.", each: when(func(s *Subject) bool {
		return s.Row.Context != nil && s.Row.Context.BoundaryFrom == session.Inferred
	})},
	{name: "session", kind: numeric, help: "The session's number, from 1.", each: ofContext(func(c *session.Context) float64 { return float64(c.Stream.Connection + 1) })},
	{name: "src", kind: addressKind, help: "The sender's address.", each: eachEnd(sender, addressOf)},
	{name: "dst", kind: addressKind, help: "The receiver's address.", each: eachEnd(receiver, addressOf)},
	{name: "addr", kind: addressKind, help: "Either address.", each: eachEnd(sender|receiver, addressOf)},
	{name: "src.as", kind: numeric, help: "The sender's AS.", each: eachEnd(sender, asOf)},
	{name: "dst.as", kind: numeric, help: "The receiver's AS.", each: eachEnd(receiver, asOf)},
	{name: "feed", kind: numeric, help: "mrt or bmp. Absent on messages of a capture.", names: namesOf(feed.MRT, feed.BMP),
		each: ofFeed(func(s *feed.Stream) float64 { return float64(s.Format) })},
	{name: "view", kind: numeric, help: "Where in a router a feed took the message: wire, table, in-pre, in-post, loc-rib, out-pre or out-post.", names: namesOf(feed.Wire, feed.Views-1),
		each: ofFeed(func(s *feed.Stream) float64 { return float64(s.View) })},
}

func namesOf[T interface {
	~uint8
	fmt.Stringer
}](first, last T) iter.Seq2[uint64, string] {
	return func(yield func(uint64, string) bool) {
		for v := first; v <= last; v++ {
			if !yield(uint64(v), v.String()) {
				return
			}
		}
	}
}

func when(holds predicate) visitor { return func(s *Subject, _ test) bool { return holds(s) } }

func ofMessage(get func(*Subject) float64) visitor {
	return func(s *Subject, passes test) bool { return s.Row.N != 0 && passes(value{number: get(s)}) }
}

func ofContext(get func(*session.Context) float64) visitor {
	return func(s *Subject, passes test) bool {
		return s.Row.Context != nil && passes(value{number: get(s.Row.Context)})
	}
}

func ofFeed(get func(*feed.Stream) float64) visitor {
	return func(s *Subject, passes test) bool {
		c := s.Row.Context
		return c != nil && c.Stream.Format != feed.TCP && passes(value{number: get(c.Stream)})
	}
}

type ends uint8

const (
	sender ends = 1 << iota
	receiver
)

func eachEnd(which ends, check func(*session.Speaker, test) bool) visitor {
	return func(s *Subject, passes test) bool {
		c := s.Row.Context
		if c == nil {
			return false
		}
		if which&sender != 0 && check(&c.Sender, passes) {
			return true
		}
		return which&receiver != 0 && check(&c.Receiver, passes)
	}
}

func addressOf(end *session.Speaker, passes test) bool { return passes(addressValue(end.Addr.Addr())) }

func asOf(end *session.Speaker, passes test) bool {
	return end.ASFrom != session.Missing && passes(value{number: float64(end.AS)})
}

func eachCommunity(get func(dissect.Community) value) visitor {
	return func(s *Subject, passes test) bool {
		for c := range s.Summary.Communities() {
			if passes(get(c)) {
				return true
			}
		}
		return false
	}
}

func eachMeaning(meanings *dictionary.Dictionary) visitor {
	return func(s *Subject, passes test) bool {
		for c := range s.Summary.Communities() {
			if meaning := meanings.Meaning(c.FixedBytes()); meaning != "" && passes(value{text: meaning}) {
				return true
			}
		}
		return false
	}
}

func eachPrefix(announced, withdrawn bool) visitor {
	return func(s *Subject, passes test) bool {
		for i, r := range s.Summary.Routes {
			wanted := r.Withdrawn && withdrawn || !r.Withdrawn && announced
			if wanted && s.inHand(i) {
				// A route without a prefix is still present, and equals none.
				if prefix, _ := s.Summary.Prefix(r); passes(value{prefix: prefix}) {
					return true
				}
			}
		}
		return false
	}
}

func eachRoute(get func(*dissect.Summary, dissect.Route) string) visitor {
	return func(s *Subject, passes test) bool {
		for i, r := range s.Summary.Routes {
			if s.inHand(i) && passes(value{text: get(s.Summary, r)}) {
				return true
			}
		}
		return false
	}
}

func eachAS(s *Subject, passes test) bool {
	for _, hop := range s.Summary.Path {
		if passes(value{number: float64(hop.AS)}) {
			return true
		}
	}
	return s.Summary.Open != nil && passes(value{number: float64(s.Summary.Open.AS)})
}

func originAS(s *Subject, passes test) bool {
	path := s.Summary.Path
	return len(path) > 0 && passes(value{number: float64(path[len(path)-1].AS)})
}

func eachCode(s *Subject, passes test) bool {
	for code, name := range s.Row.Named() {
		if passes(value{number: float64(code), text: name}) {
			return true
		}
	}
	return false
}

func eachFindingText(s *Subject, passes test) bool {
	for _, f := range s.Row.Findings(s.Summary) {
		if passes(value{text: f.Text}) {
			return true
		}
	}
	return false
}

func eachSeverity(s *Subject, passes test) bool {
	codes := s.Row.CodeSet()
	if codes == 0 {
		return false
	}
	if s.Row.N == 0 {
		return passes(value{number: float64(s.Row.Worst)})
	}
	// Verdicts and notes have their own severity: a route server's errors are warnings.
	for i := range s.Row.Verdicts {
		v := &s.Row.Verdicts[i]
		if s.Row.Codes.Has(v.Code) && passes(value{number: float64(v.Severity())}) {
			return true
		}
		codes &^= finding.Set(0).With(v.Code)
	}
	for i := range s.Row.Notes {
		note := &s.Row.Notes[i]
		if passes(value{number: float64(note.Severity)}) {
			return true
		}
		codes &^= finding.Set(0).With(note.Code)
	}
	for code := range codes.All() {
		if passes(value{number: float64(code.Severity())}) {
			return true
		}
	}
	return false
}

func eachAction(s *Subject, passes test) bool {
	for i := range s.Summary.Findings {
		if f := &s.Summary.Findings[i]; f.Action != finding.NoAction && s.Row.CodeSet().Has(f.Code) && passes(value{number: float64(f.Action)}) {
			return true
		}
	}
	return false
}
