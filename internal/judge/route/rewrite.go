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
	private := slices.ContainsFunc(f.held, isPrivate)
	for _, overridden := range f.overridable() {
		for rule := range privateRules {
			if rule != keepPrivate && !private {
				break
			}
			if rewrite, ok := f.fitRewritten(rule, overridden); ok {
				return rewrite | renamed, true
			}
		}
	}
	return 0, false
}

// someOwn stands in a rewritten path for any of the sender's ASes. No path may have it (RFC 7607).
const someOwn = 0

// overridable returns the ASes of the held path that the sender may have put its own for, after someOwn for none.
func (f *search) overridable() []uint32 {
	const mostGuesses = 8
	c := f.update.Context
	f.overridden = append(f.overridden[:0], someOwn)
	switch {
	case c.Boundary != session.EBGP:
	case c.Receiver.ASFrom == session.Missing:
		f.overridden = append(f.overridden, f.held[:min(len(f.held), mostGuesses)]...)
	case slices.Contains(f.held, c.Receiver.AS):
		f.overridden = append(f.overridden, c.Receiver.AS)
	}
	return f.overridden
}

func (f *search) isOwn(as uint32) bool { return as == f.own || f.sender.speaksAs(as) }

// onlyOwn reports whether the path sent is that of a route of the sender's own.
func (f *search) onlyOwn() bool {
	return !slices.ContainsFunc(f.whole, func(as uint32) bool { return !f.isOwn(as) })
}

// fitRewritten rewrites the held path in one way, and reports whether the path sent ends with that.
func (f *search) fitRewritten(rule privateRule, overridden uint32) (rewrite Rewrite, ok bool) {
	path := f.rewritten[:0]
	for _, as := range f.held {
		switch {
		case as == overridden:
			path = append(path, someOwn)
			rewrite |= Overridden
		case !isPrivate(as) || rule == keepPrivate || rule == removeLeadingPrivate && len(path) > 0:
			path = append(path, as)
		case rule == replacePrivate:
			path = append(path, someOwn)
			rewrite |= PrivateRemoved
		default:
			rewrite |= PrivateRemoved
		}
	}
	f.rewritten = path
	front := len(f.whole) - len(path)
	prepends := len(f.stripped) < len(f.whole)
	if front < 0 || front == 0 && prepends {
		return 0, false
	}
	if !slices.EqualFunc(f.whole[front:], path, func(sent, as uint32) bool { return sent == as || as == someOwn && f.isOwn(sent) }) {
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

// pathsBeforeRewrite returns the keys under which a crowd has the paths that the one sent may have
// been made from. Inside it, an AS of the sender's may stand for itself, a private one or the receiver's.
func (f *search) pathsBeforeRewrite() []pathKey {
	if len(f.earlier) > 0 {
		return f.earlier
	}
	f.earlier = append(f.earlier, f.stripped.key())
	f.noteEnds(f.whole)
	f.rewritten = slices.DeleteFunc(append(f.rewritten[:0], f.whole...), f.isOwn)
	if len(f.rewritten) == 0 {
		f.earlier = append(f.earlier, f.rewritten.key())
	}
	f.noteEnds(f.rewritten)
	f.rewritten = append(f.rewritten[:0], f.whole...)
	for i, as := range f.rewritten {
		if f.isOwn(as) {
			f.rewritten[i] = f.update.Context.Receiver.AS
		}
	}
	f.noteEnds(f.rewritten)
	slices.Sort(f.earlier)
	f.earlier = slices.Compact(f.earlier)
	return f.earlier
}

func (f *search) noteEnds(path sequence) {
	for front := range min(len(path), mostPrepends) {
		f.earlier = append(f.earlier, path[front:].key())
	}
}
