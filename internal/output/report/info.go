package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// Role says what a piece of a message's summary is, so that a screen can colour it.
type Role uint8

// The roles.
const (
	Announcement Role = iota
	Withdrawal
	Path
	Value
	Remark
)

// Piece is a stretch of an Info's text.
type Piece struct {
	From, To int
	Role     Role
	// Severity is that of the worst finding on a Value.
	Severity finding.Severity
}

// Info sums a row up in one line.
type Info struct {
	Text []byte
	// Pieces is filled only by Brief.
	Pieces []Piece

	brief bool
	limit int
}

// Brief returns the start of the row's summary, a little over width bytes of it at most, with its pieces.
func Brief(row *store.Row, s *dissect.Summary, width int) Info {
	info := Info{brief: true, limit: width}
	info.write(row, s)
	return info
}

// AppendInfo appends the row's whole summary.
func AppendInfo(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	info := Info{Text: dst, limit: math.MaxInt}
	info.write(row, s)
	return info.Text
}

func (in *Info) piece(from int, role Role) {
	if in.brief {
		in.Pieces = append(in.Pieces, Piece{from, len(in.Text), role, finding.Clean})
	}
}

func (in *Info) remark(text string) {
	from := len(in.Text)
	in.Text = append(in.Text, text...)
	in.piece(from, Remark)
}

func (in *Info) write(row *store.Row, s *dissect.Summary) {
	switch {
	case row.N == 0:
		in.remark(row.Notice)
	case s.Open != nil:
		in.Text = fmt.Appendf(in.Text, "AS %d, identifier %s, hold time %d s", s.Open.AS, s.Open.ID, s.Open.HoldTime)
		if c := row.Context; c != nil && c.Sender.Role != session.NoRole {
			in.Text = append(in.Text, ", role "+c.Sender.Role.String()...)
		}
	case s.Notification != nil:
		reason := s.Notification.String()
		if _, subcode, has := strings.Cut(reason, "Error: "); has && len(reason) > in.limit {
			reason = subcode // which says more than the code before it
		}
		in.Text = append(in.Text, reason...)
		if row.Remarks != nil && row.Cause != 0 {
			in.remark(fmt.Sprintf(" (caused by message %d)", row.Cause))
		}
	case s.Refresh != nil:
		in.Text = append(in.Text, s.Refresh.String()...)
	case s.EndOfRIB != 0:
		in.remark("End-of-RIB, " + s.EndOfRIB.String())
	case s.Type == dissect.TypeUpdate:
		in.update(row, s)
	}
}

func (in *Info) update(row *store.Row, s *dissect.Summary) {
	for i, r := range s.Routes {
		if i > 0 {
			in.Text = append(in.Text, ' ')
		}
		// A screen's line keeps most of its room for communities.
		if in.brief && i > 0 && len(in.Text) > in.limit/3 {
			in.remark("(+" + strconv.Itoa(len(s.Routes)-i) + ")")
			break
		}
		from := len(in.Text)
		sign, role := byte('+'), Announcement
		if r.Withdrawn {
			sign, role = '-', Withdrawal
		}
		in.Text = s.AppendRouteText(append(in.Text, sign), r)
		if r.PathID != 0 {
			in.Text = strconv.AppendUint(append(in.Text, '#'), uint64(r.PathID), 10)
		}
		in.piece(from, role)
	}
	if len(s.Routes) == 0 {
		in.remark("no routes")
	}
	// A short line must show the attribute that makes the route a leak.
	leaked := in.brief && row.CodeSet().Has(finding.OnlyToCustomer)
	if leaked {
		in.onlyToCustomer(s, " ", finding.OnlyToCustomer.Severity())
	}
	if in.brief {
		in.briefValues(row, s)
	} else {
		separator := "  "
		for value := range s.Communities() {
			in.Text = value.AppendText(append(in.Text, separator...))
			separator = " "
		}
	}
	if !leaked {
		in.onlyToCustomer(s, "  ", finding.Clean)
	}
	if len(s.Path) > 0 && len(in.Text) <= in.limit {
		from := len(in.Text)
		in.Text = s.Path.AppendTo(append(in.Text, "  path "...))
		in.piece(from, Path)
	}
}

func (in *Info) onlyToCustomer(s *dissect.Summary, gap string, severity finding.Severity) {
	as, has := route.OTC(s)
	if !has {
		return
	}
	from := len(in.Text) + len(gap)
	in.Text = strconv.AppendUint(append(in.Text, gap+"OTC "...), uint64(as), 10)
	if in.brief {
		in.Pieces = append(in.Pieces, Piece{from, len(in.Text), Value, severity})
	}
}

// briefValues puts the values with findings first, so that a short line still shows them.
func (in *Info) briefValues(row *store.Row, s *dissect.Summary) {
	const mostExamined = 64
	for _, flagged := range [...]bool{true, false} {
		examined := 0
		for value := range s.Communities() {
			examined++
			if examined > mostExamined || len(in.Text) > in.limit {
				break
			}
			if severity := row.SeverityAt(s, value.Offset, len(value.Bytes)); flagged == (severity != finding.Clean) {
				from := len(in.Text) + 1
				in.Text = value.AppendText(append(in.Text, ' '))
				in.Pieces = append(in.Pieces, Piece{from, len(in.Text), Value, severity})
			}
		}
	}
}

var sessionCodes = finding.Named("session")

// TypeName returns the message's type, or for a notice a word in its place.
func TypeName(row *store.Row, s *dissect.Summary) string {
	switch {
	case row.N != 0:
		return s.Type.String()
	case row.CodeSet()&sessionCodes != 0:
		return "session"
	case row.Context != nil:
		return "gap"
	}
	return "capture"
}
