package route

import "math/bits"

// Doubt is a set of the reasons why the link from a sent route to an arrival is short of proof.
type Doubt uint32

// The doubts, the gravest first. Those from RewrittenPath on are dispelled if the route's other values came along.
const (
	// Limited means that a limit kept some arrivals from being compared.
	Limited Doubt = 1 << iota
	OwnRoute
	OtherLink
	OtherIdentifier
	RouterState
	UnseenPath
	UnknownReceiver
	UnseenRestart
	// Rivals is for a verdict that holds for the likeliest arrivals, but not for all that fit.
	Rivals
	RewrittenPath
	OtherForm
	OtherVRF
	OtherAS
	NoOpen
	StaleRoute
	SilentSession
	AfterPolicy

	dispellable = ^(RewrittenPath - 1)
	// guesses are the doubts of an arrival that counts only for want of a better one.
	guesses = OtherLink | OtherIdentifier | UnknownReceiver | UnseenRestart
)

// String gives the gravest of the doubts as a clause.
func (d Doubt) String() string {
	if d == 0 {
		return ""
	}
	clause := [...]string{
		"a limit kept some of the router's routes from being compared",
		"the path has only its own AS and too few other communities came along, so the router may have originated the route itself",
		"only a link-local address ties the two sessions to one router, and it may be on two links",
		"the two sessions have different identifiers, and may be two routers on one host",
		"the feed shows the route only as the router held it, not as it arrived",
		"the longer path may be another route, as not all that the router received was seen",
		"the path fits only if the AS that it lost is the receiver's, which the capture does not show",
		"its session had ended, and no OPEN shows that routes outlive it",
		"another route fits too, though less well",
		"the path was rewritten",
		"one prefix can be in several VRFs",
		"the router has VRFs, of which the two sessions may be in different ones",
		"the identifier is the same in two ASes, which may be two routers",
		"no OPEN shows that the two sessions end on one router",
		"its session had ended, and the router may not have kept it over the restart",
		"its session had been silent since another like it began",
		"the feed shows the route only after the router's own policy",
	}[bits.TrailingZeros32(uint32(d))]
	if d&^dispellable == 0 {
		clause += ", and too few other communities came along to show that it is the same route"
	}
	return clause
}
