package report

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/query/census"
)

// Stats is the sessions and the communities of a capture.
type Stats struct {
	Sessions []session.Session
	// Unlisted is how many more sessions there were, which have been let go.
	Unlisted int
	Census   *census.Census
	Meanings *dictionary.Dictionary
}

// Meaning returns the best short description of a community.
func Meaning(c dissect.Community, meanings *dictionary.Dictionary) string {
	if meaning := meanings.Meaning(c.FixedBytes()); meaning != "" {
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

// WriteText writes both tables. w should be buffered.
func (st Stats) WriteText(w io.Writer) error {
	for i := range st.Sessions {
		if err := writeSession(w, &st.Sessions[i]); err != nil {
			return err
		}
	}
	if st.Unlisted > 0 {
		seen := text.Count(len(st.Sessions)+st.Unlisted, "session")
		if _, err := fmt.Fprintf(w, "%s in all; %s were let go past --keep, and are not listed.\n\n", seen, text.Number(st.Unlisted)); err != nil {
			return err
		}
	}
	if err := st.writeCensus(w); err != nil || st.Census.Loss() == "" {
		return err
	}
	_, err := fmt.Fprintln(w, st.Census.Loss()+".")
	return err
}

// columnGap is the least space between two columns.
const columnGap = 2

func writeSession(w io.Writer, s *session.Session) error {
	c, facts := s.Sides[0].Context, SideFacts(s)
	out := fmt.Appendf(nil, "Session %d: %s (%s): %s. %s.\n", s.Connection+1, c.Boundary.Title(), c.BoundaryFrom, c.Reason, Fate(s))
	var labels, values int
	for _, fact := range facts {
		labels = max(labels, utf8.RuneCountInString(fact.Label))
		values = max(values, utf8.RuneCountInString(fact.Values[0]))
	}
	for _, fact := range facts {
		out = append(out, "  "...)
		out = appendCell(out, fact.Label, labels+columnGap)
		out = appendCell(out, fact.Values[0], values+columnGap)
		out = append(out, fact.Values[1]...)
		if fact.Mismatch {
			out = append(out, "  (mismatch)"...)
		}
		out = append(out, '\n')
	}
	_, err := w.Write(append(out, '\n'))
	return err
}

func appendCell(out []byte, cell string, width int) []byte {
	out = append(out, cell...)
	for range width - utf8.RuneCountInString(cell) {
		out = append(out, ' ')
	}
	return out
}

// writeCensus writes line by line, as the text of a census can be many times its size.
func (st Stats) writeCensus(w io.Writer) error {
	entries := st.Census.Entries(census.ByRoutes)
	if len(entries) == 0 {
		_, err := io.WriteString(w, "No communities.\n")
		return err
	}
	mostSessions, kinds := 0, len("Kind")
	for i := range entries {
		mostSessions = max(mostSessions, entries[i].Sessions())
		kinds = max(kinds, len(entries[i].Community.Kind.String()))
	}
	routes := max(len("Routes"), len(text.Number(entries[0].Routes)))
	sessions := max(len("Sessions"), len(text.Number(mostSessions)))
	appendLine := func(out []byte, cells [5]string) []byte {
		// One long wide community must not stretch every line.
		const communityWidth = 24
		out = appendCell(out, cells[0], routes+columnGap)
		out = appendCell(out, cells[1], sessions+columnGap)
		out = appendCell(out, cells[2], kinds+columnGap)
		meaning := strings.TrimRightFunc(cells[4], unicode.IsSpace)
		if meaning == "" {
			return append(append(out, cells[3]...), '\n')
		}
		out = append(appendCell(out, cells[3], communityWidth), ' ')
		return append(append(out, meaning...), '\n')
	}
	if _, err := w.Write(appendLine(nil, [...]string{"Routes", "Sessions", "Kind", "Community", "Meaning"})); err != nil {
		return err
	}
	return writeEntries(w, entries, func(out *bytes.Buffer, e *census.Entry) {
		c := e.Community
		cells := [...]string{text.Number(e.Routes), text.Number(e.Sessions()), c.Kind.String(), c.String(), Meaning(c, st.Meanings)}
		out.Write(appendLine(out.AvailableBuffer(), cells))
	})
}

// writeEntries puts runs of entries into words side by side, and writes them in order.
func writeEntries(w io.Writer, entries []census.Entry, write func(*bytes.Buffer, *census.Entry)) error {
	const mostWorkers = 8
	texts := make([]bytes.Buffer, min(runtime.GOMAXPROCS(0), mostWorkers))
	for len(entries) > 0 {
		var workers sync.WaitGroup
		for i := range texts {
			run := entries[:runLength(entries)]
			entries = entries[len(run):]
			workers.Go(func() {
				for e := range run {
					write(&texts[i], &run[e])
				}
			})
		}
		workers.Wait()
		for i := range texts {
			if _, err := texts[i].WriteTo(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// runLength returns how many of the entries are a few milliseconds of work.
func runLength(entries []census.Entry) (length int) {
	const mostBytes = 32 << 10
	for size := 0; length < len(entries) && size < mostBytes; length++ {
		size += len(entries[length].Community.Bytes)
	}
	return length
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

type limitObject struct {
	Record    string `json:"record"`
	Sessions  int    `json:"sessions"`
	Unlisted  int    `json:"unlisted_sessions"`
	Uncounted int    `json:"uncounted_occurrences"`
}

// WriteJSON writes an object for each session, then one for each community, and one more if some are missing.
func (st Stats) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	for i := range st.Sessions {
		if err := out.Encode(sessionObjectOf(&st.Sessions[i])); err != nil {
			return err
		}
	}
	err := writeEntries(w, st.Census.Entries(census.ByRoutes), func(out *bytes.Buffer, e *census.Entry) {
		c := e.Community
		object := censusObject{"community", c.Kind.String(), c.String(), hex.EncodeToString(c.Bytes), c.Name(), st.Meanings.Meaning(c.FixedBytes()), e.Routes, e.Messages, e.Sessions(), e.FirstN}
		_ = json.NewEncoder(out).Encode(object) // strings and numbers always go into a buffer
	})
	if err != nil {
		return err
	}
	if st.Unlisted == 0 && st.Census.Loss() == "" {
		return nil
	}
	return out.Encode(limitObject{"limit", len(st.Sessions) + st.Unlisted, st.Unlisted, st.Census.Uncounted})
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
