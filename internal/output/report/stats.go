package report

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/query/census"
)

// Stats is the sessions and the communities of a capture.
type Stats struct {
	Sessions []session.Session
	Census   *census.Census
	Meanings *dictionary.Dictionary
}

// Meaning returns the best short description of a community.
func Meaning(c dissect.Community, meanings *dictionary.Dictionary) string {
	if meaning := meanings.Of(c); meaning != "" {
		return meaning
	}
	if reading := c.Reading(); reading != "" {
		return c.Name() + ": " + reading
	}
	if c.Kind == dissect.Standard || c.Kind == dissect.Large {
		return c.Request()
	}
	return c.Name()
}

// WriteText writes both tables.
func (st Stats) WriteText(w io.Writer) error {
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	row := func(cells ...string) { _, _ = io.WriteString(table, strings.Join(cells, "\t")+"\n") } // a Builder never fails
	for i := range st.Sessions {
		s := &st.Sessions[i]
		c := s.Sides[0].Context
		row(fmt.Sprintf("Session %d: %s (%s): %s. %s.", s.Connection+1, c.Boundary.Title(), c.BoundaryFrom, c.Reason, Fate(s)))
		for _, fact := range SideFacts(s) {
			if fact.Mismatch {
				fact.Values[1] += "  (mismatch)"
			}
			row("  "+fact.Label, fact.Values[0], fact.Values[1])
		}
		row()
	}
	if entries := st.Census.Entries(census.ByRoutes); len(entries) > 0 {
		row("Routes", "Sessions", "Kind", "Community  Meaning")
		for _, e := range entries {
			// The last two share a cell, so that one long wide community does not stretch every line.
			row(text.Number(e.Routes), text.Number(e.Sessions()), e.Community.Kind.String(), strings.TrimSpace(fmt.Sprintf("%-24s %s", e.Community, Meaning(e.Community, st.Meanings))))
		}
	} else {
		row("No communities.")
	}
	if st.Census.Uncounted > 0 {
		row(fmt.Sprintf("%s past the first %s distinct values are not counted.", text.Count(st.Census.Uncounted, "occurrence"), text.Number(census.MostValues)))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, strings.Replace(out.String(), "Community  Meaning", fmt.Sprintf("%-24s Meaning", "Community"), 1))
	return err
}

type sessionObject struct {
	Record   string        `json:"record"`
	Session  int           `json:"session"`
	Boundary string        `json:"boundary"`
	Evidence string        `json:"evidence"`
	Reason   string        `json:"reason"`
	First    string        `json:"first"`
	Last     string        `json:"last"`
	Ended    string        `json:"ended,omitempty"`
	Peers    [2]peerObject `json:"peers"`
	Mismatch []string      `json:"mismatches,omitempty"`
}

type peerObject struct {
	Address      string            `json:"address"`
	AS           uint32            `json:"as,omitempty"`
	Evidence     string            `json:"evidence"`
	Identifier   string            `json:"identifier,omitempty"`
	Messages     map[string]int    `json:"messages"`
	Announced    int               `json:"announced"`
	Withdrawn    int               `json:"withdrawn"`
	Gaps         int               `json:"gaps"`
	Capabilities map[string]string `json:"capabilities"`
}

type censusObject struct {
	Record   string `json:"record"`
	Kind     string `json:"kind"`
	Text     string `json:"text"`
	Hex      string `json:"hex"`
	Name     string `json:"name"`
	Meaning  string `json:"meaning,omitempty"`
	Routes   int    `json:"routes"`
	Messages int    `json:"messages"`
	Sessions int    `json:"sessions"`
	First    int    `json:"first"`
}

// WriteJSON writes an object for each session, then one for each community.
func (st Stats) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	for i := range st.Sessions {
		if err := out.Encode(sessionObjectOf(&st.Sessions[i])); err != nil {
			return err
		}
	}
	for _, e := range st.Census.Entries(census.ByRoutes) {
		c := e.Community
		object := censusObject{"community", c.Kind.String(), c.String(), hex.EncodeToString(c.Bytes), c.Name(), st.Meanings.Of(c), e.Routes, e.Messages, e.Sessions(), e.FirstN}
		if err := out.Encode(object); err != nil {
			return err
		}
	}
	return nil
}

func sessionObjectOf(s *session.Session) sessionObject {
	c := s.Sides[0].Context
	object := sessionObject{
		Record: "session", Session: s.Connection + 1, Boundary: c.Boundary.String(), Evidence: c.BoundaryFrom.String(), Reason: c.Reason,
		First: Timestamp(s.First), Last: Timestamp(s.Last), Ended: s.Ending,
	}
	for i, side := range s.Sides {
		speaker := side.Context.Sender
		peer := peerObject{speaker.Addr.String(), speaker.AS, speaker.ASFrom.String(), "", map[string]int{}, side.Announced, side.Withdrawn, side.Gaps, map[string]string{}}
		if speaker.ID.IsValid() {
			peer.Identifier = speaker.ID.String()
		}
		for kind, count := range side.Messages {
			if count > 0 {
				peer.Messages[dissect.MessageType(kind).String()] = count
			}
		}
		object.Peers[i] = peer
	}
	for _, row := range s.Capabilities() {
		for i, offer := range row.Offers {
			if offer != "" {
				object.Peers[i].Capabilities[row.Name] = offer
			}
		}
		if row.Mismatch {
			object.Mismatch = append(object.Mismatch, row.Name)
		}
	}
	return object
}
