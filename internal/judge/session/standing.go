package session

import (
	"sync/atomic"
	"time"

	"commscope/dissect"
	"commscope/internal/feed"
)

// life is how a session has fared, shared by all its contexts. It answers for
// any message so far, so that rows read again later get the same answers.
type life struct {
	// ended and lost are the first message after the end, and after an end that no route outlives.
	ended, lost atomic.Int64
	// since is when the session ended or was last overtaken, in Unix nanoseconds.
	since atomic.Int64
	// overtaken holds while a newer session has its place, and rivalled while one may have.
	overtaken, rivalled timeline
	behind              [2]timeline // of each side
}

func reached(first *atomic.Int64, n int) bool {
	at := first.Load()
	return at != 0 && at <= int64(n)
}

// Standing is what has become of the routes that a session brought.
type Standing uint8

// The standings.
const (
	Live Standing = iota
	// Rivalled routes came on a session that has been silent since another like it began.
	Rivalled
	// Stale routes are kept over a graceful restart.
	Stale
	// PerhapsStale routes came on a session that ended as in a restart, and whose OPENs were not seen.
	PerhapsStale
	Gone
)

// Kept reports whether the routes may have outlived their session.
func (s Standing) Kept() bool { return s == Stale || s == PerhapsStale }

const (
	// defaultHoldTime is the longest that routers use unless configured.
	defaultHoldTime = 240 * time.Second
	// longestUnseenRestart is the longest restart time that an OPEN can offer.
	longestUnseenRestart = restartTimeBits * time.Second
)

// StandingAt returns the standing of the routes of some families when message n came, at a time in Unix nanoseconds.
func (c *Context) StandingAt(n int, now int64, families dissect.FamilySet) Standing {
	l := c.life
	// An end is timed by the message before it, and a peer may take its hold time to notice.
	waited := time.Duration(now-l.since.Load()) - c.holdTime()
	switch {
	case c.EndedBefore(n):
	case !l.rivalled.at(n):
		return Live
	case waited <= 0:
		return Rivalled
	}
	if reached(&l.lost, n) {
		return Gone
	}
	if c.SenderOpen == nil || c.ReceiverOpen == nil {
		if c.Stream.Format == feed.TCP && reached(&l.ended, n) && waited <= longestUnseenRestart {
			return PerhapsStale
		}
		return Gone
	}
	kept, limit := c.SenderOpen.restart.keptBy(c.ReceiverOpen.restart)
	if kept&families == 0 || waited > limit {
		return Gone
	}
	return Stale
}

func (c *Context) holdTime() time.Duration {
	if c.SenderOpen == nil || c.ReceiverOpen == nil {
		return defaultHoldTime
	}
	return time.Duration(min(c.SenderOpen.HoldTime, c.ReceiverOpen.HoldTime)) * time.Second
}

// Restartable reports whether the session may have graceful restart: its OPENs offer that, or are missing.
func (c *Context) Restartable() bool {
	return c.SenderOpen == nil || c.ReceiverOpen == nil || c.SenderOpen.restart.offered && c.ReceiverOpen.restart.offered
}

// EndedBefore reports whether the session was over when message n came.
func (c *Context) EndedBefore(n int) bool {
	return reached(&c.life.ended, n) || c.life.overtaken.at(n)
}

// SameWay reports whether two contexts of one session are of the same direction and view.
func (c *Context) SameWay(other *Context) bool {
	return c.side == other.side && c.Stream.View == other.Stream.View
}

// SameLife reports whether two contexts are of one session, which was not let go in between.
func (c *Context) SameLife(other *Context) bool { return c.life == other.life }

// BehindAt reports whether the receiver had read more of the stream than the
// input had shown when message n came. Meanwhile its routes prove nothing.
func (c *Context) BehindAt(n int) bool { return c.life.behind[c.side].at(n) }

// survives reports whether routes may outlive a NOTIFICATION on this session (RFC 8538).
func (c *Context) survives(n *dissect.Notification) bool {
	const hardReset = 9
	if c.SenderOpen == nil || c.ReceiverOpen == nil || n.Code == cease && n.Subcode == hardReset {
		return false
	}
	return c.SenderOpen.restart.afterNotification && c.ReceiverOpen.restart.afterNotification
}
