package leak_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"commscope/internal/base/finding"
	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// With enough sessions the router gets an index, which must change no verdict.
func TestManySessionsAgainstAModel(t *testing.T) {
	type held struct {
		update int
		tagged bool
	}
	type path struct{ peer, prefix, id int }
	const peers, prefixes = 40, 3
	rapid.Check(t, func(rt *rapid.T) {
		var n network
		n.config.Ignore = finding.Named("session")
		n.link(r, x)
		n.capabilities = [][]byte{addPath}
		peerOf := func(i int) scene.Router { return pipetest.Router(100+i, 64496) }
		model, updates := map[path]held{}, 0
		var want []string
		export := func(prefix int) {
			n.send(r, x, fmt.Sprintf("+%s 64500 64496", pipetest.Prefix(prefix)))
			updates++
			var related []int
			for p, h := range model {
				if p.prefix == prefix && !h.tagged {
					return
				} else if p.prefix == prefix {
					related = append(related, h.update)
				}
			}
			if slices.Sort(related); len(related) > 0 {
				want = append(want, fmt.Sprint(updates, " leak.no-export ", strings.Trim(fmt.Sprint(related[:min(len(related), 8)]), "[]")))
			}
		}
		for peer := range peers {
			n.send(peerOf(peer), r, "-192.0.2.0/24 id=1")
			updates++
		}
		for range 150 {
			p := path{rapid.IntRange(0, peers-1).Draw(rt, "peer"), rapid.IntRange(0, prefixes-1).Draw(rt, "prefix"), rapid.IntRange(1, 2).Draw(rt, "id")}
			peer, words := peerOf(p.peer), fmt.Sprintf("%s id=%d", pipetest.Prefix(p.prefix), p.id)
			switch action := rapid.SampledFrom([]string{"export", "export", "export", "export", "NO_EXPORT", "NO_EXPORT", "64496:1", "withdraw", "reset"}).Draw(rt, "action"); action {
			case "export":
				export(p.prefix)
			case "withdraw":
				n.send(peer, r, "-"+words)
				updates++
				delete(model, p)
			case "reset":
				n.link(peer, r).Reset(peer)
				delete(n.links, [2]scene.Router{peer, r})
				for other := range model {
					if other.peer == p.peer {
						delete(model, other)
					}
				}
			default:
				n.send(peer, r, "+"+words+" 64496 "+action)
				updates++
				model[p] = held{updates, action == "NO_EXPORT"}
			}
		}
		if got, want := n.run(t).Brief(), strings.Join(want, "; "); got != want {
			rt.Errorf("got  %s\nwant %s", got, want)
		}
	})
}

func TestHugeMessages(t *testing.T) {
	const values, routes = 3000, 8000
	var list []byte
	for i := range values {
		list = append(list, wire.Words(0x40f00000, uint32(i))...)
	}
	u := wire.Update{Path: []uint32{64496}, LocalPref: true, Attributes: [][]byte{wire.Attribute(wire.OptionalTransitive, 16, list)}}
	for i := range routes {
		u.Announce = append(u.Announce, pipetest.Prefix(i))
	}
	n := network{capabilities: [][]byte{wire.Capability(6)}}
	n.link(inside, r).Send(inside, u.Bytes())
	n.link(elsewhere(inside), r).Send(elsewhere(inside), u.Bytes())
	u.Path, u.LocalPref = []uint32{64500, 64496}, false
	n.link(r, x).Send(r, u.Bytes())
	got := n.run(t).Findings()
	if len(got) != values {
		t.Fatalf("got %d findings, want %d", len(got), values)
	}
	if last := got[values-1]; last.Code != finding.NonTransitive || !strings.Contains(last.Text, "11.0.0.0/24 and 7999 more routes in messages 5, 10 ") {
		t.Errorf("got %+v", last)
	}
}

func TestVerdictsHoldForThousandsOfPeers(t *testing.T) {
	const peers, receivers = 1100, 40
	for name, c := range map[string]struct {
		arrival func(peer int) string
		sent    string
		related int
	}{
		"alike":            {func(int) string { return "64496 NO_EXPORT" }, "64496", 8},
		"each with a tag":  {func(peer int) string { return fmt.Sprintf("64496 NO_EXPORT 64496:%d", peer) }, "64496", 8},
		"told by a tag":    {func(peer int) string { return fmt.Sprintf("64496 NO_EXPORT 64496:%d", peer) }, "64496 64496:1099", 1},
		"rewritten":        {func(peer int) string { return fmt.Sprintf("%d 64496 65010 NO_EXPORT 64496:1", 1+peer) }, "64511 1100 64496 64496:1", 1},
		"each with a path": {func(peer int) string { return fmt.Sprintf("%d 64496 NO_EXPORT", 1+peer) }, "1100 64496", 1},
	} {
		t.Run(name, func(t *testing.T) {
			var n network
			for peer := range peers {
				n.send(pipetest.Router(100+peer, r.AS), r, route+"pref "+c.arrival(peer))
			}
			for receiver := range receivers {
				n.send(r, pipetest.Router(5000+receiver, 64510), route+"64500 "+c.sent)
			}
			// One clean path that fits as well takes the proof away, and its withdrawal brings it back.
			n.send(inside, r, route+"pref "+c.sent)
			n.send(r, x, route+"64500 "+c.sent)
			n.send(inside, r, gone)
			n.send(r, x, route+"64500 "+c.sent)
			got := n.run(t).Findings()
			if len(got) != receivers+1 {
				t.Fatalf("got %d findings, want %d", len(got), receivers+1)
			}
			for _, f := range got {
				if f.Code != finding.NoExport || f.Severity != finding.Error || len(f.Related) != c.related {
					t.Fatalf("got %+v", f)
				}
			}
		})
	}
}

func TestARewrittenPathIsFoundAmongManyPeers(t *testing.T) {
	var n network
	for peer := range 100 {
		n.send(pipetest.Router(100+peer, r.AS), r, fmt.Sprint(route, "pref ", 1+peer))
	}
	n.send(a, r, tagged)
	n.send(b, r, route+"64496 65010"+marker)
	for range 2000 { // enough for the router to get an index
		n.send(r, x, passed+marker)
	}
	if got := n.run(t).Findings(); len(got) > 0 {
		t.Errorf("got %+v", got[0])
	}
}

func TestTooManyPathsAreSaidToBe(t *testing.T) {
	var n network
	n.link(r, x)
	n.capabilities = [][]byte{addPath}
	for id := 1; id <= 1025; id++ {
		n.send(a, r, fmt.Sprintf("%s id=%d", tagged, id))
	}
	n.send(r, x, passed)
	got := n.run(t).Findings()
	if len(got) != 2 || got[0].Code != finding.Limit || got[1].Code != finding.Probable {
		t.Errorf("got %+v", got)
	}
}

func TestAnAggregateOverMoreThanKeepAllowsIsSaidToBe(t *testing.T) {
	var n network
	for first := 0; first < 100_000; first += 800 {
		u := wire.Update{Path: []uint32{64496}}
		for i := range 800 {
			u.Announce = append(u.Announce, pipetest.Prefix(first+i))
		}
		n.link(a, r).Send(a, u.Bytes())
	}
	n.send(r, x, "+11.0.0.0/16 64500", wire.Attribute(wire.OptionalTransitive, 7, wire.Words(64500), r.ID.AsSlice()))
	for keep, want := range map[int]string{0: "", 4 << 20: "126 capture.limit"} {
		n.config.Keep = keep
		if got := n.run(t).Brief(); got != want {
			t.Errorf("with %d bytes got %q, want %q", keep, got, want)
		}
	}
}
