package filter_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"commscope/capture"
	"commscope/internal/dev/pipetest"
	"commscope/internal/output/export"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

var captures = flag.String("captures", "testdata/*.pcap", "a `pattern` for the captures on which to compare filters with tshark's")

// corpus is a capture with one message a frame, so that tshark and a filter select the same things.
type corpus struct {
	path string
	view *store.View
}

func readCapture(t *testing.T, path string) *store.View {
	source, err := capture.OpenFiles([]string{path}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	return &pipetest.Run(t, source, pipeline.Config{}).View
}

// newCorpus leaves out malformed messages, which no two dissectors give up on at the same byte.
func newCorpus(t *testing.T) corpus {
	version, err := exec.CommandContext(t.Context(), "tshark", "--version").Output()
	if err != nil || !bytes.Contains(version, []byte("(Wireshark) 4.0.")) {
		t.Skip("tshark 4.0, whose fields the filters follow, is not installed")
	}
	views := []*store.View{sample(t), oddities(t)}
	paths, _ := filepath.Glob(*captures)
	for _, path := range paths {
		views = append(views, readCapture(t, path))
	}
	path := filepath.Join(t.TempDir(), "corpus.pcap")
	file, err := capture.Create(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	out := export.New(file)
	sound := compile(t, "bgp && !malformed && length < 4000")
	at := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, view := range views {
		for _, index := range sound.Search(t.Context(), view, view.Start, view.End) {
			row := view.Row(index)
			at = at.Add(time.Second)
			if err := out.Message(row.Context.Stream, at, row.Data); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	return corpus{path, readCapture(t, path)}
}

func compile(t *testing.T, text string) *filter.Filter {
	t.Helper()
	f, err := filter.Compile(text, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func (c corpus) tshark(t *testing.T, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "tshark", append([]string{"-n", "-r", c.path}, args...)...)
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	cmd.Env = append(cmd.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir())
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tshark: %v: %s", err, &complaint)
	}
	return out
}

func (c corpus) frames(t *testing.T, f *filter.Filter) (numbers []int) {
	for _, index := range f.Search(t.Context(), c.view, c.view.Start, c.view.End) {
		row := c.view.Row(index)
		numbers = append(numbers, row.Frame().Number)
	}
	return numbers
}

func TestExpressionsSelectWhatTsharkSelects(t *testing.T) {
	c := newCorpus(t)
	expressions := []string{
		`bgp contains "dead" || bgp contains "cb0071" || bgp contains "b'y\"e"`, `bgp contains cb:00:71 && frame contains "\xcb\0"`,
		`bgp matches "\\xcb\\x00\\x71" && !(bgp matches "\\xeb\\x00\\x71")`, `bgp matches r"^\xff{16}..\x02.*[\x7b-\xfe]{2}$" || bgp matches "B'Y"`,
	}
	for _, text := range expressions {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			want := strings.Fields(string(c.tshark(t, "-Y", "bgp && ("+text+")", "-T", "fields", "-e", "frame.number")))
			if got := c.frames(t, compile(t, text)); len(want) == 0 || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("selects frames %v, and tshark %v", got, want)
			}
		})
	}
}

// sharedFields returns the type in tshark of each field that it has under one of our names.
func (c corpus) sharedFields(t *testing.T) map[string]string {
	ours := map[string]string{}
	for _, name := range filter.Names() {
		ours[name.Name] = name.Type
	}
	types := map[string]string{}
	out, err := exec.CommandContext(t.Context(), "tshark", "-G", "fields").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		columns := strings.SplitN(line, "\t", 5)
		if len(columns) < 5 || columns[0] != "F" || ours[columns[2]] == "" {
			continue
		}
		types[columns[2]] = columns[3]
		if ours[columns[2]] == "only present or absent" {
			types[columns[2]] = "FT_NONE"
		}
	}
	return types
}

