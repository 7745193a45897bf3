package report

import (
	"cmp"
	"fmt"
	"time"

	"commscope/dissect"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
)

// SideFact is a line of a table with a column for each side of a session.
type SideFact struct {
	Label    string
	Values   [2]string
	Mismatch bool
	// Cost says what a mismatch takes from the session.
	Cost string
}

// SideFacts describes the two sides of a session, their capabilities last.
func SideFacts(s *session.Session) (facts []SideFact) {
	add := func(label string, of func(*session.Side) string) {
		facts = append(facts, SideFact{Label: label, Values: [2]string{of(&s.Sides[0]), of(&s.Sides[1])}})
	}
	add("Address", func(side *session.Side) string { return Sender(side.Context).socket() })
	stream := s.Sides[0].Context.Stream
	if stream.Sender.Name != "" || stream.Receiver.Name != "" {
		add("Name", func(side *session.Side) string { return cmp.Or(Sender(side.Context).Name, "-") })
	}
	if stream.Instance != "" {
		add("VRF", func(side *session.Side) string {
			if Sender(side.Context).standIn == thePeer {
				return "-"
			}
			return text.Plain(stream.Instance)
		})
	}
	add("AS", func(side *session.Side) string {
		if speaker := side.Context.Sender; speaker.ASFrom != session.Missing {
			return fmt.Sprintf("%d (%s)", speaker.AS, speaker.ASFrom)
		}
		return "unknown"
	})
	add("Identifier, hold", func(side *session.Side) string {
		if open := side.Context.SenderOpen; open != nil {
			return fmt.Sprintf("%s, %d s", open.ID, open.HoldTime)
		}
		if id := side.Context.Sender.ID; isAddress(id) {
			return id.String()
		}
		return "OPEN not captured"
	})
	add("Messages", func(side *session.Side) string {
		return fmt.Sprintf("%s (%s UPDATE)", text.Number(side.Total()), text.Number(side.Messages[dissect.TypeUpdate]))
	})
	add("Routes", func(side *session.Side) string {
		return text.Number(side.Announced) + " announced, " + text.Number(side.Withdrawn) + " withdrawn"
	})
	if s.Sides[0].Gaps+s.Sides[1].Gaps > 0 {
		add("Gaps", func(side *session.Side) string {
			if side.MissingBytes == 0 { // as at a start in mid-stream, where the amount is unknown
				return text.Number(side.Gaps)
			}
			return text.Number(side.Gaps) + ", " + text.Count(side.MissingBytes, "byte") + " missing"
		})
	}
	if s.Sides[0].Context.FormatFrom != session.Seen {
		add("Format", func(side *session.Side) string {
			return fmt.Sprintf("%s: %s", side.Context.FormatFrom, side.Context.Format())
		})
	}
	for _, row := range s.Capabilities() {
		facts = append(facts, SideFact{row.Name, [2]string{cmp.Or(row.Offers[0], "-"), cmp.Or(row.Offers[1], "-")}, row.Mismatch, row.Cost})
	}
	return facts
}

// Fate says how long a session was seen, and how it ended.
func Fate(s *session.Session) string {
	span := time.Duration(s.Last - s.First).Round(time.Millisecond)
	return fmt.Sprintf("Seen for %s; %s", span, cmp.Or(s.Ending, "no end was captured"))
}
