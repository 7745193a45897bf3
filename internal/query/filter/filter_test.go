package filter_test

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"commscope/internal/dev/pipetest"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// sample returns a capture with something for every field of commscope's own.
func sample(t testing.TB) *store.View {
	router := func(addr string, as uint32) scene.Router {
		return scene.Router{Addr: netip.MustParseAddr(addr), AS: as, ID: pipetest.Router(int(as), as).ID}
	}
	a, r, x := router("192.0.2.1", 64496), router("192.0.2.2", 64500), router("198.51.100.3", 64510)
	near, far := router("2001:db8::1", 64500), router("2001:db8::2", 64500)
	var s scene.Scene
	in, out, update := s.Link(a, r).Establish(), s.Link(r, x), pipetest.Update
	in.Send(a, update("+203.0.113.0/25 64496 64496:100 NO_EXPORT")) // message 5
	in.Send(a, update("+203.0.113.128/25 -10.0.0.0/8 64496 65540 64496:200 rt:64496:100"))
	in.Send(a, update("+203.0.0.0/16 64496 64496:1:150 bw:64496:1G"))
	out.Send(r, update("+203.0.113.0/25 64500 64496 64496:1:200")) // 8
	out.Send(r, update("+10.0.0.0/8 64500", wire.Attribute(wire.OptionalTransitive, 8, []byte{1})))
	s.Link(near, far).Send(near, update("+2001:db8:100::/48 pref rt:192.0.2.1:7 rt:65540L:7 rt:[2001:db8::1]:7")) // 10
	in.Send(a, update(""))
	return &pipetest.Run(t, s.Source(), pipeline.Config{}).View
}

func numbers(t *testing.T, view *store.View, text string) string {
	t.Helper()
	f, err := filter.Compile(text, nil)
	if err != nil {
		t.Errorf("%s: %v", text, err)
	}
	var selected []string
	for _, index := range f.Search(t.Context(), view, view.Start, view.End) {
		selected = append(selected, fmt.Sprint(view.Row(index).N))
	}
	return strings.Join(selected, " ")
}

func expect(t *testing.T, cases map[string]string) {
	t.Helper()
	view := sample(t)
	for text, want := range cases {
		if got := numbers(t, view, text); got != want {
			t.Errorf("%s selects %q, want %q", text, got, want)
		}
	}
}

func TestDocumentedExamples(t *testing.T) {
	expect(t, map[string]string{
		"leak || malformed": "7 8 9",
		"community == 64496:* && !(community == NO_EXPORT)":                    "6",
		"community in {rt:64496:100, 64496:1:100-199}":                         "6 7",
		"prefix in 203.0.113.0/24 and boundary == ebgp":                        "5 6 8",
		"type == UPDATE && src == 192.0.2.1 && as == 64496":                    "5 6 7",
		"finding == leak.no-export || severity >= warning":                     "7 8 9",
		"bgp.type == 2 && ip.addr == 192.0.2.0/24 && bgp.ext_com.type == 0x40": "7",
	})
}

func TestBareValues(t *testing.T) {
	expect(t, map[string]string{
		"64496:100": "5", "no-export": "5", "(rt, 64496, 100)": "6", "203.0.113.0/24": "5 6 8", "198.51.100.3": "8 9", "2001:db8::2": "10",
		"keepalive": "3 4", "ibgp": "10", "leak.no-export": "8", "leak.*": "7 8", "eor": "11", "withdrawn": "6", "inferred": "8 9 10",
		" ": "1 2 3 4 5 6 7 8 9 10 11",
	})
}

func TestTimeOfDay(t *testing.T) {
	view := sample(t)
	row := view.Row(view.End - 1)
	at := time.Unix(0, row.Frame().Time)
	for _, text := range []string{
		at.Format("2006-01-02 15:04:05.000000"), at.UTC().Format("Jan 2, 2006 15:04:05.000000 UTC"),
		at.UTC().Format(time.RFC3339Nano), at.In(time.FixedZone("", 2*3600)).Format("2006-01-02 15:04:05.000000 -07:00"),
	} {
		if got := numbers(t, view, fmt.Sprintf("frame.time >= %q", text)); got != "11" {
			t.Errorf("from %s on are %q, want 11", text, got)
		}
	}
}

