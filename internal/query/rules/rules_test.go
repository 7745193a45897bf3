package rules_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/query/rules"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
)

const fixture = "testdata/format-1.yaml"

var (
	a      = pipetest.Router(1, 64496)
	r      = pipetest.Router(2, 64500)
	x      = pipetest.Router(3, 64510)
	update = pipetest.Update
)

func check(t *testing.T, s *scene.Scene) *pipetest.Result {
	all, err := rules.Load([]string{fixture}, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pipetest.Run(t, s.Source(), pipeline.Config{Followers: []store.Follower{new(store.ArrivalFinder), rules.NewChecker(all)}})
}

func edge() *scene.Scene {
	s := new(scene.Scene)
	in, out := s.Link(a, r).Establish(), s.Link(r, x).Establish()
	in.Send(a, update("+10.1.0.0/16 +10.2.0.0/16 64496 64500:3010")) // message 9
	out.Send(r, update("+10.1.0.0/16 +10.2.0.0/16 64500 64496 64500:1 64500:1500"))
	out.Send(r, update("+10.3.0.0/16 64500 64500:1999"))
	out.Send(r, update("+10.4.0.0/16 64500 64500:2000"))
	out.Send(r, update("+10.5.0.0/16 64500"))
	return s
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestRulesBecomeFindings(t *testing.T) {
	var got []string
	for _, f := range check(t, edge()).Findings() {
		got = append(got, fmt.Sprintf("%d %s %s %v %d: %s", f.N, f.Severity, f.Name(), f.Related, f.Length, f.Text))
	}
	const from, to = "AS 64500 (10.0.0.2) sent ", " to AS 64510 (10.0.0.3)"
	expect(t, got,
		"10 error rule.tags-stay-inside [] 4: Our informational tags must be removed at the edge. "+from+"10.1.0.0/16 and 1 more route with 64500:1500"+to,
		"10 warning rule.not-to-transit [9] 0: "+from+"10.1.0.0/16 and 1 more route"+to+", as received from AS 64496 (10.0.0.1) in message 9",
		"11 error rule.tags-stay-inside [] 4: Our informational tags must be removed at the edge. "+from+"10.3.0.0/16 with 64500:1999"+to,
		"13 note rule.untagged [] 0: Zürich: every route gets a tag. "+from+"10.5.0.0/16"+to)
}

func TestCodesOfRulesWorkInFiltersAndGroups(t *testing.T) {
	result := check(t, edge())
	selected := func(text string) string {
		f, err := filter.Compile(text, nil)
		if err != nil {
			t.Fatal(err)
		}
		var numbers []int
		for _, index := range f.Search(t.Context(), &result.View, 0, result.View.End) {
			numbers = append(numbers, result.View.Row(index).N)
		}
		return fmt.Sprint(numbers)
	}
	for text, want := range map[string]string{
		"rule": "[10 11 13]", "finding == rule.*": "[10 11 13]", "rule.not-to-transit": "[10]", "finding == RULE.Untagged": "[13]",
		`finding contains "inside"`: "[10 11]", "severity == warning": "[10]", "error": "[10 11]", "rule.tags": "[]",
	} {
		if got := selected(text); got != want {
			t.Errorf("%s selects %s, want %s", text, got, want)
		}
	}
	var got []string
	for _, g := range result.Groups() {
		got = append(got, fmt.Sprint(g.Count, " ", g.First.Name(), " ", selected(g.Filter)))
	}
	expect(t, got, "2 rule.tags-stay-inside [10 11]", "1 rule.not-to-transit [10]", "1 rule.untagged [13]")
}

func write(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "r.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAnErrorNeedsEverySourceThatFitsToBreakTheRule(t *testing.T) {
	all, err := rules.Load([]string{write(t, "format: 1\nrules:\n- {name: x, when: 'received.community == 64500:3010'}")}, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	for second, want := range map[string][]string{"64500:3010": {"error"}, "64500:7": {"warning"}} {
		for _, order := range [][2]string{{"64500:3010", second}, {second, "64500:3010"}} {
			var s scene.Scene
			for i, community := range order {
				reflector := pipetest.Router(10+i, 64500)
				s.Link(reflector, r).Establish().Send(reflector, update("+10.1.0.0/16 pref 64496 "+community))
			}
			s.Link(r, x).Establish().Send(r, update("+10.1.0.0/16 64500 64496"))
			var got []string
			for _, f := range pipetest.Run(t, s.Source(), pipeline.Config{Followers: []store.Follower{new(store.ArrivalFinder), rules.NewChecker(all)}}).Findings() {
				got = append(got, f.Severity.String())
			}
			expect(t, got, want...)
		}
	}
}

func TestAFileIsReadHoweverItWasSaved(t *testing.T) {
	original, err := os.ReadFile(fixture)
	if err != nil {
		t.Fatal(err)
	}
	var doubts []string
	describe := func(path string) (lines []string) {
		all, err := rules.Load([]string{path}, nil, func(doubt string) { doubts = append(doubts, doubt) })
		if err != nil {
			t.Fatal(err)
		}
		for _, rule := range all {
			lines = append(lines, fmt.Sprint(rule.Code, rule.Severity, rule.When, rule.Text))
		}
		return lines
	}
	for _, saved := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
		content, err := saved.NewEncoder().String(strings.ReplaceAll(string(original), "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		expect(t, describe(write(t, content)), describe(fixture)...)
	}
	if len(doubts) != 1 || !strings.Contains(doubts[0], "line 15: this is not UTF-8") {
		t.Errorf("the warnings are %q", doubts)
	}
}

func TestMistakesNameTheirLineAndFix(t *testing.T) {
	const start = "format: 1\nrules:\n  - name: a\n"
	for content, want := range map[string]string{
		"format: 1\nrules:\n":                          "line 2: there is no rule",
		"format: 1\nrules:\n  - when: leak":            "line 3: this rule has no name",
		"format: 1\nrules:\n  -\n  - name: a":          `line 4: the rule "a" has no filter`,
		"format: 1\nrules:\n  - name: no tags, please": `line 3: a name is up to 80 letters, digits, hyphens, dots and underscores; write "no-tags-please"`,
		start:                                 `line 3: the rule "a" has no filter`,
		start + "    when: leak\n  - name: A": `line 5: a rule is called "A" already, in `,
		start + "    when: leak\n    severity: fatal":     `line 5: "fatal" is not a severity: use note, warning or error`,
		start + "    when: comunity == 1:1":               `line 4: in the filter, no field is called "comunity"; did you mean community?`,
		start + "    when: >\n      leak &&\n      n = 1": "line 6: in the filter, write == here",
		start + "    when: leak &&\n      n = 1":          "line 5: in the filter, write == here",
		start + "    when: rule.b":                        "line 4: in the filter, ",
		start + "    when: ! received":                    "line 4: YAML drops a ! at the start of a value; put it in single quotes, as in when: '! received'",
		start + "    wen: leak":                           `line 4: "wen" is not a key of an entry of "rules"; did you mean "when"?`,
	} {
		if _, err := rules.Load([]string{write(t, content)}, nil, nil); err == nil || !strings.Contains(err.Error(), "r.yaml, "+want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}
