package reference

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the pages in docs/")

func TestPagesMatchTheCode(t *testing.T) {
	for name, want := range Pages() {
		path := filepath.Join("..", "..", "..", "docs", name)
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("docs/%s is out of date: run go test ./internal/dev/reference -update", name)
		}
	}
}

func TestRowsHoldTheTablesValues(t *testing.T) {
	pages := Pages()
	for _, c := range []struct{ page, row string }{
		{"communities.md", "| `0x4004` | Link Bandwidth | `bw:64496:1M` | AS (16), Bandwidth (32) | RFC 10005 section 2 |"},
		{"communities.md", "| `0x0600` | MAC Mobility | `mac-mobility:100:sticky` | Sticky (1), Sequence (32) | RFC 7432 section 7.7 |"},
		{"communities.md", "| `0x05` | CoS Capability | `cos:be:ef:af:le` |"},
		{"communities.md", "| `0x0002` | Route Target | `rt:[2001:db8::1]:100` | Address (128), Number (16) |"},
		{"findings.md", "| `community.duplicate-large` | warning |"},
		{"fields.md", "| `bgp.large_communities.` | `ga`, `ldp1`, `ldp2` |"},
	} {
		if !strings.Contains(pages[c.page], c.row) {
			t.Errorf("%s lacks %s", c.page, c.row)
		}
	}
}
