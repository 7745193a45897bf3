package ui

import (
	"strconv"
	"time"
)

// clock is how times are shown.
type clock uint8

const (
	relativeTime clock = iota
	localTime
	universalTime
	clocks
)

func (c clock) heading() string { return [...]string{"Time", "Local", "UTC"}[c] }

func (m *inspector) nextClock() {
	c := &m.messages.clock
	*c = (*c + 1) % clocks
	m.tell(normal, [...]string{"Seconds since the first packet", "Local time", "UTC"}[*c])
}

// From compactWidth on, times get their milliseconds, and from roomyWidth on their microseconds and dates.
const compactWidth, roomyWidth = 100, 140

func (m *inspector) timeText(nanoseconds int64) string {
	at := time.Unix(0, nanoseconds)
	layout, decimals := "15:04:05.000", 3
	switch {
	case m.width >= roomyWidth:
		layout, decimals = "2006-01-02 15:04:05.000000", 6
	case m.width < compactWidth:
		seconds := strconv.FormatInt((m.view.Status.End-m.view.Status.Start)/int64(time.Second), 10)
		layout, decimals = time.TimeOnly, max(3-len(seconds), 0) // three digits
	}
	switch m.messages.clock {
	case localTime:
		return at.Format(layout)
	case universalTime:
		return at.UTC().Format(layout)
	default:
		return strconv.FormatFloat(float64(nanoseconds-m.view.Status.Start)/1e9, 'f', decimals, 64)
	}
}
