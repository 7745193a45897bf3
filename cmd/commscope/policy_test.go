package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"commscope/internal/dev/goldentest"
)

const (
	exampleRules = "docs/rules.yaml"
	birdPolicy   = "testdata/pcaps/policy-bird.pcap"
	withBIRD     = "testdata/pcaps/ibgp-nontransitive-bird.pcap"
	withFRR      = "testdata/pcaps/ibgp-nontransitive-frr.pcap"
)

// Programs rely on the JSON ones: fields may be added, never changed.
func TestGoldenPolicyAndDiff(t *testing.T) {
	for name, c := range map[string]struct {
		status int
		args   []string
	}{
		"policy":      {0, []string{"policy", "--rules", exampleRules, demo}},
		"policy-json": {0, []string{"policy", "--json", birdPolicy}},
		"diff":        {1, []string{"diff", withBIRD, withFRR}},
		"diff-json":   {1, []string{"diff", "--json", withBIRD, withFRR}},
	} {
		o := finish(t, program(c.args...)).expect(t, c.status)
		goldentest.Check(t, "testdata/"+name+".txt", "$ commscope "+strings.Join(c.args, " ")+"\n"+o.stdout+o.stderr)
		for line := range strings.Lines(o.stdout) {
			if strings.HasSuffix(name, "-json") && !json.Valid([]byte(line)) {
				t.Errorf("%s prints %s", name, line)
			}
		}
	}
}

func TestPolicyTakesFiltersAndDictionaries(t *testing.T) {
	meanings := tempFile(t, "as64500.txt", []byte("64500:3011,Not to transit\n"))
	finish(t, program("policy", "-Y", "received.src.as == 64497", "--dictionary", meanings, demo)).expect(t, 0, "passed on 4 routes", "(Not to transit)")
	finish(t, program("policy", "--all", demo)).expect(t, 0, "- 64500:1203")
	finish(t, program("policy", "-c", "9", demo)).expect(t, 0, "no route was seen both arriving")
}

func TestDiff(t *testing.T) {
	finish(t, program("diff", withFRR, withFRR)).expect(t, 0, "25 routes on 2 links: no differences")
	finish(t, program("diff", "-Y", "prefix in ::/0", withBIRD, withFRR)).expect(t, 1, "1 with other communities, 1 the same")
	// A route that is selected in one input only is compared, and has not disappeared.
	finish(t, program("diff", "-Y", "community.kind == ipv6", withBIRD, withFRR)).expect(t, 1, "2 with other communities, 2 the same")
	finish(t, program("diff", withFRR, demo)).expect(t, 1, "appeared", "disappeared", "no session stood at the end")
	piped := program("diff", "-", withFRR)
	piped.Stdin = bytes.NewReader(readFile(t, withBIRD))
	finish(t, piped).expect(t, 1, "2 routes changed")
	finish(t, program("diff", withFRR)).expect(t, 2, "needs two inputs")
	finish(t, program("diff", withFRR, "absent.pcap")).expect(t, 2, "absent.pcap")
}

func TestDiffSaysWhatItCouldNotCompare(t *testing.T) {
	const recordings = "internal/judge/leak/testdata/"
	finish(t, program("diff", recordings+"gr.pcap", recordings+"midsession.pcap")).expect(t, 1, "midsession.pcap starts in mid-session")
	finish(t, program("diff", "testdata/feeds/frr-all.bmp", "testdata/feeds/frr-all.bmp")).expect(t, 2, "nothing was compared")
}

// The table has the routes after a policy that adds 64500:1.
func TestATableComparesWithItsRoutersUpdates(t *testing.T) {
	finish(t, program("diff", "testdata/feeds/gobgp-table.mrt", "testdata/feeds/gobgp-updates.mrt")).expect(t, 1, "- 64500:1", "8 routes on 1 link: 8 with other")
}

func TestRulesSayWhenNoArrivalWasSeen(t *testing.T) {
	finish(t, program("check", "--rules", exampleRules, "testdata/feeds/gobgp-updates.mrt")).expect(t, 0, "no route was seen arriving")
}

func TestCodesOfRulesWorkWhereverCodesDo(t *testing.T) {
	ruled := func(command string, args ...string) outcome {
		return finish(t, program(append([]string{command, "--rules", exampleRules, "--ignore", "leak,malformed,session", demo}, args...)...))
	}
	ruled("check").expect(t, 1, "rule.tags-stay-inside", "rule.not-to-transit", "1 error, 1 warning")
	ruled("check", "--json").expect(t, 1, `"n":43,"code":"rule.not-to-transit","severity":"warning"`, `"related":[42]`)
	ruled("check", "--ignore", "rule.tags-stay-inside").expect(t, 0, "sessions: 1 warning")
	ruled("check", "--ignore", "rule.tags-stay-inside", "--fail-on", "warning").expect(t, 1)
	ruled("check", "--ignore", "rule").expect(t, 0, "no findings")
	ruled("check", "-Y", "finding == rule.not-to-transit").expect(t, 0, "1 of 43 messages")
	ruled("dump", "-Y", "error").expect(t, 0, "[error: rule.tags-stay-inside]")
	ruled("dump", "-V", "-Y", "error").expect(t, 0, "error: rule.tags-stay-inside: Our informational tags")
	finish(t, program("trace", "2001:db8:101b::/48", "--rules", exampleRules, demo)).expect(t, 0, "rule.not-to-transit")

	ruled("check", "--ignore", "rule.not-to-transt").expect(t, 2, "did you mean rule.not-to-transit?")
	ruled("dump", "-Y", "rule.tags-stay-insde").expect(t, 2, "did you mean rule.tags-stay-inside?")
	finish(t, program("dump", "-Y", "rule.tags", demo)).expect(t, 2, "--rules gives them")
}

func TestAMistakeInRulesStopsTheRun(t *testing.T) {
	wrong := tempFile(t, "wrong.yaml", []byte("format: 1\nrules:\n  - name: a\n    when: comunity == 1:1\n"))
	out := filepath.Join(t.TempDir(), "out.pcap")
	o := finish(t, program("dump", "--rules", exampleRules, "--rules", wrong, "-w", out, demo)).expect(t, 2, "wrong.yaml, line 4: ", "did you mean community?")
	if _, err := os.Stat(out); err == nil || o.stdout != "" {
		t.Errorf("it went on to write %s or to print %q", out, o.stdout)
	}
}

func TestFiltersOnArrivalsInTextCommands(t *testing.T) {
	if o := finish(t, program("dump", "-Y", "added == 64500:3010", demo)); strings.Count(o.stdout, "\n") != 1 || !strings.HasPrefix(o.stdout, "   10 ") {
		t.Errorf("got %q", o.stdout)
	}
}
