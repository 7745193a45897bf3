package route

import (
	"maps"
	"testing"

	"pgregory.net/rapid"
)

func TestSlotTableActsAsAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table slotTable
		model, last := map[Key]recordRef{}, noRecord
		keyAt := func(i int) Key { return ipv4Tag | Key(i%7)<<32 | Key(i/7) }
		index := rapid.IntRange(0, 3*logChunk)
		announce := func(key Key) {
			last++
			table.set(key, last)
			model[key] = last
		}
		t.Repeat(map[string]func(*rapid.T){
			"announce": func(t *rapid.T) { announce(keyAt(index.Draw(t, "key"))) },
			"announce many": func(t *rapid.T) {
				first := index.Draw(t, "first")
				for i := range rapid.SampledFrom([]int{3, 50, logChunk + 1}).Draw(t, "count") {
					announce(keyAt(first + i))
				}
			},
			"announce in one message": func(t *rapid.T) {
				var keys []Key
				last++
				for i := range rapid.SampledFrom([]int{2, logChunk - 1, logChunk + 1}).Draw(t, "count") {
					keys = append(keys, keyAt(i))
					model[keyAt(i)] = last
				}
				table.setAll(keys, last)
			},
			"withdraw": func(t *rapid.T) {
				key := keyAt(index.Draw(t, "key"))
				table.set(key, noRecord)
				delete(model, key)
			},
			"get": func(t *rapid.T) {
				first := index.Draw(t, "first")
				for i := range rapid.SampledFrom([]int{1, 3 * searchesPerEntry}).Draw(t, "count") {
					if key := keyAt(first + i); table.get(key) != model[key] {
						t.Fatalf("key %x: got %d, want %d", key, table.get(key), model[key])
					}
				}
			},
			"forget": func(t *rapid.T) {
				upTo, before := recordRef(rapid.IntRange(0, int(last)).Draw(t, "up to")), len(model)
				hashed := table.logged == 0
				maps.DeleteFunc(model, func(_ Key, ref recordRef) bool { return ref <= upTo })
				if dropped := table.forget(upTo); dropped < before-len(model) || hashed && dropped != before-len(model) {
					t.Fatalf("dropped %d, want %d", dropped, before-len(model))
				}
			},
		})
		if got := maps.Collect(table.all()); !maps.Equal(got, model) {
			t.Fatalf("holds %d routes, want %d", len(got), len(model))
		}
	})
}

func TestRoutesPassedOnAtOnceAreFoundWithoutHashing(t *testing.T) {
	const bursts, burst = 100, 1000
	var table slotTable
	for first := 1; first < bursts*burst; first += burst {
		for n := first; n < first+burst; n++ {
			// Each burst replaces half of the one before.
			table.set(ipv4Tag|Key(n-first/2), recordRef(n))
		}
		for n := first; n < first+burst; n++ {
			if got := table.get(ipv4Tag | Key(n-first/2)); got != recordRef(n) {
				t.Fatalf("got record %d, want %d", got, n)
			}
		}
	}
	if table.used > 2*logChunk {
		t.Errorf("%d routes were hashed", table.used)
	}
}

func TestHashingOnALookUpIsCounted(t *testing.T) {
	const routes = 50_000
	var total int
	in := &inbound{total: &total}
	for n := range routes {
		in.routes.set(ipv4Tag|Key(n), 1)
	}
	in.recount()
	logged := total
	for range 2 * searchesPerEntry {
		in.get(ipv6Tag)
	}
	if total <= logged || total != in.size() {
		t.Errorf("%d bytes are counted, %d before hashing; it takes %d", total, logged, in.size())
	}
}

func TestTheLogTakesTheMemoryThatIsCounted(t *testing.T) {
	var table slotTable
	for n := range 100 {
		table.setAll(make([]Key, logChunk/2+1), recordRef(n+1))
	}
	held := 0
	for _, chunk := range table.log {
		held += cap(chunk) * slotSize
	}
	if held > table.size()+2*logChunk*slotSize {
		t.Errorf("the log holds %d bytes, and %d are counted", held, table.size())
	}
}