func TestSeveritiesAndActionsStandAlone(t *testing.T) {
	expect(t, map[string]string{"error": "8 9", "treat-as-withdraw": "9", "_ws.malformed": "9"})
}

func TestOperators(t *testing.T) {
	expect(t, map[string]string{
		"n == 2": "2", "n eq 0x2": "2", "n<3": "1 2", "n lt 3": "1 2", "n <= 2": "1 2", "n le 2": "1 2",
		"n > 9": "10 11", "n gt 9": "10 11", "n >= 10": "10 11", "n GE 10": "10 11",
		"n in {1 3..4, 9-10}": "1 3 4 9 10", "n not in {2..10}": "1 11",
		"as != 64496": "2 3 4 9 10 11", "as ne 64496 && as": "2 9",
		"n == 1 || n == 2 && n == 3": "1", "(n == 1 or n == 2) and not n == 1": "2", "n < 3 xor n < 2": "2", "!!eor": "11",
		`as_path contains "6 65540"`: "6", `as_path matches "^64500\b"`: "8 9", `community ~ "^RT:192\.0"`: "10", `community contains "RT:"`: "",
		"bgp contains ff:ff:ff:01": "5", "src > 192.0.2.1": "2 4 8 9",
	})
}

func TestOwnFields(t *testing.T) {
	expect(t, map[string]string{
		"prefix == 203.0.0.0/16": "7", "prefix contains 203.0.113.200": "6 7", "prefix == 203.0.113.200": "6 7",
		"announced == 10.0.0.0/8": "9", "withdrawn in 10.0.0.0/7": "6", "prefix in ::/0": "10", `family == "IPv6 unicast"`: "10",
		"origin_as == 1.4": "6", "src.as == AS64500": "2 4 8 9", "dst.as == 64496": "2 4", "session == 2": "8 9", "length == 19": "3 4",
		"community.kind == large": "7 8", `community.name == "Route Target"`: "6 10",
		"severity == warning": "7", "action == treat-as-withdraw": "9", `finding.text contains "without the tag"`: "8",
	})
}

func TestWiresharkFields(t *testing.T) {
	expect(t, map[string]string{
		"frame.number == 4": "1", "frame.time_relative >= 0.009": "10 11", "ip.dst == 198.51.100.0/24": "8 9", "ipv6.src == 2001:db8::1": "10",
		"ipv6.addr == 2001:db8::/32": "10", "tcp.port == 40002": "8 9", "tcp.srcport == 179": "2 4", "bgp.nlri_prefix == 203.0.113.0": "5 8",
		"bgp.update.path_attribute.type_code == 32": "7 8", "bgp.update.path_attribute.community_as == 64496": "5 6",
		"bgp.update.path_attribute.community_value > 100": "6", "bgp.large_communities.ga == 64496 && bgp.large_communities.ldp1 == 1": "7 8",
		"bgp.large_communities.ldp2 == 150": "7",
	})
}

func TestCommunityPatterns(t *testing.T) {
	expect(t, map[string]string{
		"community == 64496:1": "", "community == *:100": "5", "community == 64496:150-250": "6", "community == 64496:*:*": "7 8", "large:*": "7 8",
		"community == (64496, 1, *)": "7 8", "rt:*": "6 10", "target:64496:*": "6", "rt:*:7": "10", "rt:192.0.2.1:*": "10", "rt:65540L:1-9": "10",
		"rt:[2001:db8::1]:*": "10", "ro:*": "", "community == *": "5 6 7 8 10", "community != 64496:* && community": "7 8 10",
	})
}

