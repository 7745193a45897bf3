//go:build cgo

package capture

import (
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcap"
)

func TestDefaultFilter(t *testing.T) {
	hop := join([]byte{protoTCP, 1}, zeros(14))
	web, bgp := tcp(50000, 443, nil), tcp(179, 50000, nil)
	packets := map[string]struct {
		data []byte
		want bool
	}{
		"IPv4":              {bgp4, true},
		"IPv6":              {bgp6, true},
		"extra port":        {ipv4(protoTCP, tcp(5, 1790, nil)), true},
		"options":           {patched(ipv4(protoTCP, zeros(4), bgp), 0, 0x46), true},
		"extension":         {ipv6(protoHopByHop, hop, bgp), true},
		"IPv4 fragment":     {fragment4(1, 800, false, zeros(8)), true},
		"IPv6 fragment":     {fragment6(1, 800, false, zeros(8)), true},
		"web":               {ipv4(protoTCP, web), false},
		"web and extension": {ipv6(protoHopByHop, hop, web), false},
		"UDP":               {ipv6(protoUDP, udp(179)), false},
	}
	wrappers := [][]byte{
		u16(typeIPv4),
		join(u16(typeVLAN), tag(typeIPv6)),
		join(u16(typeServiceVLAN), tag(typeVLAN), tag(typeMPLS), label(false), label(true)),
		join(u16(typeServiceVLAN), tag(typeIPv4), tag(typeIPv4)),
		join(u16(typePPPoE), zeros(8)),
	}
	headers := map[LinkType][][]byte{linkRaw: {nil}, linkNull: {zeros(4)}}
	for _, w := range wrappers {
		headers[Ethernet] = append(headers[Ethernet], join(macs, w))
		headers[linkSLL] = append(headers[linkSLL], join(zeros(14), w))
		headers[linkSLL2] = append(headers[linkSLL2], join(w[:2], zeros(18), w[2:]))
	}
	for link, list := range headers {
		program, err := new(pcap.Handle).NewBPFInstructionFilter(forLibpcap(defaultFilter(link, []uint16{179, 1790})))
		must(t, err)
		for _, header := range list {
			for name, p := range packets {
				data := join(header, p.data)
				if program.Matches(gopacket.CaptureInfo{CaptureLength: len(data), Length: len(data)}, data) != p.want {
					t.Errorf("%s, header %x, %s: want %v", link, header, name, p.want)
				}
			}
		}
	}
	_, err := pcap.CompileBPFFilter(layers.LinkTypePPP, snapLength, defaultExpression([]uint16{179, 1790}))
	must(t, err)
}

func TestUnknownInterface(t *testing.T) {
	if _, err := OpenLive("no-such-0", "", nil); err == nil || !strings.Contains(err.Error(), "-D") {
		t.Error(err)
	}
}
