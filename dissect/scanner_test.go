package dissect_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

func TestScanOfAWellFormedUpdateAllocatesNothing(t *testing.T) {
	var s dissect.Summary
	scanner := dissect.NewScanner()
	for _, data := range samples() {
		scan := func() {
			scanner.Reset()
			scanner.Scan(&s, data, dissect.Options{})
		}
		if scan(); s.Type == dissect.TypeUpdate && len(s.Findings) == 0 {
			expect(t, fmt.Sprintf("allocations for %x", data[19:]), testing.AllocsPerRun(10, scan), 0)
		}
	}
}

func TestSummariesStayValidUntilReset(t *testing.T) {
	all := samples()
	summaries := make([]dissect.Summary, len(all))
	scanner := dissect.NewScanner()
	for i, data := range all {
		scanner.Scan(&summaries[i], data, dissect.Options{})
	}
	for i, data := range all {
		expect(t, fmt.Sprintf("%x", data), summarize(&summaries[i]), summarize(&dissect.Dissect(data, dissect.Options{}).Summary))
	}
}

// crowdedMessages are the shapes that could make work grow faster than size: each fills about size bytes with one small item.
func crowdedMessages(size int) map[string]string {
	fill := func(item string) string { return strings.Repeat(item, size/len(unhex(item))) }
	distinct := func(format string) string {
		var out strings.Builder
		for i := range size / len(unhex(fmt.Sprintf(format, 0))) {
			fmt.Fprintf(&out, format, i+1)
		}
		return out.String()
	}
	return map[string]string{
		"slips":               announce("c00804 fbf00001" + fill("c06301 00 000000") + "00"),
		"misframed atoms":     containers(wide(targets(fill("01 0004 00000001") + "01"))),
		"routes":              update("", mandatory, fill("00")),
		"VPN routes":          unreach(ipv4VPN, fill("58 000641"+rd)),
		"FlowSpec rules":      unreach(ipv4Flow, fill("03 038106")),
		"FlowSpec tests":      unreach(ipv4Flow, fill("fff2 04"+strings.Repeat("0101", 2039)+"910101")),
		"repeated attributes": announce(fill("c00800")),
		"ATTR_SET":            announce("d080" + len16("0000fbf0"+fill("c00804 fbf00001"))),
		"segments":            update("", origin+nextHop+"5002"+len16(fill("0101 00000000")), prefix),
		"distinct values":     announce("d008" + len16(distinct("%08x"))),
		"equal values":        announce("d020" + len16(fill(large))),
		"extended values":     announce("d010" + len16(distinct("4004 fbf0 %08x"))),
		"containers":          containers(distinct("0001 0100 000c %08x 0000fbf0 0000fbf0")),
		"atoms":               containers(wide(targets(fill("02 0001 00")))),
		"atom entries":        containers(wide(targets("01" + len16(distinct("%08x"))))),
		"tunnels":             announce("d017" + len16("0008"+len16(fill("6300")))),
		"capabilities":        message(1, "04 fbf0 005a c0000201 ff ff"+len16("02"+len16(fill("0305 00010001ff")))),
		"filter rules":        message(5, "0001 00 01 01 40"+len16(fill("80"))),
		"quotes":              message(3, fill("0301"+marker+"ffff 03")),
	}
}

// showEverything does all that a command can do with a message.
func showEverything(data []byte) {
	var s dissect.Summary
	dissect.NewScanner().Scan(&s, data, dissect.Options{})
	for n := range dissect.Dissect(data, dissect.Options{}).All() {
		_, _ = n.Label(), n.Text()
		n.Help()
	}
	for _, f := range s.Findings {
		_ = f.Text()
	}
	for c := range s.Communities() {
		_, _ = c.String(), c.Reading()
	}
	for _, r := range s.Routes {
		s.AppendRouteKey(s.AppendRouteText(nil, r), r)
	}
}

func TestMemoryGrowsInStepWithTheMessage(t *testing.T) {
	allocated := func(digits string) uint64 {
		var before, after runtime.MemStats
		data := unhex(digits)
		runtime.ReadMemStats(&before)
		showEverything(data)
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	small := crowdedMessages(8175)
	for name, digits := range crowdedMessages(8 * 8175) {
		if growth := allocated(digits) / allocated(small[name]); growth > 20 {
			t.Errorf("%s: eight times the bytes take %d times the memory", name, growth)
		}
	}
}

func TestBytesPastTheLargestMessageAreNotRead(t *testing.T) {
	tree := dissect.Dissect(append(unhex(marker+"ffff 03 0600"), bytes.Repeat([]byte{1}, 70000)...), dissect.Options{})
	expect(t, "size", len(tree.Message), dissect.MaxMessage)
}

// BenchmarkCrowded shows quadratic work as a rate that falls with size.
func BenchmarkCrowded(b *testing.B) {
	for _, size := range []int{8175, 8 * 8175} {
		for name, digits := range crowdedMessages(size) {
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				data := unhex(digits)
				b.SetBytes(int64(len(data)))
				for b.Loop() {
					showEverything(data)
				}
			})
		}
	}
}

func BenchmarkScan(b *testing.B) {
	data := wire.Update{
		Announce: slices.Repeat([]netip.Prefix{netip.MustParsePrefix("203.0.113.0/24")}, 2),
		Path:     []uint32{64496, 64500, 64510, 65540},
		Attributes: [][]byte{
			wire.Attribute(wire.OptionalTransitive, 8, wire.Words(0xfbf00001, 0xfbf00002, 0xfbf40064, 0xfbf400c8)),
			wire.Attribute(wire.OptionalTransitive, 16, unhex("0002fbf000000064 0003fbf000000001")),
			wire.Attribute(wire.OptionalTransitive, 32, wire.Words(64496, 1, 2, 65540, 100, 200)),
		},
	}.Bytes()
	var s dissect.Summary
	scanner := dissect.NewScanner()
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		scanner.Reset()
		scanner.Scan(&s, data, dissect.Options{})
	}
}
