package report

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"commscope/dissect"
	"commscope/internal/query/trace"
)

// StepOrigin says what a step's communities are compared with.
func StepOrigin(s *trace.Step) string {
	switch {
	case s.Event == trace.Withdrawn && s.Replaces != 0:
		return fmt.Sprintf("announced in message %d", s.Replaces)
	case s.Event == trace.Withdrawn:
		return ""
	case s.From != 0:
		return fmt.Sprintf("received in message %d", s.From)
	case s.Replaces != 0:
		return fmt.Sprintf("replaces message %d", s.Replaces)
	}
	return "first seen here"
}

// StepRoute writes a step's route with its path identifier, if it has one.
func StepRoute(s *trace.Step) string {
	if s.PathID != 0 {
		return fmt.Sprintf("%s#%d", s.Route, s.PathID)
	}
	return s.Route
}

// Change is what happened to some of a route's communities at one step.
type Change struct {
	Sign   string
	Word   string
	Values []dissect.Community
}

// Changes returns a step's communities as a diff.
func Changes(s *trace.Step) (changes []Change) {
	all := []Change{{"=", "kept", s.Kept}, {"+", "added", s.Added}, {"-", "removed", s.Removed}}
	if s.Compared() == 0 {
		all = []Change{{" ", "carries", s.Communities}}
	}
	for _, change := range all {
		if len(change.Values) > 0 {
			changes = append(changes, change)
		}
	}
	return changes
}

// Step writes one step of a trace. start is the time of the capture's first packet.
func (l Look) Step(s *trace.Step, start int64) string {
	var out strings.Builder
	c := s.Context
	fmt.Fprintf(&out, "%5d %10s %s > %s %s\n", s.N, appendSeconds(nil, s.Time-start), c.Sender, c.Receiver, c.Edge())
	facts := []string{s.Event.String() + " " + StepRoute(s)}
	if s.Path != "" {
		facts = append(facts, "path "+s.Path)
	}
	if origin := StepOrigin(s); origin != "" {
		facts = append(facts, origin)
	}
	const indent = 17
	out.WriteString(l.Paragraph(indent, strings.Join(facts, ", ")))
	for _, change := range Changes(s) {
		text := fmt.Sprintf("%s %-7s %s", change.Sign, change.Word, strings.Join(texts(change.Values), " "))
		switch change.Sign {
		case "+":
			text = l.paint(green, text)
		case "-":
			text = l.paint(red, text)
		}
		out.WriteString(l.Paragraph(indent, text))
	}
	for code := range s.Codes.All() {
		out.WriteString(l.Paragraph(indent, l.severity(min(code.Severity(), s.Severity), "! "+code.String())))
	}
	return out.String()
}

func texts(values []dissect.Community) []string {
	all := make([]string, len(values))
	for i, value := range values {
		all[i] = value.String()
	}
	return all
}

type stepObject struct {
	N           int      `json:"n"`
	Time        string   `json:"time"`
	Src         string   `json:"src"`
	Dst         string   `json:"dst"`
	SrcAS       uint32   `json:"src_as,omitempty"`
	DstAS       uint32   `json:"dst_as,omitempty"`
	Boundary    string   `json:"boundary"`
	Event       string   `json:"event"`
	Route       string   `json:"route"`
	PathID      uint32   `json:"path_id,omitempty"`
	ASPath      string   `json:"as_path"`
	From        int      `json:"from,omitempty"`
	Replaces    int      `json:"replaces,omitempty"`
	Communities []string `json:"communities"`
	Kept        []string `json:"kept"`
	Added       []string `json:"added"`
	Removed     []string `json:"removed"`
	Findings    []string `json:"findings,omitempty"`
}

// WriteStepJSON writes one step of a trace as a line.
func WriteStepJSON(w io.Writer, s *trace.Step) error {
	c := s.Context
	object := stepObject{
		s.N, Timestamp(s.Time), c.Stream.Src.String(), c.Stream.Dst.String(), c.Sender.AS, c.Receiver.AS, c.Boundary.String(),
		s.Event.String(), s.Route, s.PathID, s.Path, s.From, s.Replaces, texts(s.Communities), texts(s.Kept), texts(s.Added), texts(s.Removed), s.Codes.Names(),
	}
	return json.NewEncoder(w).Encode(object)
}
