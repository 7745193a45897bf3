package policy_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/dev/pipetest"
	"commscope/internal/feed/tcp"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/query/policy"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

var (
	a = pipetest.Router(1, 64496)
	r = pipetest.Router(2, 64500)
	x = pipetest.Router(3, 64510)
)

// chain is a router between two neighbours.
type chain struct {
	scene.Scene
	in, out *scene.Link
	routes  int
}

func newChain() *chain {
	c := new(chain)
	c.in = c.Link(a, r).Establish()
	c.out = c.Link(r, x).Establish()
	return c
}

// pass has the router receive a new route with some communities, and send it with others.
func (c *chain) pass(received, sent string) {
	route := "+" + pipetest.Prefix(c.routes).String()
	c.routes++
	c.in.Send(a, pipetest.Update(route+" 64496 "+received))
	c.out.Send(r, pipetest.Update(route+" 64500 64496 "+sent))
}

func survey(t *testing.T, source capture.Source) (*policy.Policy, *store.View) {
	view := &pipetest.Run(t, source, pipeline.Config{}).View
	s := policy.NewSurvey(0)
	s.Run(t.Context(), view, view.End/2)
	s.Policy() // as the inspector asks while it reads
	s.Run(t.Context(), view, view.End)
	return s.Policy(), view
}

func brief(lines []policy.Line) (all []string) {
	for _, l := range lines {
		words := fmt.Sprintf("%s %s %d/%d", l.Change.Sign(), l.Text, l.Routes, l.Of)
		if l.Values != 1 {
			words += fmt.Sprintf(" (%d)", l.Values)
		}
		if l.Exception {
			words += " exception"
		}
		all = append(all, strings.TrimSpace(words+" "+strings.Join(l.Codes, " ")))
	}
	return all
}