func TestSeverityIsThatOfEachFinding(t *testing.T) {
	a, server, x := pipetest.Router(1, 64496), pipetest.Router(2, 64500), pipetest.Router(3, 64510)
	var s scene.Scene
	s.Link(a, server).Send(a, pipetest.Update("+203.0.113.0/24 64496 NO_EXPORT"))
	s.Link(server, x).Send(server, pipetest.Update("+203.0.113.0/24 64496", wire.Attribute(wire.WellKnown, 6, []byte{0})))
	if got := numbers(t, &pipetest.Run(t, s.Source(), pipeline.Config{}).View, "severity == warning && severity == error"); got != "2" {
		t.Errorf("got %q", got)
	}
}

func TestSearchCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var all *filter.Filter
	if got := all.Search(ctx, sample(t), 0, 1); len(got) != 0 {
		t.Errorf("got %v", got)
	}
}

func TestBytesAsHexTextAndPatterns(t *testing.T) {
	expect(t, map[string]string{
		"bgp contains cb0071": "5 6 8", "bgp contains cb:0:71": "5 6 8", `bgp contains "cb0071"`: "", `frame contains "\xcb\0q"`: "5 6 8",
		`bgp matches "\\xcb\\x00\\x71"`: "5 6 8", `bgp matches r"\xcb\x00Q"`: "5 6 8", `bgp matches "\xcb\x00\x71"`: "5 6 8",
		`bgp matches r"\xeb\x00\x71"`: "", `bgp matches r"^\xff{16}\x00\x13"`: "3 4", `bgp matches r"[\xca-\xcc]\x00\x71"`: "5 6 8",
	})
}

func TestFieldsThatWiresharkReadsOtherwise(t *testing.T) {
	a, b := pipetest.Router(1, 64496), pipetest.Router(2, 64500)
	var s scene.Scene
	l := s.Link(a, b)
	for _, community := range []string{"color:100", "rt:0:100", "0x0601000000001000", "0x0605000000001001"} {
		l.Send(a, pipetest.Update("+203.0.113.0/24 64496 "+community))
	}
	view := &pipetest.Run(t, s.Source(), pipeline.Config{}).View
	for text, want := range map[string]string{
		"bgp.ext_com.value_raw == 0x0000000000000064": "1", "bgp.ext_com.value_raw < 101": "1",
		"bgp.update.path_attribute.mpls_label_value_20bits == 256": "3 4", "bgp.update.path_attribute.mpls_bottom_stack == 1": "4",
	} {
		if got := numbers(t, view, text); got != want {
			t.Errorf("%s selects %q, want %q", text, got, want)
		}
	}
	expect(t, map[string]string{
		"ipv6.hlim == 64": "10", "ip.ttl == 64 && n > 8": "9 11", "tcp.flags.push == 1 && n > 9": "10 11", "tcp.flags.syn == 1": "",
	})
}

func TestRecordsOfFeedsHaveAViewAndNoPacket(t *testing.T) {
	peer := netip.MustParseAddrPort("192.0.2.1:0")
	nobody := netip.MustParseAddrPort("0.0.0.0:0")
	row := store.Row{N: 1, Data: wire.Keepalive(), Frames: []feed.Frame{{Number: 7}}, Context: &session.Context{
		Stream: &feed.Stream{Src: peer, Dst: nobody, Format: feed.BMP, View: feed.InPost},
		Sender: session.Speaker{Addr: peer}, Receiver: session.Speaker{Addr: nobody},
	}}
	mustSelect(t, &row, "feed == bmp && feed != mrt && view == in-post && view in {table, in-post} && in-post && frame.number == 7 && ip.src == 192.0.2.1")
	mustSelect(t, &row, "!(tcp || tcp.port || tcp.stream || tcp.len || tcp.flags.ack || tcp.seq_raw || ip.ttl || ip.dst)")
	expect(t, map[string]string{"feed || view": "", "view == wire": ""})
}
