package capture

import "testing"

func TestSignature(t *testing.T) {
	md5, ao := join([]byte{19, 18}, zeros(16)), join([]byte{29, 16}, zeros(14))
	mss := []byte{2, 4, 19, 29} // its value is no option
	for _, c := range []struct {
		options []byte
		cut     int
		want    Signature
	}{
		{nil, 0, Unsigned},
		{mss, 0, Unsigned},
		{join(mss, []byte{0, 19, 18, 0}), 0, Unsigned},
		{join([]byte{1, 1}, md5, mss), 0, SignedMD5},
		{join(mss, ao), 0, SignedAO},
		{join(mss, ao), 10, SignedAO},
		{join(mss, ao), 16, UnknownSignature},
		{[]byte{2, 0, 0, 0}, 0, UnknownSignature},
		{[]byte{1, 1, 1, 2}, 0, UnknownSignature},
	} {
		header := patched(tcp(40001, 179, nil), 12, byte(5+len(c.options)/4)<<4, byte(SYN))
		data := ipv4(protoTCP, header, c.options)
		s, _ := NewDecoder(nil).Decode(&Packet{Link: linkRaw, Data: data[:len(data)-c.cut], Length: len(data)})
		if s.Signature != c.want {
			t.Errorf("options %x less %d bytes: got %d, want %d", c.options, c.cut, s.Signature, c.want)
		}
	}
}

func TestPlace(t *testing.T) {
	to, from := [6]byte(macs), [6]byte(macs[6:])
	cooked := func(packetType byte, payload []byte) []byte {
		return join(u16(typeIPv4), zeros(4), u16(7), u16(1), []byte{packetType, 6}, from[:], zeros(2), payload)
	}
	vxlan := ipv4(protoUDP, udp(portVXLAN, []byte{8, 0, 0, 0, 0, 0, 42, 0}, ether(typeIPv4, bgp4)))
	for _, c := range []struct {
		name string
		link LinkType
		data []byte
		want Place
	}{
		{"a VLAN", Ethernet, ether(typeVLAN, tag(typeIPv4), bgp4), Place{Network: 100, From: from, To: to}},
		{"a priority", Ethernet, ether(typeVLAN, u16(0xe000), u16(typeIPv4), bgp4), Place{From: from, To: to}},
		{"sent", linkSLL2, cooked(4, bgp4), Place{Index: 7, From: from, Way: Outgoing}},
		{"received", linkSLL2, cooked(0, bgp4), Place{Index: 7, From: from, Way: Incoming}},
		{"received in a tunnel", linkSLL2, cooked(0, vxlan), Place{Network: 42, From: from, To: to}},
		{"raw", linkRaw, bgp4, Place{}},
	} {
		if s, _ := decode(NewDecoder(nil), c.link, c.data); s.Place != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, s.Place, c.want)
		}
	}
}

func TestOther(t *testing.T) {
	d := NewDecoder(nil)
	s, _ := decode(d, linkRaw, ipv4(protoTCP, tcp(40001, 11019, []byte("hello"))))
	if other := d.Other(); s != nil || other == nil || other.Dst.Port() != 11019 || string(other.Payload) != "hello" {
		t.Errorf("got %+v and %+v", s, other)
	}
	if s, _ := decode(d, linkRaw, bgp4); s == nil || d.Other() != nil {
		t.Error("BGP is given as another protocol")
	}
}
