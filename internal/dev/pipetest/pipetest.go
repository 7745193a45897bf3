// Package pipetest runs scenes through the pipeline, for the tests of the packages behind it.
package pipetest

import (
	"fmt"
	"iter"
	"net/netip"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// Router returns router number n, which has the address 10.0.0.0 plus n and the identifier 10.128.0.0 plus n.
func Router(n int, as uint32) scene.Router {
	return scene.Router{
		Addr: netip.AddrFrom4([4]byte{10, 0, byte(n >> 8), byte(n)}), AS: as,
		ID: netip.AddrFrom4([4]byte{10, 128, byte(n >> 8), byte(n)}),
	}
}

// Prefix returns the nth of many distinct /24s.
func Prefix(n int) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom4([4]byte{byte(11 + n>>16), byte(n >> 8), byte(n), 0}), 24)
}

// Describe reads an UPDATE from words: +PREFIX and -PREFIX announce and withdraw,
// a number is an AS of the path, (AS) is a member AS, "pref" adds LOCAL_PREF,
// "as2" narrows the path, id=N is the path identifier, and the rest are communities.
func Describe(words string) (u wire.Update) {
	var communities []string
	for word := range strings.FieldsSeq(words) {
		as, isAS := dissect.ParseAS(strings.Trim(strings.TrimPrefix(word, "id="), "()"))
		switch {
		case word[0] == '+':
			u.Announce = append(u.Announce, netip.MustParsePrefix(word[1:]))
		case word[0] == '-':
			u.Withdraw = append(u.Withdraw, netip.MustParsePrefix(word[1:]))
		case word == "pref":
			u.LocalPref = true
		case word == "as2":
			u.TwoOctetAS = true
		case !isAS:
			communities = append(communities, word)
		case word[0] == 'i':
			u.PathID = as
		case word[0] == '(':
			u.ConfedPath = append(u.ConfedPath, as)
		default:
			u.Path = append(u.Path, as)
		}
	}
	var err error
	if u.Attributes, err = scene.Communities(communities...); err != nil {
		panic(err)
	}
	return u
}

// Update returns the message that Describe reads, with more attributes.
func Update(words string, attributes ...[]byte) []byte {
	u := Describe(words)
	u.Attributes = append(u.Attributes, attributes...)
	return u.Bytes()
}

// Result is a capture that has been read.
type Result struct {
	*store.Store
	View store.View
}

// Run reads a source to its end.
func Run(t testing.TB, source capture.Source, config pipeline.Config) *Result {
	t.Helper()
	config.Source = tcp.New(source, tcp.Options{})
	p := pipeline.New(config)
	kept := p.Store()
	if _, err := p.Run(t.Context(), pipeline.Sink{}); err != nil {
		t.Fatal(err)
	}
	return &Result{kept, kept.View()}
}

// Rows yields each row with its summary. Both are valid until the next.
func (r *Result) Rows() iter.Seq2[*store.Row, *dissect.Summary] {
	return func(yield func(*store.Row, *dissect.Summary) bool) {
		var summary dissect.Summary
		scanner := dissect.NewScanner()
		for _, row := range r.View.Rows(r.View.Start, r.View.End) {
			row.Scan(scanner, &summary)
			if !yield(row, &summary) {
				return
			}
		}
	}
}

// Last returns the last row.
func (r *Result) Last() store.Row { return r.View.Row(r.View.End - 1) }

// Findings returns every finding, in the order of the rows.
func (r *Result) Findings() (all []store.Finding) {
	for row, summary := range r.Rows() {
		all = append(all, row.Findings(summary)...)
	}
	return all
}

// Brief lists the findings as in "3 leak.no-export 1 2; capture.gap": the UPDATE,
// the code, a severity that is not the code's own, and the related UPDATEs. Only UPDATEs are counted.
func (r *Result) Brief() string {
	updates := map[int]int{}
	var lines []string
	for row, summary := range r.Rows() {
		if summary.Type == dissect.TypeUpdate {
			updates[row.N] = len(updates) + 1
		}
		for _, f := range row.Findings(summary) {
			line := f.Code.String()
			if updates[f.N] != 0 {
				line = fmt.Sprint(updates[f.N], " ", line)
			}
			if f.Severity != f.Code.Severity() {
				line += " " + f.Severity.String()
			}
			for _, n := range f.Related {
				line += fmt.Sprint(" ", updates[n])
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "; ")
}