func expectLines(t *testing.T, lines []policy.Line, want ...string) {
	t.Helper()
	if got := brief(lines); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// routesOf counts the announced routes of the messages that a filter selects.
func routesOf(t *testing.T, view *store.View, text string) (routes int) {
	t.Helper()
	f, err := filter.Compile(text, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	for _, index := range f.Search(t.Context(), view, view.Start, view.End) {
		row := view.Row(index)
		routes += row.Tree().Announced
	}
	return routes
}

// checkFilters holds where no message has routes of two sources.
func checkFilters(t *testing.T, p *policy.Policy, view *store.View) {
	t.Helper()
	for _, router := range p.Routers {
		for _, pair := range router.Pairs {
			if got := routesOf(t, view, pair.Filter); got != pair.Routes {
				t.Errorf("%s selects %d routes, want %d", pair.Filter, got, pair.Routes)
			}
			for _, l := range pair.Lines {
				if got := routesOf(t, view, l.Filter); got != l.Routes {
					t.Errorf("%s selects %d routes, want %d", l.Filter, got, l.Routes)
				}
			}
		}
	}
}

// BIRD was configured to add 64500:1 and 64500:2:2 and to delete 64496:100. By
// itself it strips non-transitive values from attribute 16, but not from attribute 25.
func TestPolicyOfBIRD(t *testing.T) {
	source, err := capture.OpenFiles([]string{"../../../testdata/pcaps/policy-bird.pcap"}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	p, view := survey(t, source)
	router := p.Routers[0]
	pair := router.Pairs[0]
	got := fmt.Sprint(router, router.Passed, router.Unseen, pair.From.Neighbour, pair.To.Neighbour, pair.To.Edge, pair.To.Findings)
	if want := "AS 64500 (192.0.2.2) 9 0 AS 64496 (198.51.100.1) AS 64510 (198.51.100.19)eBGP4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	expectLines(t, pair.Lines,
		"+ 64500:1 9/9", "+ 64500:2:2 9/9",
		"- 64496:100 6/6", "- bw:64496:1G 3/3", "- validation:invalid 1/1",
		"= rt:64496:100 4/4", "= 64496:1:2 3/3", "= rt:[2001:db8::1]:100 2/2",
		"= 0x400220010db800000000000000000000000100c8 2/2 leak.non-transitive", "= wide:1:64496:64500 2/2",
		"= BLACKHOLE 1/1", "= NO_EXPORT 1/1 leak.no-export", "= NO_ADVERTISE 1/1 leak.no-advertise")
	checkFilters(t, p, view)
}

func TestValuesFoldAndExceptionsStandOut(t *testing.T) {
	c := newChain()
	for i := range 100 {
		others := fmt.Sprintf(" %d:7 %d:1:1 rt:64496:%d ", 1000+i, 1000+i%2, i)
		received, sent := fmt.Sprintf("174:%d 174:999", i)+others, "64500:1"+others
		switch i {
		case 10:
			sent += "174:10"
		case 20:
			sent = others
		case 30:
			received += "NO_EXPORT"
			sent += "NO_EXPORT"
		case 40:
			sent = strings.Replace(sent, "1000:1:1", "", 1)
		}
		c.pass(received, sent)
	}
	p, view := survey(t, c.Source())
	pair := p.Routers[0].Pairs[0]
	expectLines(t, pair.Lines,
		"+ 64500:1 99/100", "! 64500:1 1/100 exception",
		"- 174:* 100/100 (100)", "= 174:10 1/100 exception",
		"= 1000:1:1 49/50", "- 1000:1:1 1/50 exception",
		"= *:* 100/100 (102) leak.no-export", "= rt:64496:* 100/100 (100)", "= 1001:1:1 50/50", "= NO_EXPORT 1/1 leak.no-export")
	if got, want := pair.Lines[3].Share(), "kept on 1 of 100 routes that had 174:*"; got != want || pair.Exceptions != 3 {
		t.Errorf("got %q and %d exceptions, want %q and 3", got, pair.Exceptions, want)
	}
	checkFilters(t, p, view)
}

func TestPatternsOfEveryTypeAreFilters(t *testing.T) {
	c := newChain()
	known := slices.Collect(dissect.KnownCommunities())
	for _, value := range append(known, dissect.Community{Kind: dissect.Extended, Bytes: []byte{0x3e, 0x3e, 7: 0}}) {
		var texts []string
		for last := range byte(30) {
			value.Bytes = append(slices.Clone(value.Bytes[:len(value.Bytes)-1]), last)
			texts = append(texts, value.String())
		}
		if value.Kind != dissect.Standard {
			c.pass(strings.Join(texts, " "), "")
		}
	}
	p, view := survey(t, c.Source())
	patterns := 0
	for _, l := range p.Routers[0].Pairs[0].Lines {
		if l.Community.Bytes != nil {
			continue
		}
		patterns++
		if routesOf(t, view, l.Filter) < l.Routes {
			t.Errorf("%s selects fewer than %d routes", l.Filter, l.Routes)
		}
	}
	if patterns < 40 {
		t.Errorf("only %d patterns were tried", patterns)
	}
}

func TestRoutesOfOneMessageCountForTheirOwnSources(t *testing.T) {
	c := newChain()
	b := pipetest.Router(4, 64500)
	c.in.Send(a, pipetest.Update("+10.1.0.0/16 +10.2.0.0/16 64496 64496:1 64496:1"))
	c.Link(b, r).Establish().Send(b, pipetest.Update("+10.3.0.0/16 pref 64496 64496:3 NO_EXPORT"))
	c.out.Send(r, pipetest.Update("+10.1.0.0/16 +10.3.0.0/16 +10.4.0.0/16 +10.2.0.0/16 64500 64496 64496:1"))
	// The receiver takes no route from a malformed message.
	c.out.Send(r, pipetest.Update("+10.1.0.0/16 64500 64496", wire.Attribute(wire.OptionalTransitive, 8, []byte{1})))
	p, _ := survey(t, c.Source())
	router := p.Routers[0]
	if len(router.Pairs) != 3 || router.Passed != 3 || router.Unseen != 1 || router.Out[0].Routes != 4 || router.Pairs[2].From != nil {
		t.Fatalf("got %+v", router)
	}
	expectLines(t, router.Pairs[0].Lines, "+ 64496:1 1/1", "- 64496:3 1/1", "- NO_EXPORT 1/1 leak.no-export")
	expectLines(t, router.Pairs[1].Lines, "= 64496:1 2/2")
	expectLines(t, router.Pairs[2].Lines)
}

func TestSessionsOfOneLinkCountTogether(t *testing.T) {
	c := newChain()
	c.pass("64496:1", "")
	c.out.Reset(x)
	c.out = c.Link(r, x).Establish()
	c.pass("64496:1", "")
	p, _ := survey(t, c.Source())
	if len(p.Routers[0].Out) != 1 {
		t.Errorf("got %d links", len(p.Routers[0].Out))
	}
	expectLines(t, p.Routers[0].Pairs[0].Lines, "- 64496:1 2/2")
}

func TestPastItsMemoryPatternsAndExceptionsStayTrue(t *testing.T) {
	c := newChain()
	const routes, memory = 3000, 64 << 10
	for i := range routes {
		received, sent := fmt.Sprintf("174:%d", i), ""
		if i == routes-1 {
			sent = received
		}
		c.pass(received, sent)
	}
	tally := policy.NewTally(memory)
	count := func(b *pipeline.Batch) error {
		for row, summary := range b.Selected() {
			tally.Add(row, summary)
		}
		return nil
	}
	config := pipeline.Config{Source: tcp.New(c.Source(), tcp.Options{}), Followers: []store.Follower{new(store.ArrivalFinder)}}
	if _, err := pipeline.New(config).Run(t.Context(), pipeline.Sink{Deliver: count}); err != nil {
		t.Fatal(err)
	}
	p := tally.Policy()
	pair := p.Routers[0].Pairs[0]
	if tally.Size() > memory || !pair.Partial || !strings.Contains(p.Limit, "--keep") {
		t.Errorf("it takes %d bytes, and says %q", tally.Size(), p.Limit)
	}
	pair.Lines[0].Values = 0 // as many as had room
	expectLines(t, pair.Lines, "- 174:* 2999/3000 (0)", "= 174:2999 1/3000 exception")
}