// selections returns the frames that tshark selects, by field and expression: for
// the presence of each shared field, and for each value that it has.
func (c corpus) selections(t *testing.T) map[string]map[string][]int {
	types := c.sharedFields(t)
	args := []string{"-Y", "bgp && !_ws.malformed", "-T", "json"}
	selections := map[string]map[string][]int{}
	for name := range types {
		args = append(args, "-e", name)
		selections[name] = map[string][]int{name: nil}
	}
	var packets []struct {
		Source struct{ Layers map[string][]string } `json:"_source"`
	}
	if err := json.Unmarshal(c.tshark(t, args...), &packets); err != nil {
		t.Fatal(err)
	}
	for _, packet := range packets {
		frame, _ := strconv.Atoi(packet.Source.Layers["frame.number"][0])
		for name, values := range packet.Source.Layers {
			for _, text := range expressionsFor(name, types[name], values) {
				selections[name][text] = append(selections[name][text], frame)
			}
		}
	}
	return selections
}

func expressionsFor(name, fieldType string, values []string) []string {
	all := []string{name}
	for _, value := range values {
		switch {
		case fieldType == "FT_NONE" || fieldType == "FT_ABSOLUTE_TIME" || fieldType == "FT_FLOAT": // printed rounded, if at all
		case value == "" || strings.ContainsAny(value, "\b\ufffd"): // printed with losses
		case fieldType == "FT_BYTES":
			all = append(all, name+" == "+strings.ReplaceAll(value, " ", ":"))
		case fieldType == "FT_STRING":
			all = append(all, name+" == "+strconv.Quote(value))
		default:
			all = append(all, name+" == "+value)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// differences has the fields that depart from Wireshark's on purpose, as docs/filters.md says.
var differences = struct{ other, wider *regexp.Regexp }{
	// These have another type, or follow a specification where Wireshark does not.
	other: regexp.MustCompile(`^bgp\.(label_stack|large_communities|community_prefix|ext_com_(cos|qos)\.flags.*|notify\.minor_data|` +
		`evpn\.nlri\.esi\.(remaining|system_mac_discr)|` +
		`update\.path_attribute\.mp_reach_nlri\.next_hop)$`),
	// These are also where Wireshark decodes less, or has a second name for the same thing.
	wider: regexp.MustCompile(`^bgp\.(rd|prefix_length|mp_reach_nlri_ipv6_prefix|evpn\.nlri\.(vni|mpls_ls.)|cap\.gr\.flag.*|ext_com\.(type\.|value_).*|` +
		`ext_com_(cost\.cid|evpn\.esi\.rt|.*l2_mtu)|update\.path_attribute\.(community|mpls_.*))$`),
}

func TestFieldsSelectWhatTsharkSelects(t *testing.T) {
	c := newCorpus(t)
	selections := c.selections(t)
	dissected := selections["frame.number"]["frame.number"]
	if len(selections) < 300 || len(dissected) < 500 {
		t.Fatalf("only %d fields and %d frames are compared", len(selections), len(dissected))
	}
	for _, name := range slices.Sorted(maps.Keys(selections)) {
		if differences.other.MatchString(name) {
			continue
		}
		const mostValues = 12
		texts := slices.Sorted(maps.Keys(selections[name]))
		for i := 0; i < len(texts); i += 1 + len(texts)/mostValues {
			text, want := texts[i], selections[name][texts[i]]
			got := c.frames(t, compile(t, text))
			if missed := without(want, got); len(missed) > 0 {
				t.Errorf("%s misses %s", text, c.describe(missed[0]))
				break
			}
			extra := without(without(got, want), without(got, dissected))
			if len(extra) > 0 && !differences.wider.MatchString(name) {
				t.Errorf("%s also selects %s", text, c.describe(extra[0]))
				break
			}
		}
	}
}

// without returns the numbers of one sorted list that are not in another.
func without(numbers, others []int) []int {
	return slices.DeleteFunc(slices.Clone(numbers), func(n int) bool {
		_, found := slices.BinarySearch(others, n)
		return found
	})
}

func (c corpus) describe(frame int) string {
	for _, row := range c.view.Rows(c.view.Start, c.view.End) {
		if row.Frame().Number == frame {
			return fmt.Sprintf("the message %x", row.Data)
		}
	}
	return "nothing"
}
