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
