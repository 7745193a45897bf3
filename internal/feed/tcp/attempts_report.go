package tcp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
)

const (
	// retryWait is how long a capture must go on to show that no second attempt succeeded at once.
	retryWait = 10 * time.Second
	// A live capture is reviewed at each reviewEvery, and a pair must have failed for retryWait.
	reviewEvery = 2 * time.Second
)

// A failure is how an address's attempts ended.
type failure uint8

const (
	undecided failure = iota
	unanswered
	unconfirmed // the SYN-ACK was not acknowledged
	refused
	dropped
	oneSided // a signature on one side only, or one of each kind
	failures
)

var failureNames = [failures]string{
	unanswered: "unanswered", unconfirmed: "answered but not completed", refused: "refused",
	dropped: "closed without an OPEN", oneSided: "with MD5 or TCP-AO on one side only",
}

// failure returns what the attempts of the end with that index show.
func (p *pair) failure(client int) failure {
	t, lasted := &p.tries[client], p.last.since(p.first.time)
	own, other := p.signatures[client], p.signatures[1-client]
	bothKnown := own != capture.UnknownSignature && other != capture.UnknownSignature
	switch {
	case t.attempts == 0:
		return undecided
	case t.dropped > 0:
		return dropped
	case t.refused > 0:
		return refused
	case bothKnown && own != other:
		return oneSided
	case t.answers >= 3 && t.answers > t.attempts && lasted >= 2*time.Second:
		return unconfirmed
	case t.answers > 0:
		return undecided
	case t.syns >= 3 && lasted >= 2*time.Second, t.syns == 2 && lasted >= retryWait:
		return unanswered
	}
	return undecided
}

// worst returns the more telling failure of the two ends, and whose it is.
func (p *pair) worst() (client int, f failure) {
	if p.failure(1) > p.failure(0) || p.tries[0].attempts == 0 {
		return 1, p.failure(1)
	}
	return 0, p.failure(0)
}

// A review is the state of the capture at which attempts are judged.
type review struct {
	conversations *conversations
	now           instant
	final         bool // no more packets will come
	sawBGP        bool
}

// report gives the findings for the pairs that are known to fail by now.
func (a *attempts) report(r review) {
	pending := a.pending(r)
	for _, p := range a.gather(pending) {
		if _, f := p.worst(); f != undecided {
			p.reported = true
			a.list(p.text())
		}
	}
	for _, c := range a.crowds {
		if c.isDue(r.final) {
			c.reported = c.attempts
			a.notice(feed.Notice{Code: finding.Failed, Text: c.text()})
		}
	}
	if r.final && a.unlisted > 0 {
		a.notice(feed.Notice{Code: finding.Failed, Text: fmt.Sprintf("Attempts between %s of addresses never reached an OPEN either", text.Count(a.unlisted, "more pair"))})
		a.unlisted = 0
	}
}

func (a *attempts) list(sentence string) {
	if a.listed == mostListed {
		a.unlisted++
		return
	}
	a.listed++
	a.notice(feed.Notice{Code: finding.Failed, Text: sentence})
}

// pending returns the pairs that are yet to be reported and have no excuse, in the order of their first frames.
func (a *attempts) pending(r review) []*pair {
	due := map[addresses]*pair{}
	for _, p := range a.pairs {
		p.waited++
		ripe := r.final || time.Duration(p.waited)*reviewEvery > retryWait
		if ripe && !p.reported && !p.mayYetSucceed(r) {
			due[p.addresses] = p
		}
	}
	if len(due) == 0 {
		return nil
	}
	for c := range r.conversations.all {
		if p := due[c.addresses()]; p != nil && c.excuses(p, r.now) {
			delete(due, p.addresses)
		}
	}
	return inOrder(due)
}

func inOrder(pairs map[addresses]*pair) []*pair {
	all := make([]*pair, 0, len(pairs))
	for _, p := range pairs {
		all = append(all, p)
	}
	slices.SortFunc(all, func(a, b *pair) int { return cmp.Compare(a.first.frame, b.first.frame) })
	return all
}

