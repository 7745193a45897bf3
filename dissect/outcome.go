package dissect

import (
	"fmt"
	"strings"
)

// settleOutcome gives every fault the strongest action among them, which is the
// only one that a receiver takes, and picks the finding that states its cost.
func (s *Summary) settleOutcome(options Options) {
	strongest := s.Action()
	if strongest == NoAction {
		return
	}
	stated := options.Reencoded // a router's own state costs it nothing
	for i := range s.Findings {
		switch f := &s.Findings[i]; {
		case f.Action == NoAction:
		case f.Action < strongest:
			f.Action = strongest
			f.Reference += "; RFC 7606 section 3(h), as another fault is worse"
		case !stated:
			f.decisive = true
			stated = true
		}
	}
}

// Cost says in a sentence which routes the message's faults cost its receiver.
// It does so for one finding of a malformed message, and returns "" for the others.
func (s *Summary) Cost(f *Finding) string {
	switch {
	case !f.decisive || s.Type == TypeUnknown && f.Code != CodeHeader:
		return ""
	case s.Type == TypeOpen:
		return "The session does not come up."
	case f.Action == SessionReset && s.Announced == 0:
		return "This costs the session and every route learnt over it."
	case f.Action == SessionReset:
		return "This costs the session and every route learnt over it, with " + s.announcedText() + "."
	case s.Announced == 0:
		return "This costs no route."
	case f.Action == TreatAsWithdraw:
		return "This costs " + s.announcedText() + "."
	}
	return "This costs no route: the receiver keeps " + s.announcedText() + " without the attribute."
}

// announcedText names the first few routes that the message announces.
func (s *Summary) announcedText() string {
	const mostNamed = 4
	var names []string
	for _, r := range s.Routes {
		if r.Withdrawn {
			continue
		}
		if len(names) == mostNamed {
			return fmt.Sprintf("the %d routes %s and %d more", s.Announced, strings.Join(names, ", "), s.Announced-mostNamed)
		}
		names = append(names, s.RouteText(r))
	}
	if len(names) == 1 {
		return "the route " + names[0]
	}
	return "the routes " + joinPhrases(names, "and")
}
