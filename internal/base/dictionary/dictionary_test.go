package dictionary

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func std(as, n uint32) []byte { return binary.BigEndian.AppendUint32(nil, as<<16|n) }

func lrg(numbers ...uint32) (value []byte) {
	for _, n := range numbers {
		value = binary.BigEndian.AppendUint32(value, n)
	}
	return value
}

func ext(value uint64) []byte { return binary.BigEndian.AppendUint64(nil, value) }

func parse(texts ...string) (*Dictionary, []string) {
	l := newLoader()
	for _, text := range texts {
		l.read("d", text)
	}
	var problems []string
	for _, p := range l.problems {
		problems = append(problems, p.String())
	}
	return l.finish(), problems
}

type lookup struct {
	value []byte
	want  string
}

func check(t *testing.T, d *Dictionary, lookups []lookup) {
	t.Helper()
	for _, l := range lookups {
		if got := d.Meaning(l.value); got != l.want {
			t.Errorf("Meaning(%x) = %q, want %q", l.value, got, l.want)
		}
	}
}

const sampleText = `# widest first, to show that order does not decide
64496:nnn,anything
64496:1nnn,starts with one, then $0
64496:1xxxx,five digits
64496:1xx,site $0-$1
64496:120-129,rack $0
 64496 : 125 ,  Oslo, Norway
64496:125,a duplicate
64497:x0,tens $0
6450x:7,regional $0
64510-64511:nnn,pair $1 value $0
65536:x:nnn,prepend $0 times to AS$1 for $5
65536:20nnn5:0,middle $0
RT 64496:nnn,VPN $0
soo 65536:1,far site
rt:64499L:1,four-octet only
ro:192.0.2.1:5,by address
color 1xx,path $0$1
"64498:1";"say ""hi"", twice";;
` + "64498:2,\x1b[2Jclear\n"

func TestTextPatterns(t *testing.T) {
	d, problems := parse(sampleText)
	if problems != nil {
		t.Fatal(problems)
	}
	check(t, d, []lookup{
		{std(64496, 1), "anything"},
		{std(64496, 1234), "starts with one, then 234"},
		{std(64496, 12345), "five digits"},
		{std(64496, 147), "site 4-7"},
		{std(64496, 121), "rack 121"},
		{std(64496, 125), "Oslo, Norway"},
		{std(64497, 0), "tens 0"},
		{std(64497, 90), "tens 9"},
		{std(64497, 100), ""},
		{std(64503, 7), "regional 3"},
		{std(64511, 9), "pair 64511 value 9"},
		{std(64498, 1), `say "hi", twice`},
		{std(64498, 2), `\x1b[2Jclear`},
		{lrg(65536, 3, 4294967295), "prepend 3 times to AS4294967295 for $5"},
		{lrg(65536, 207775, 0), "middle 777"},
		{lrg(65536, 205, 0), ""},
		{lrg(64496, 125, 0), ""},
		{ext(0x0002_fbf0_00010000), "VPN 65536"},
		{ext(0x0202_0000fbf0_0007), "VPN 7"},
		{ext(0x4002_fbf0_00000007), ""},
		{ext(0x0203_00010000_0001), "far site"},
		{ext(0x0202_0000fbf3_0001), "four-octet only"},
		{ext(0x0002_fbf3_00000001), ""},
		{ext(0x0103_c0000201_0005), "by address"},
		{ext(0x030b_4000_0000007b), "path 23"},
		{nil, ""},
		{make([]byte, 20), ""},
	})
	check(t, nil, []lookup{{std(64496, 1), ""}})
}

func TestBadLines(t *testing.T) {
	d, problems := parse("64496:70000,a\n\n64496:9-1,b\n64496:1\nhello,c\n64496:nn,d\nrt 65536:65536,e\n64496:2,kept")
	want := []string{
		"d:1: 70000 is too large: this part ends at 65535",
		"d:3: the range 9-1 runs backwards",
		"d:4: no description: write pattern,description",
		`d:5: "hello" is not a pattern such as 64496:100, 64496:1:nnn or rt 64496:1xx`,
		`d:6: "nn" is not a number, a range, or digits with x or nnn`,
		"d:7: an extended community has room for only one number above 65535",
	}
	if !slices.Equal(problems, want) {
		t.Errorf("got %q", problems)
	}
	check(t, d, []lookup{{std(64496, 2), "kept"}})
	if _, problems = parse("# only a comment\n"); !slices.Equal(problems, []string{"d: holds no definitions"}) {
		t.Errorf("got %q", problems)
	}
	if _, problems = parse(strings.Repeat("bad\n", 150)); len(problems) != 101 || problems[100] != "d: 50 more entries were skipped" {
		t.Errorf("got %d problems", len(problems))
	}
}

