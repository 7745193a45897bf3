package promises

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// keywords has the fields whose values are words that a script tests for.
var keywords = []string{"action", "boundary", "event", "evidence", "kind", "record", "severity", "type"}

// jsonFields is a set of items such as "dump .communities[].text string".
type jsonFields map[string]bool

func (fields jsonFields) add(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		if record, ok := value["record"].(string); ok {
			path += "(" + record + ")"
		}
		for key, member := range value {
			if strings.HasSuffix(path, ".capabilities") { // its keys are names for people
				key = "*"
			}
			fields.add(path+"."+key, member)
		}
	case []any:
		fields[path+" array"] = true
		// All depths of a tree have the same fields.
		path = strings.Replace(path, ".children[].children", ".children", 1)
		for _, element := range value {
			fields.add(path+"[]", element)
		}
	case string:
		fields[path+" string"] = true
		if slices.Contains(keywords, path[strings.LastIndex(path, ".")+1:]) {
			fields[fmt.Sprintf("%s = %q", path, value)] = true
		}
	case float64:
		fields[path+" number"] = true
	case bool:
		fields[path+" boolean"] = true
	}
}

// recordings is the project's test data, as seen from the input files.
const recordings = "../../" + root + "/testdata/"

// jsonRuns lists runs that between them print every optional field.
func jsonRuns(t *testing.T) []string {
	const damagedUpdate = "ffffffffffffffffffffffffffffffff003902" + "000418c63364" + "001a400101004002060201" + "0000fbf0400304c0000201" + "c00803fbf000" + "18cb0071"
	const wholeUpdate = "ffffffffffffffffffffffffffffffff003602" + "0000" + "001b400101004002060201" + "0000fbf0400304c0000201" + "c00804fbf00064" + "18cb0071"
	runs := []string{
		"explain 64496:100 bw:64496:1G 64496:1:2 rt:[2001:db8::1]:100 0x0601000100000641",
		"explain c00804fbf00064", "explain c00803fbf000", "explain " + damagedUpdate, "explain " + wholeUpdate,
		"explain ffffffffffffffffffffffffffffffff0015030602",
		"explain c00703fbf000", "explain ffffffffffffffffffffffffffffffff001d02000621cb007100000000",
		"trace 198.18.88.0/24 add-path-no-open.pcap", "trace 192.0.2.128/25 demo.pcap",
		"trace 203.0.113.1 demo.pcap", "trace 203.0.113.65 demo.pcap",
		"policy demo.pcap", "policy --all " + recordings + "pcaps/policy-bird.pcap",
		"diff demo.pcap " + recordings + "pcaps/policy-bird.pcap",
		"diff " + recordings + "feeds/rib-out-clean.bmp " + recordings + "feeds/rib-out-leak.bmp",
	}
	for _, feed := range []string{"frr-all.mrt", "gobgp-table.mrt", "frr-all.bmp", "rib-out-leak.bmp"} {
		for _, command := range []string{"dump --tree", "check", "stats"} {
			runs = append(runs, command+" "+recordings+"feeds/"+feed)
		}
	}
	captures, err := filepath.Glob("testdata/inputs/*.pcap")
	must(t, err)
	for _, path := range captures {
		for _, command := range []string{"dump --tree", "check", "stats", "trace 203.0.113.1"} {
			runs = append(runs, command+" "+filepath.Base(path))
		}
	}
	return runs
}

func TestJSONFields(t *testing.T) {
	fields := jsonFields{}
	for _, line := range jsonRuns(t) {
		command := strings.Fields(line)[0]
		for _, object := range lines(run(t, line+" --json --dictionary as64496.txt").stdout) {
			var value any
			if err := json.Unmarshal([]byte(object), &value); err != nil {
				t.Fatalf("%s: %v in %s", line, err, object)
			}
			fields.add(command+" ", value)
		}
	}
	holdAll(t, "json", slices.Collect(maps.Keys(fields)))
}
