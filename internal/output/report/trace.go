package report

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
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
		return stepSource(s)
	case s.Replaces != 0:
		return fmt.Sprintf("replaces message %d", s.Replaces)
	}
	return "first seen here"
}

func stepSource(s *trace.Step) string {
	source := fmt.Sprintf("received in message %d", s.From)
	switch {
	case s.Tied:
		source = fmt.Sprintf("several fit (messages %s), compared with %d", numbers(s.Fits), s.From)
	case len(s.Fits) > 0:
		source = fmt.Sprintf("probably %s, though several fit (messages %s)", source, numbers(s.Fits))
	case s.Doubt != 0:
		source = "probably " + source
	}
	if s.Rewrite != 0 {
		source += ", sent " + s.Rewrite.String()
	}
	return source
}

func numbers(all []int) string {
	words := make([]string, len(all))
	for i, n := range all {
		words[i] = strconv.Itoa(n)
	}
	return strings.Join(words, ", ")
}

// StepFacts returns what a step does, its path and OTC, and what it is compared with.
func StepFacts(s *trace.Step) []string {
	facts := []string{s.Event.String() + " " + StepRoute(s)}
	if s.Path != "" {
		facts = append(facts, "path "+s.Path)
	}
	if s.OTC != 0 {
		facts = append(facts, fmt.Sprintf("OTC %d", s.OTC))
	}
	if origin := StepOrigin(s); origin != "" {
		facts = append(facts, origin)
	}
	return facts
}

// StepEdge returns the boundary that a step crosses, with the routers' roles and a feed's view.
func StepEdge(s *trace.Step) string {
	c, words := s.Context, []string{}
	if edge := c.Edge(); edge != "" {
		words = append(words, edge)
	}
	if role := c.Role(); role != session.NoRole {
		words = append(words, role.String()+" to "+role.Opposite().String())
	}
	if c.Stream.View != feed.Wire {
		words = append(words, c.Stream.View.String())
	}
	return strings.Join(words, ", ")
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
	fmt.Fprintf(&out, "%5d %10s %s > %s %s\n", s.N, appendSeconds(nil, s.Time-start), Sender(c), Receiver(c), StepEdge(s))
	const indent = 17
	out.WriteString(l.Paragraph(indent, strings.Join(StepFacts(s), ", ")))
	if s.Doubt != 0 {
		out.WriteString(l.Paragraph(indent, "? "+s.Doubt.String()))
	}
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
	for _, f := range s.Findings {
		out.WriteString(l.Paragraph(indent, l.severity(f.Severity, "! "+f.Name)))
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
	Fits        []int    `json:"fits,omitempty"`
	Rewrite     string   `json:"rewrite,omitempty"`
	Doubt       string   `json:"doubt,omitempty"`
	OTC         uint32   `json:"otc,omitempty"`
	Role        string   `json:"role,omitempty"`
	Feed        string   `json:"feed,omitempty"`
	View        string   `json:"view,omitempty"`
}

// WriteStepJSON writes one step of a trace as a line.
func WriteStepJSON(w io.Writer, s *trace.Step) error {
	c := s.Context
	object := stepObject{
		N: s.N, Time: Timestamp(s.Time), Src: c.Stream.Src.String(), Dst: c.Stream.Dst.String(),
		SrcAS: c.Sender.AS, DstAS: c.Receiver.AS, Boundary: c.Boundary.String(), Role: c.Role().String(),
		Event: s.Event.String(), Route: s.Route, PathID: s.PathID, ASPath: s.Path, OTC: s.OTC,
		From: s.From, Replaces: s.Replaces, Fits: s.Fits, Rewrite: s.Rewrite.String(), Doubt: s.Doubt.String(),
		Communities: texts(s.Communities), Kept: texts(s.Kept), Added: texts(s.Added), Removed: texts(s.Removed),
	}
	if c.Stream.Format != feed.TCP {
		object.Feed, object.View = c.Stream.Format.String(), c.Stream.View.String()
	}
	for _, f := range s.Findings {
		object.Findings = append(object.Findings, f.Name)
	}
	return json.NewEncoder(w).Encode(object)
}