const sampleJSON = `{"ietf-bgp-communities:bgp-communities": {"serial": 1,
"regular": [
 {"name": "PAD", "description": "Pad the path", "global-admin": 64496, "local-admin": {"field": [
  {"name": "Where", "length": 2, "pattern": "70", "description": "west"},
  {"name": "Times", "length": 1, "pattern": "1|2", "description": "*"}]}},
 {"name": "SHADOWED", "global-admin": 64496, "local-admin": {"field": [{"name": "n", "pattern": "701"}]}},
 {"name": "FLAG", "global-admin": 64497, "local-admin": {"format": "binary", "field": [
  {"name": "top", "length": 1, "pattern": "1"}, {"name": "rest", "length": 15, "pattern": "0+[01]"}]}}],
"extended": [
 {"name": "TWO", "type": 64, "subtype": 4, "asn": 64496, "local-admin": {"field": [{"name": "n", "pattern": "^70000$"}]}},
 {"name": "FOUR", "type": 2, "subtype": 2, "asn4": 65536, "local-admin": {"format": "binary", "field": [{"name": "n", "pattern": "0{15}1"}]}}],
"large": [
 {"name": "HIDE", "global-admin": 65536, "local-data-part-1": {"field": [{"name": "f", "pattern": "9"}]},
  "local-data-part-2": {"field": [{"name": "AS", "pattern": ".*", "description": "*"}]}}]}}`

func TestJSON(t *testing.T) {
	early := strings.NewReplacer("ietf-bgp-communities:", "draft-yang-bgp-communities:",
		"-admin", "admin", "local-data-part-", "localdatapart", `"field"`, `"fields"`)
	for _, text := range []string{sampleJSON, early.Replace(sampleJSON)} {
		d, problems := parse(text, "64496:nnn,other\n65536:9:1,exact")
		if problems != nil {
			t.Fatal(problems)
		}
		check(t, d, []lookup{
			{std(64496, 701), "Pad the path (Where=west, Times=1)"},
			{std(64496, 7011), "other"},
			{std(64497, 0x8001), "FLAG"},
			{std(64497, 1), ""},
			{ext(0x4004_fbf0_00011170), "TWO"},
			{ext(0x0202_00010000_0001), "FOUR"},
			{lrg(65536, 9, 64500), "HIDE (AS=64500)"},
			{lrg(65536, 9, 1), "exact"},
		})
	}
}

func TestJSONProblems(t *testing.T) {
	for _, c := range [][3]string{
		{`"1|2"`, `"(1"`, `d:3: field "Times": pattern "(1": error parsing regexp: missing closing ): ` + "`(1`"},
		{"64497", "70000", `d:7: "global-admin" must be a number from 0 to 65535`},
		{`"type": 64`, `"type": 3`, `d:10: "type" must be 0, 2, 64 or 66`},
		{`"HIDE"`, "7", "d:13: name cannot be number"},
		{`"large":`, `"large"`, "d:12: not valid JSON: invalid character '[' after object key"},
		{"{", "// note\n{", "d:1: not valid JSON: invalid character '/' looking for beginning of value"},
		{"bgp-communities\":", "other\":", `d: no "ietf-bgp-communities:bgp-communities" object`},
	} {
		if _, problems := parse(strings.Replace(sampleJSON, c[0], c[1], 1)); strings.Join(problems, "\n") != c[2] {
			t.Errorf("with %s: got %q", c[1], problems)
		}
	}
}

func TestFolder(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"as64500.txt":  "\xef\xbb\xbf<ASN>:1,from AS<ASN>\r\n",
		"shared.txt":   "64501:1,unused\n<ASN>:1,template\n",
		"mine.txt":     "64502:1,mine\n64502,oops\n",
		"set.json":     sampleJSON,
		"package.json": `{"name": "other"}`,
		"LICENSE.txt":  "Permission, granted\n",
		"README.txt":   "For example:\n64503:1,example\n",
		"notes.txt":    "Ask the peers, then write them down\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d, problems, err := Load(folder)
	if err != nil || len(problems) != 1 || problems[0].Path != filepath.Join(folder, "mine.txt") || problems[0].Line != 2 {
		t.Fatal(problems, err)
	}
	check(t, d, []lookup{{std(64500, 1), "from AS64500"}, {std(64502, 1), "mine"}, {std(64503, 1), ""}, {std(64497, 0x8000), "FLAG"}})
	if _, _, err := Load(filepath.Join(folder, "absent")); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "--dictionary") {
		t.Errorf("missing path: got %v", err)
	}
}

func TestFixedDescriptionsAndMissesDoNotAllocate(t *testing.T) {
	d, _ := parse(sampleText)
	for _, value := range [][]byte{std(64496, 125), std(64496, 12345), std(64497, 100), lrg(1, 2, 3)} {
		if n := testing.AllocsPerRun(100, func() { d.Meaning(value) }); n != 0 {
			t.Errorf("%x: %v allocations", value, n)
		}
	}
}

func BenchmarkMeaning(b *testing.B) {
	d, _ := parse(sampleText, sampleJSON)
	values := [][]byte{std(64496, 125), std(64496, 12345), std(64497, 100), lrg(1, 2, 3)}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		d.Meaning(values[i%len(values)])
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(sampleText, lrg(65536, 207775, 0))
	f.Add(sampleJSON, std(64496, 701))
	f.Fuzz(func(t *testing.T, text string, value []byte) {
		d, _ := parse(text)
		if got := d.Meaning(value); strings.ContainsAny(got, "\x1b\n") {
			t.Errorf("control character in %q", got)
		}
	})
}
