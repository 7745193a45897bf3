package route

import (
	"slices"
	"strings"

	"commscope/internal/judge/session"
)

// Rewrite is a set of the things that a router did to a route, besides prepending its own AS.
type Rewrite uint8

// The rewrites.
const (
	LocalAS Rewrite = 1 << iota
	Prepended
	PrivateRemoved
	Overridden
	FromVPN
	ToVPN
	// foreign goes with Prepended, for an AS that is neither the router's nor the first of the path.
	foreign
)

// String says what the router did, as in "with another local AS and with private ASes removed".
func (r Rewrite) String() string {
	var done []string
	for i, words := range [...]string{"with another local AS", "with another AS prepended", "with private ASes removed", "with the receiver's AS overridden", "out of its VPN", "into a VPN"} {
		if r&(1<<i) != 0 {
			done = append(done, words)
		}
	}
	return strings.Join(done, " and ")
}

// exact reports whether the path is the one that arrived, behind none but the router's own ASes.
func (r Rewrite) exact() bool { return r&(Prepended|PrivateRemoved|Overridden) == 0 }

// isPrivate follows RFC 6996 section 5.
func isPrivate(as uint32) bool {
	return as >= 64512 && as <= 65534 || as >= 4200000000 && as <= 4294967294
}

// privateRule is one of the ways in which routers take private ASes out of a path.
type privateRule uint8

const (
	keepPrivate privateRule = iota
	removeAllPrivate
	removeLeadingPrivate
	replacePrivate
	privateRules
)

// fitPath reports whether the path sent may be that of an arrival, and after which rewrite.
func (f *search) fitPath(a *Arrival) (Rewrite, bool) {
	c, holder := f.update.Context, a.Context.Holder()
	f.held = a.path.appendTo(f.held[:0])
	var renamed Rewrite
	known := min(holder.ASFrom, c.Sender.ASFrom) > session.Inferred
	if known && holder.AS != c.Sender.AS && !holder.Member && !c.Sender.Member {
		renamed = LocalAS
	}
	if slices.Equal(f.held, f.stripped) || f.ownInDoubt && slices.Equal(f.held, f.whole) {
		return renamed, true
	}
	// Its own AS in front shows its own route, back from a route server.
	if len(f.held) > 0 && f.held[0] == f.own {
		return 0, false
	}
	overridable := c.Boundary == session.EBGP && slices.Contains(f.held, c.Receiver.AS)
	private := slices.ContainsFunc(f.held, isPrivate)
	for rule := range privateRules {
		if rule != keepPrivate && !private {
			break
		}
		if rewrite, ok := f.fitRewritten(rule, false); ok {
			return rewrite | renamed, true
		}
		if !overridable {
			continue
		}
		if rewrite, ok := f.fitRewritten(rule, true); ok {
			return rewrite | renamed, true
		}
	}
	return 0, false
}

// fitRewritten rewrites the held path in one way, and reports whether the path sent ends with that.
func (f *search) fitRewritten(rule privateRule, override bool) (rewrite Rewrite, ok bool) {
	path := f.rewritten[:0]
	for _, as := range f.held {
		switch {
		case override && as == f.update.Context.Receiver.AS:
			path = append(path, f.own)
			rewrite |= Overridden
		case !isPrivate(as) || rule == keepPrivate || rule == removeLeadingPrivate && len(path) > 0:
			path = append(path, as)
		case rule == replacePrivate:
			path = append(path, f.own)
			rewrite |= PrivateRemoved
		default:
			rewrite |= PrivateRemoved
		}
	}
	f.rewritten = path
	front := len(f.whole) - len(path)
	prepends := len(f.stripped) < len(f.whole)
	if front < 0 || front == 0 && prepends || !slices.Equal(f.whole[front:], path) {
		return 0, false
	}
	for _, as := range f.whole[:front] {
		switch {
		case as == f.own:
		case f.sender.speaksAs(as):
			rewrite |= LocalAS
		case len(path) == 0: // another origin is another route
			return 0, false
		case as == path[0]:
			rewrite |= Prepended
		default:
			rewrite |= Prepended | foreign
		}
	}
	return rewrite, true
}

// mostPrepends is how many ASes in front of a path are taken for prepends, where very many peers send a route.
const mostPrepends = 32

// pathsBeforeRewrite returns the keys of the paths, without their private ASes,
// that the path sent may have been made from. Inside it, the sender's own AS may
// stand for itself, for a private one or for the receiver's.
func (f *search) pathsBeforeRewrite() []pathKey {
	if len(f.earlier) > 0 {
		return f.earlier
	}
	const somePrivate = 64512
	for _, meaning := range [...]uint32{f.own, somePrivate, f.update.Context.Receiver.AS} {
		path := append(f.rewritten[:0], f.whole...)
		for i := range path {
			if path[i] == f.own {
				path[i] = meaning
			}
		}
		f.rewritten = slices.DeleteFunc(path, isPrivate)
		for front := range min(len(f.rewritten), mostPrepends) + 1 {
			f.earlier = append(f.earlier, f.rewritten[front:].key())
		}
	}
	slices.Sort(f.earlier)
	f.earlier = slices.Compact(f.earlier)
	return f.earlier
}
