package reference

import (
	"os"
	"testing"

	"commscope/dissect"
	"commscope/internal/base/spelling"
)

func TestSpellingsPageMatchesTheCode(t *testing.T) {
	const path = "../../../docs/spellings.md"
	want := SpellingsPage()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Error("docs/spellings.md is out of date: run go test ./internal/dev/reference -update")
	}
}

func TestSpellingsPageIsRightAboutFilters(t *testing.T) {
	for _, s := range spelling.All() {
		if s.Under != spelling.Unlabelled {
			continue
		}
		c, err := dissect.ParseCommunity(s.Example)
		if s.IsExact() != (err == nil) || err == nil && code(c.String()) != spelledValue(s) {
			t.Errorf("%s: got %v, %v; the page says %s", s.Example, c.Bytes, err, spelledValue(s))
		}
	}
}