// mayYetSucceed reports whether a refusal or two may only have come before the other router was ready.
func (p *pair) mayYetSucceed(r review) bool {
	client, f := p.worst()
	refusals := p.tries[client].refused + p.tries[client].dropped
	if refusals > 2 || f != refused && f != dropped {
		return false
	}
	if !r.final {
		return refusals == 1
	}
	return r.sawBGP && r.now.since(p.first.time) < retryWait
}

// excuses reports whether a session between the same addresses accounts for the pair's attempts.
func (c *conversation) excuses(p *pair, now instant) bool {
	_, f := p.worst()
	turnedAway := f == refused || f == dropped
	if turnedAway && c.isComingUp(now) {
		return true
	}
	farewell := c.earlier
	if c.wasSession {
		farewell = c.farewell
	} else if farewell == noFarewell {
		return false
	}
	spoke := max(c.directions[0].spoke, c.directions[1].spoke)
	switch {
	case !c.ended && farewell == noFarewell && now.since(spoke) < c.holdTime():
		return true // it is up, and one connection is enough
	case farewell == explained && turnedAway:
		return true // its NOTIFICATION has said why the router wants none
	}
	// A router that restarts is away for a moment.
	return p.syns() < 3 && p.last.since(p.first.time) < retryWait
}

// isComingUp reports whether a server has just accepted a connection, whose fate is still open.
func (c *conversation) isComingUp(now instant) bool {
	return !c.ended && c.attempt.answered != 0 && now.since(c.attempt.answered) < settling
}

var signatureNames = [...]string{capture.Unsigned: "no signature", capture.SignedMD5: "a TCP MD5 signature", capture.SignedAO: "TCP-AO"}

func (p *pair) text() string {
	client, f := p.worst()
	t := &p.tries[client]
	from, to := p.addresses[client], p.addresses[1-client]
	own, other := p.signatures[client], p.signatures[1-client]
	var why string
	switch f {
	case oneSided:
		why = fmt.Sprintf("%s sends %s and %s %s, so each ignores the other", from, signatureNames[own], to, signatureNames[other])
	case dropped:
		why = fmt.Sprintf("%s accepted a connection and closed it without an OPEN (%s); it likely has no such neighbour, or has shut it down", to, times(t.dropped))
	case refused:
		why = fmt.Sprintf("%s refused the connection with an RST (%s); nothing listens on port %d, or a filter rejects it", to, times(t.refused), t.port)
	case unconfirmed:
		why = fmt.Sprintf("%s sent its SYN-ACK %s and no ACK followed; look at the way back, its filters and the TTL", to, times(t.answers))
	default:
		why = fmt.Sprintf("%s to port %d went unanswered%s", text.Count(t.syns, "SYN"), t.port, p.silenceText(client))
	}
	return fmt.Sprintf("Attempts of %s to connect to %s, from frame %d on, never reached an OPEN: %s", from, to, p.first.frame, why)
}

// silenceText says what may keep SYNs from being answered.
func (p *pair) silenceText(client int) string {
	var parts []string
	back := &p.tries[1-client]
	if back.syns > 0 && back.answers == 0 {
		parts = append(parts, fmt.Sprintf(", as did %d the other way", back.syns))
	}
	server := p.addresses[1-client]
	switch own := p.signatures[client]; own {
	case capture.UnknownSignature:
	case capture.Unsigned:
		parts = append(parts, fmt.Sprintf("; %s is down, filtered or out of the TTL's reach, or expects MD5 or TCP-AO", server))
	case p.signatures[1-client]:
		parts = append(parts, fmt.Sprintf("; both send %s, so their keys likely differ", signatureNames[own]))
	default:
		parts = append(parts, fmt.Sprintf("; they carry %s, and %s would ignore them if it has no key or another", signatureNames[own], server))
	}
	return strings.Join(parts, "")
}
