package tcp

import (
	"fmt"
	"net/netip"

	"commscope/internal/base/finding"
	"commscope/internal/feed"
	"commscope/reassembly"
)

// progress is how far the session on a connection came.
type progress struct {
	opens, others int
	notified      bool
}

func (p *progress) note(messageType byte) {
	switch messageType {
	case typeOpen:
		p.opens++
	case typeNotification:
		p.notified = true
	default:
		p.others++
	}
}

// established allows for the first two KEEPALIVEs, which the loser of a collision may carry.
func (p progress) established() bool { return p.others > 2 || p.others > 0 && p.opens == 0 }

const (
	// failedAfter is how many connections in a row are no collisions any more.
	failedAfter = 3
	mostAborted = 4096
)

// explainClose tells of a connection that s has ended without a NOTIFICATION to say why.
func (r *relay) explainClose(s *reassembly.Stream, how reassembly.Ending, p progress) {
	pair := [2]netip.Addr{s.Src.Addr(), s.Dst.Addr()}
	if pair[1].Less(pair[0]) {
		pair[0], pair[1] = pair[1], pair[0]
	}
	if p.established() || p.notified {
		delete(r.aborted, pair)
	}
	if p.notified || how != reassembly.Finished && how != reassembly.Reset {
		return
	}
	ending := fmt.Sprintf("%s with %s", endingText(s.Src, how), s.Dst.Addr())
	if p.established() {
		r.notice(feed.Notice{Code: finding.Closed, Text: ending + ", and the capture has no NOTIFICATION that says why"})
		return
	}
	if p.opens < 2 || r.isUp(pair) {
		return
	}
	if r.aborted == nil || len(r.aborted) == mostAborted {
		r.aborted = map[[2]netip.Addr]int{}
	}
	r.aborted[pair]++
	if r.aborted[pair] == failedAfter {
		r.notice(feed.Notice{Code: finding.Failed, Text: fmt.Sprintf("%s after the OPENs and without a NOTIFICATION, as happened %d times in a row", ending, failedAfter)})
	}
}

// isUp reports whether two addresses have a session. Among very many connections it is taken that they do.
func (r *relay) isUp(pair [2]netip.Addr) bool {
	const mostSearched = 256
	if len(r.connections) > mostSearched {
		return true
	}
	for _, c := range r.connections {
		src, dst := c.streams[0].Src.Addr(), c.streams[0].Dst.Addr()
		if c.progress.established() && (pair == [2]netip.Addr{src, dst} || pair == [2]netip.Addr{dst, src}) {
			return true
		}
	}
	return false
}
