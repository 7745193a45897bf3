package record

import (
	"fmt"
	"slices"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/feed"
)

const (
	mostComplaints = 20
	mostKinds      = 12
)

// What to say of a record in which GiveAll finds no message, and in the Gap that this leaves.
const (
	NoMessage   = "holds bytes that are no whole BGP message"
	MayHaveHeld = "A damaged record may have held a message of this session"
)

// A Log tells what a feed had that gave no messages, without flooding the list.
type Log struct {
	// Name is what sentences call the feed. It is safe to print.
	Name string
	// Read and Unread count the records that have no BGP message, and those of a kind that is not understood.
	Read, Unread Tally
	complaints   int
	// lastCode is that of the latest complaint.
	lastCode finding.Code
}

// Complain tells of a record that is passed over. fault is a clause, as in "is too short".
func (l *Log) Complain(h feed.Handler, code finding.Code, at feed.Frame, fault string) {
	l.complaints++
	l.lastCode = code
	if l.complaints <= mostComplaints {
		h.Notice(feed.Notice{Code: code, At: at, Text: fmt.Sprintf("A record of %s %s", l.Name, fault)})
	}
}

// Finish tells what was only counted so far.
func (l *Log) Finish(h feed.Handler, at feed.Frame) {
	if l.complaints > mostComplaints {
		more := text.Count(l.complaints-mostComplaints, "more record")
		h.Notice(feed.Notice{Code: l.lastCode, At: at, Text: fmt.Sprintf("%s of %s had such trouble", more, l.Name)})
	}
	if len(l.Unread) > 0 {
		h.Notice(feed.Notice{Code: finding.Unsupported, At: at, Text: fmt.Sprintf("Records of %s were passed over: %s", l.Name, l.Unread)})
	}
}

// Contents lists the records that were counted, for a feed in that format.
func (l *Log) Contents(format string) string {
	all := slices.Concat(l.Read, l.Unread)
	if len(all) == 0 {
		return format + " without a whole record"
	}
	return fmt.Sprintf("%s records (%s)", format, all)
}

// A Tally counts records by the name of their kind, in the order of first sight.
type Tally []count

type count struct {
	kind    string
	records int
}

// Add counts one record.
func (t *Tally) Add(kind string) {
	i := slices.IndexFunc(*t, func(c count) bool { return c.kind == kind })
	switch {
	case i >= 0:
		(*t)[i].records++
	case len(*t) < mostKinds:
		*t = append(*t, count{kind, 1})
	case len(*t) == mostKinds:
		*t = append(*t, count{"of other kinds", 1})
	default:
		(*t)[mostKinds].records++
	}
}

func (t Tally) String() string {
	var parts []string
	for _, c := range t {
		parts = append(parts, text.Number(c.records)+" "+c.kind)
	}
	return strings.Join(parts, ", ")
}
