package workload

import (
	"bufio"
	"cmp"
	"math/rand/v2"
	"os"
	"slices"

	"commscope/internal/teach/wire"
)

// Collector describes a route collector's files, whose routes are like those of a Shape.
type Collector struct {
	// Updates counts the UPDATEs, or the entries of a table.
	Updates, Peers int
}

// Archive is the reference workload for MRT.
var Archive = Collector{Updates: 1_000_000, Peers: 50}

const (
	collectorAS = 64511
	mrtEpoch    = 1767225600
)

func mrtRecord(seconds int, kind, subtype int, body ...[]byte) []byte {
	all := slices.Concat(body...)
	return slices.Concat(wire.Words(mrtEpoch+uint32(seconds)), wire.U16(kind), wire.U16(subtype), wire.Words(uint32(len(all))), all)
}

func peerAS(peer int) uint32 { return 65536 + uint32(peer) }

// SaveUpdates writes BGP4MP_MESSAGE_AS4 records, a thousand a second, each from a peer at random. It is the same on every run.
func (c Collector) SaveUpdates(path string) error {
	const bgp4mp, messageAS4, interfaceAndIPv4 = 16, 4, 1
	return saveRecords(path, func(t *table, out *bufio.Writer) {
		for n := range c.Updates {
			peer := t.random.IntN(c.Peers)
			sender, receiver := Ends(peer)
			u := t.next(false)
			u.Path[0] = peerAS(peer)
			ends := slices.Concat(wire.Words(peerAS(peer), collectorAS, interfaceAndIPv4), sender.AsSlice(), receiver.AsSlice())
			_, _ = out.Write(mrtRecord(n/1000, bgp4mp, messageAS4, ends, u.Bytes())) // Flush tells
		}
	})
}

// SaveTable writes a TABLE_DUMP_V2 in which every peer has every prefix.
func (c Collector) SaveTable(path string) error {
	const tableDumpV2, peerIndex, ribIPv4, fourOctetAS = 13, 1, 2, 2
	return saveRecords(path, func(t *table, out *bufio.Writer) {
		index := slices.Concat([]byte{192, 0, 2, 200}, wire.U16(0), wire.U16(c.Peers))
		for peer := range c.Peers {
			sender, _ := Ends(peer)
			index = slices.Concat(index, []byte{fourOctetAS}, sender.AsSlice(), sender.AsSlice(), wire.Words(peerAS(peer)))
		}
		_, _ = out.Write(mrtRecord(0, tableDumpV2, peerIndex, index)) // Flush tells
		var entries []byte
		for n := range c.Updates / c.Peers {
			u := t.next(false)
			u.Announce = u.Announce[:1]
			route := wire.Prefixes(0, u.Announce...)
			message := u.Bytes()
			// The attributes' length follows the header and the withdrawn routes' length, and the path's first AS follows ORIGIN.
			const lengthAt, firstASAt = 21, 2 + 4 + 5
			attributes := message[lengthAt : len(message)-len(route)]
			entries = entries[:0]
			for peer := range c.Peers {
				copy(attributes[firstASAt:], wire.Words(peerAS(peer)))
				entries = append(entries, wire.U16(peer)...)
				entries = append(entries, wire.Words(mrtEpoch)...)
				entries = append(entries, attributes...)
			}
			_, _ = out.Write(mrtRecord(0, tableDumpV2, ribIPv4, wire.Words(uint32(n)), route, wire.U16(c.Peers), entries))
		}
	})
}

func saveRecords(path string, write func(*table, *bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	write(&table{random: rand.New(rand.NewPCG(7, 7)), network: 1 << 16}, out)
	return cmp.Or(out.Flush(), file.Close())
}
