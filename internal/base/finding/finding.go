// Package finding holds the table of everything commscope can report.
package finding

import (
	"fmt"
	"iter"
	"math/bits"
	"strings"
)

// Severity orders findings; a greater one is worse.
type Severity uint8

// The severities. Clean is that of a message without findings.
const (
	Clean Severity = iota
	Note
	Warning
	Error
)

func (s Severity) String() string { return [...]string{"none", "note", "warning", "error"}[s] }

// ParseSeverity reads "note", "warning" or "error".
func ParseSeverity(text string) (Severity, error) {
	for s := Note; s <= Error; s++ {
		if strings.EqualFold(text, s.String()) {
			return s, nil
		}
	}
	return Clean, fmt.Errorf("%q is not a severity: use note, warning or error", text)
}

// Action is what an RFC 7606 receiver does; a greater one is stronger.
type Action uint8

// The actions.
const (
	NoAction Action = iota
	AttributeDiscard
	TreatAsWithdraw
	SessionReset
)

func (a Action) String() string {
	return [...]string{"", "attribute-discard", "treat-as-withdraw", "session-reset"}[a]
}

// Effect says in a sentence what the receiver does.
func (a Action) Effect() string {
	return [...]string{
		"",
		"The receiver drops this attribute and keeps the routes.",
		"The receiver withdraws the routes of this UPDATE and keeps the session.",
		"The receiver sends a NOTIFICATION and closes the session.",
	}[a]
}

// Worded is a finding that is put into words when it is made. That suits one that is rare.
type Worded struct {
	Code            Code
	Severity        Severity
	Offset, Length  int
	Text, Reference string
	Related         []int
	// Subject groups the findings of one code and sender, and Filter, if set, selects that group among them.
	Subject, Filter string
}

// Set is a set of codes.
type Set uint64

// With returns the set with c added.
func (s Set) With(c Code) Set { return s | 1<<c }

// Has reports whether c is in the set.
func (s Set) Has(c Code) bool { return s&(1<<c) != 0 }

// All yields the codes in table order.
func (s Set) All() iter.Seq[Code] {
	return func(yield func(Code) bool) {
		for rest := uint64(s); rest != 0; rest &= rest - 1 {
			if !yield(Code(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

// Names returns the codes in the set as text.
func (s Set) Names() (names []string) {
	for code := range s.All() {
		names = append(names, code.String())
	}
	return names
}

// Named returns the codes that name stands for: one code, or a whole family
// written as "leak" or "leak.*". The set is empty if there is none.
func Named(name string) Set {
	name = strings.ToLower(name)
	family := strings.TrimSuffix(name, ".*") + "."
	var set Set
	for c := range Every.All() {
		if strings.EqualFold(c.String(), name) || strings.HasPrefix(c.String(), family) {
			set = set.With(c)
		}
	}
	return set
}
