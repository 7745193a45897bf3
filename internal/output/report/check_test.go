package report

import (
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"commscope/internal/base/finding"
	"commscope/internal/store"
)

func checkOn(look Look) string {
	group := store.Group{
		Count: 1200, Sender: netip.MustParseAddr("2001:db8:7f8:1::a500:6939:1"), Subject: "0x400220010db800000000000000000000000100c8",
		First: store.Finding{N: 18, Code: finding.Suspected, Severity: finding.Warning, Offset: 92, Length: 20, Text: strings.Repeat("a long sentence ", 12)},
	}
	return look.Check([]store.Group{group}, [4]int{finding.Warning: 1200}, Scope{38, 38, 2})
}

func TestCheckFitsTheTerminal(t *testing.T) {
	wrapped, piped := checkOn(Look{Width: 60}), checkOn(Look{})
	for line := range strings.Lines(wrapped) {
		if ansi.StringWidth(strings.TrimSuffix(line, "\n")) > 60 {
			t.Errorf("too long: %q", line)
		}
	}
	if strings.Join(strings.Fields(wrapped), " ") != strings.Join(strings.Fields(piped), " ") || strings.Count(piped, "\n") != 4 {
		t.Errorf("on a terminal:\n%s\nin a pipe:\n%s", wrapped, piped)
	}
}

func TestCheckIsColouredWhereTheTerminalCan(t *testing.T) {
	for _, c := range []struct {
		term, noColor string
		want          bool
	}{{"xterm", "", true}, {"screen", "", true}, {"screen", "1", false}, {"xterm-256color", "1", false}, {"dumb", "", false}} {
		for _, name := range []string{"COLORTERM", "CLICOLOR", "CLICOLOR_FORCE"} {
			t.Setenv(name, "")
		}
		t.Setenv("TERM", c.term)
		t.Setenv("NO_COLOR", c.noColor)
		if got := strings.Contains(checkOn(Look{Renderer: TerminalRenderer(os.Stdout)}), "\x1b[33mwarning"); got != c.want {
			t.Errorf("TERM=%s NO_COLOR=%s: coloured is %t", c.term, c.noColor, got)
		}
	}
}

func TestGroundsSayOnlyWhatThereIs(t *testing.T) {
	for want, f := range map[string]store.Finding{
		"":                    {},
		"RFC 4271 section 6.": {Reference: "RFC 4271 section 6"},
		"Bytes 58-65.":        {Offset: 58, Length: 8},
		"Byte 45; treat-as-withdraw; RFC 8092 section 6.": {Offset: 45, Length: 1, Action: finding.TreatAsWithdraw, Reference: "RFC 8092 section 6"},
	} {
		if got := Grounds(f); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := string(appendFindingBesideHex(nil, store.Finding{Offset: 58, Length: 8})); !strings.Contains(got, "Bytes 58-65 (0x003a-0x0041)") {
		t.Errorf("beside a hex gutter: %q", got)
	}
}
