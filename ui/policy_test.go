package ui

import (
	"fmt"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"commscope/internal/dev/goldentest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/scene"
)

// exchange is a router of AS 64500 with many neighbours; neighbour n is in AS 65000 plus n. It passes
// the table of neighbour 1 to the next three, without its tags but for one on the way to neighbour 3.
// The one route of each neighbour goes to the next, and the last one's has NO_EXPORT.
func exchange(tb testing.TB, neighbours int) Config {
	tb.Helper()
	const tableSize, forgotten = 300, 77
	var s scene.Scene
	router := pipetest.Router(1000, 64500)
	peers, links := map[int]scene.Router{}, map[int]*scene.Link{}
	for n := 1; n <= neighbours; n++ {
		peers[n] = pipetest.Router(n, uint32(65000+n))
		links[n] = s.Link(peers[n], router).Establish()
	}
	for i := range tableSize {
		tag := fmt.Sprintf("65001:%d", 1000+i%100)
		links[1].Send(peers[1], pipetest.Update(fmt.Sprintf("+%s 65001 %s", pipetest.Prefix(i), tag)))
		for n := 2; n <= 4; n++ {
			words := fmt.Sprintf("+%s 64500 65001 64500:1", pipetest.Prefix(i))
			if n == 3 && i == forgotten {
				words += " " + tag
			}
			links[n].Send(router, pipetest.Update(words))
		}
	}
	for n := 1; n <= neighbours; n++ {
		tags := "BLACKHOLE"
		if n == neighbours {
			tags = "NO_EXPORT"
		}
		own := fmt.Sprintf("%d %s +%s", peers[n].AS, tags, pipetest.Prefix(tableSize+n))
		links[n].Send(peers[n], pipetest.Update(own))
		links[n%neighbours+1].Send(router, pipetest.Update("64500 "+own+" 64500:1"))
	}
	links[2].Send(router, pipetest.Update("+203.0.113.0/24 64500"))
	return Config{Title: "exchange.pcap", Store: load(tb, s.Source())}
}

func TestGoldenPolicyOfManyNeighbours(t *testing.T) {
	config := exchange(t, 200)
	var all string
	for _, size := range goldenSizes {
		d := start(t, config, size[0], size[1]).keys("5nn")
		all += snapshot(d.theme, d.View)
	}
	d := start(t, config, 80, 24)
	d.theme = newTheme(termenv.Ascii, false, true)
	if screen := d.keys("5/150", "enter").screen(); strings.Contains(screen, "?>") || strings.Contains(screen, "??") {
		t.Errorf("a symbol has no stand-in:\n%s", screen)
	}
	goldentest.Check(t, "testdata/policy-many.txt", all+d.screen()+"\n")
}

func TestPolicyLeadsToTheLeakAndToTheOneRouteThatKeptATag(t *testing.T) {
	d := start(t, exchange(t, 200), 80, 24).keys("5").shows("From AS 65200 (10.0.0.200) to AS 65001 (10.0.0.1), 1 route", "✖ leak.no-export")
	d.keys("n").shows("NO_EXPORT was kept on the one route")
	d.keys("/65001", "enter", "nnn").shows("to AS 65003", "- 65001:*", "exception", "kept on 1 of")
	d.keys("enter").shows("1 of 2,401", "11.0.77.0/24", "65001:1077")
	d.keys("5n").shows("Wrapped around", "NO_EXPORT")
}

func TestEveryChoiceOfNeighboursIsAPair(t *testing.T) {
	d := start(t, exchange(t, 9), 100, 40).keys("5", "left", "/65001", "enter", "right", "/10.0.0.4", "enter")
	d.shows("From AS 65001 (10.0.0.1) to AS 65004 (10.0.0.4), 300 routes")
	// AS 65007 has routes from AS 65006 only. The way in that was chosen comes back with the next that has its routes.
	d.keys("/as 65007", "enter").shows("From AS 65006 (10.0.0.6) to AS 65007")
	d.keys("left", "/65001", "enter", "right", "G").lacks("From AS 65001").keys("g", "down").shows("From AS 65001")
	d.keys("left", "G").shows("1 route whose arrival was not seen").keys("enter").shows("203.0.113.0/24")
	d.keys("5").clickOn("AS 65008 10.0.0.8").shows("AS 65008 (10.0.0.8)")
	d.keys("]").shows("router 2 of 10").keys("[[").shows("router 10 of 10").keys("/64500", "enter", "/99", "enter").shows("No neighbour")
}

func TestPolicyIsWorkedOutOnlyWhenShownAndOffTheKeyLoop(t *testing.T) {
	d := start(t, exchange(t, 200), 80, 24).keys("234")
	if d.policy.survey != nil || d.policy.policy != nil {
		t.Error("the policy was worked out unasked")
	}
	_, job := d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("5")})
	d.shows("Finding where each route came from", "counting").send(job())
	d.shows("passed on 1,100 routes and sent 1 more").lacks("counting")
}

func TestFiltersOnArrivals(t *testing.T) {
	d := start(t, exchange(t, 200), 100, 30)
	d.keys("/removed == 65001:1005", "enter").shows("9 of 2,401")
	d.keys("/", "ctrl+u", "received.community == NO_EXPORT && added == 64500:1", "enter").shows("1 of 2,401", "leak.no-export")
}

func TestRoundNumber(t *testing.T) {
	for n, want := range map[int]string{9999: "9999", 10_000: "10k", 312_999: "312k", 999_999: "999k", 1_050_000: "1.0M", 45_900_000: "45M"} {
		if got := roundNumber(n); got != want {
			t.Errorf("%d is %s, want %s", n, got, want)
		}
	}
}

func BenchmarkKeyAmongManyNeighbours(b *testing.B) {
	d := start(b, exchange(b, 200), 200, 60).keys("5")
	for b.Loop() {
		d.keys("jk")
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/1000/float64(2*b.N), "ms/key")
}
