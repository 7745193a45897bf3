package leak_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"commscope/capture"
	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/pipeline"
)

// These were recorded from BIRD 2.0, FRR 8.4, GoBGP 3.10 and ExaBGP 4.2. The truth is each daemon's configuration.
func TestRecordedNetworks(t *testing.T) {
	for _, c := range []struct{ files, want, says string }{
		{"own-route", "14 leak.probable [6]; 15 leak.probable [5]", "may have originated the route itself"},
		{"vrf-overlap", "", ""},
		{"unnumbered-twins-spine5 unnumbered-twins-leaf2", "", ""},
		{"twolinks-leak", "24 leak.no-export [14]", ""},
		{"parallel-unnumbered", "21 leak.no-export [6]", ""},
		{"l3vpn-pe2", "13 leak.no-export [12]", "out of its VPN"},
		{"rewrite-bird", "47 leak.no-export [38]; 49 leak.no-export [38]; 51 leak.no-export [38]; 53 leak.no-export [38]", "with another local AS"},
		{"midsession", "8 leak.no-export [4]; 18 leak.no-export [4]", ""},
		{"gr", "15 leak.no-export [8]; 25 leak.no-export [8]; 40 leak.no-export [39]; 41 leak.no-export [39]", ""},
		{"otc-leak", "27 leak.otc [11]; 28 leak.otc [16]", "with OTC 64496 to its provider AS 64510"},
		{"otc-ok", "", ""},
		{"rs-midsession", "8 leak.no-export [4]", "\n198.51.100.3 received"},
	} {
		t.Run(c.files, func(t *testing.T) {
			var paths []string
			for name := range strings.FieldsSeq(c.files) {
				paths = append(paths, filepath.Join("testdata", name+".pcap"))
			}
			source, err := capture.OpenFiles(paths, false)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = source.Close() })
			var got []string
			sentences := ""
			for _, f := range pipetest.Run(t, source, pipeline.Config{Ignore: finding.Named("leak.suspected").With(finding.Closed)}).Findings() {
				got = append(got, fmt.Sprint(f.N, " ", f.Code, " ", f.Related))
				sentences += "\n" + f.Text
			}
			if strings.Join(got, "; ") != c.want || !strings.Contains(sentences, c.says) {
				t.Errorf("got %q, want %q with %q in%s", got, c.want, c.says, sentences)
			}
		})
	}
}
