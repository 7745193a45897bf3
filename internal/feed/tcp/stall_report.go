package tcp

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
)

// mostListed bounds the findings of one code that name addresses. One more counts the rest.
const mostListed = 20

// stalls reports the first stall of each kind between two addresses, and counts the others.
type stalls struct {
	notice func(feed.Notice)
	listed []*listedStall
	others int
}

type listedStall struct {
	stallKey
	repeats int
}

type stallKey struct {
	kind             stallKind
	sender, receiver netip.Addr
}

// review reports the stalls of a conversation that have lasted so long.
func (r *stalls) review(c *conversation, least time.Duration, outcome string) {
	if c.farewell != noFarewell {
		return
	}
	for from := range c.directions {
		if e := c.directions[from].lasting(least, 2, c.last.time); e != nil {
			r.report(c, from, e, outcome)
		}
	}
}

// explainExpiry reports the stall behind a hold timer that expired at an end of a conversation, and returns what TCP shows.
func (r *stalls) explainExpiry(c *conversation, by int, now instant) (evidence string) {
	for _, from := range [...]int{1 - by, by} {
		if e := c.beforeExpiry(&c.directions[from], now); e != nil {
			r.report(c, from, e, "the hold timer expired")
			return e.evidence(c.ends[from].Addr(), c.ends[1-from].Addr()) + " (session.stalled)"
		}
	}
	peer := &c.directions[1-by]
	if peer.spoke == 0 || now < peer.spoke {
		return ""
	}
	return fmt.Sprintf("the last new data from %s was captured %s earlier", c.ends[1-by].Addr(), span(now.since(peer.spoke)))
}

func (r *stalls) report(c *conversation, from int, e *episode, outcome string) {
	if e.reported {
		return
	}
	e.reported = true
	key := stallKey{e.kind, c.ends[from].Addr(), c.ends[1-from].Addr()}
	i := slices.IndexFunc(r.listed, func(l *listedStall) bool { return l.stallKey == key })
	switch {
	case i >= 0:
		r.listed[i].repeats++
	case len(r.listed) == mostListed:
		r.others++
	default:
		r.listed = append(r.listed, &listedStall{stallKey: key})
		r.notice(feed.Notice{Code: finding.Stalled, Text: e.text(key.sender, key.receiver, outcome), Stream: c.stream, Subject: stallNames[e.kind]})
	}
}

// finish reports the stalls that were only counted.
func (r *stalls) finish() {
	for _, l := range r.listed {
		if l.repeats > 0 {
			r.notice(feed.Notice{Code: finding.Stalled, Text: fmt.Sprintf("Messages from %s to %s stopped in the same way %s", l.sender, l.receiver, text.Count(l.repeats, "more time"))})
		}
		l.repeats = 0
	}
	if r.others > 0 {
		r.notice(feed.Notice{Code: finding.Stalled, Text: fmt.Sprintf("Messages stopped %s between other addresses than the %d listed", times(r.others), mostListed)})
	}
	r.others = 0
}

var stallNames = [...]string{zeroWindow: "zero window", blackHole: "large segments lost"}

func (e *episode) text(sender, receiver netip.Addr, outcome string) string {
	cause := fmt.Sprintf("%s was not reading its socket", receiver)
	if e.kind == blackHole {
		cause = "the path's MTU is likely lower than the two ends assume"
	}
	if outcome != "" {
		outcome = ", and then " + outcome
	}
	return fmt.Sprintf("Messages from %s to %s stopped at frame %d%s: %s; %s",
		sender, receiver, e.began.frame, outcome, e.evidence(sender, receiver), cause)
}

func (e *episode) evidence(sender, receiver netip.Addr) string {
	lasted := span(e.last.since(e.began.time))
	switch {
	case e.kind == zeroWindow:
		return fmt.Sprintf("%s announced a zero window for %s", receiver, lasted)
	case e.sends == 0:
		return fmt.Sprintf("for %s small segments from %s arrived while its large ones did not", lasted, sender)
	}
	return fmt.Sprintf("%s sent a large segment (%d bytes) %s in %s without an acknowledgement while small ones passed",
		sender, e.size, times(e.sends), lasted)
}

func span(d time.Duration) string {
	switch {
	case d < 10*time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 10*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	}
	return fmt.Sprintf("%.0f min", d.Minutes())
}

func times(n int) string {
	switch n {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return text.Count(n, "time")
}
