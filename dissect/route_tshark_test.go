package dissect_test

import (
	"bytes"
	"encoding/xml"
	"net/netip"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/teach/scene"
)

// sharkField is a protocol or a field in tshark's PDML.
type sharkField struct {
	Name   string       `xml:"name,attr"`
	Show   string       `xml:"show,attr"`
	Fields []sharkField `xml:"field"`
}

func (f sharkField) flatten() []sharkField {
	all := []sharkField{f}
	for _, child := range f.Fields {
		all = append(all, child.flatten()...)
	}
	return all
}

// readByTshark returns tshark's tree of each message.
func readByTshark(t *testing.T, messages []string) (trees []sharkField) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	var s scene.Scene
	sender := scene.Router{Addr: netip.MustParseAddr("192.0.2.1")}
	link := s.Link(sender, scene.Router{Addr: netip.MustParseAddr("192.0.2.2")})
	for _, digits := range messages {
		link.Send(sender, unhex(digits))
	}
	path := filepath.Join(t.TempDir(), "routes.pcap")
	if err := s.Save(path); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("tshark", "-n", "-r", path, "-o", "bgp.asn_len:4 octet", "-Y", "bgp", "-T", "pdml").Output()
	if err != nil {
		t.Fatal(err)
	}
	var pdml struct {
		Protocols []sharkField `xml:"packet>proto"`
	}
	if err := xml.Unmarshal(out, &pdml); err != nil {
		t.Fatal(err)
	}
	trees = slices.DeleteFunc(pdml.Protocols, func(p sharkField) bool { return p.Name != "bgp" })
	if len(trees) != len(messages) {
		t.Fatalf("tshark found %d of %d messages", len(trees), len(messages))
	}
	return trees
}

// agrees compares what both hold as a number, an address or a text.
func agrees(ours *dissect.Node, show string) bool {
	switch ours.Field.Kind() {
	case dissect.KindNumber:
		show = strings.NewReplacer("True", "1", "False", "0").Replace(show)
		if strings.Contains(show, ":") { // Wireshark holds some numbers as bytes
			show = "0x" + strings.ReplaceAll(show, ":", "")
		}
		value, err := strconv.ParseUint(show, 0, 64)
		return err != nil || value == ours.Value
	case dissect.KindAddress:
		addr, err := netip.ParseAddr(show)
		return err != nil || addr == ours.Addr()
	case dissect.KindText:
		return show == ours.Text()
	}
	return true
}

// sharkShowsEmpty has the fields that tshark lists even where a message has no bytes for them.
var sharkShowsEmpty = []string{"bgp.update.path_attribute.pmsi.tunnel.id", "bgp.update.path_attribute.mp_reach_nlri.next_hop"}

// sharkMisreads has a piece of each message that is not compared, and what tshark 4.0 does with it.
var sharkMisreads = map[string]string{
	"c0000201 0009 01":        "reads past the end of an mLDP element",
	"0c05 0000000001":         "reads past the end of a sub-TLV",
	"0202 0800  0408":         "takes the Protocol Type for a GRE key, and the color's header for the color",
	"46  0000fbf4 0002 80":    "has one SAFI for a whole D-PATH segment, where RFC 10039 has one for each domain",
	"0007 0502 0018":          "reads four bytes for the two of a load-balancing block",
	"03 020000000001 000007":  "takes the discriminator's last byte for padding too",
	"0001 81 0c":              "expects a label in SAFI 129, which has none",
	"00 20 0000fbf0 4001":     "reads a route target past the end of the route",
	"c0000201 00000000 19 04": "knows nothing of the response time in a Leave Synch route",
	"0268 40":                 "ignores the offset of a FlowSpec prefix",
	"0268 41":                 "ignores the offset of a FlowSpec prefix",
	ipv6Group + ipv4Hop:       "takes the originator's family from the AFI, against RFC 6515",
	"04 12" + zeroRD:          "takes the originator's family from the AFI, against RFC 6515",
	"4004 48":                 "reads the distinguisher of a BGP-LS-VPN route as its protocol",
}

func misreadByTshark(digits string) bool {
	for piece := range sharkMisreads {
		if bytes.Contains(unhex(digits), unhex(piece)) {
			return true
		}
	}
	return false
}

func TestRoutesAndTheirAttributesEqualTsharks(t *testing.T) {
	messages := routeAttributeSamples()
	for _, c := range routeCases {
		messages = append(messages, reach(c.family, c.hop, c.route))
	}
	messages = slices.DeleteFunc(messages, misreadByTshark)
	defined := map[string]bool{}
	for _, f := range dissect.Fields() {
		for _, name := range f.Names() {
			defined[name] = true
		}
	}
	compared := map[string]bool{}
	for i, theirs := range readByTshark(t, messages) {
		tree := dissectHex(messages[i])
		for _, f := range theirs.flatten() {
			if !defined[f.Name] {
				continue
			}
			ours := nodesNamed(tree, f.Name)
			if len(ours) == 0 && slices.Contains(sharkShowsEmpty, f.Name) {
				continue
			}
			if !slices.ContainsFunc(ours, func(n *dissect.Node) bool { return agrees(n, f.Show) }) {
				t.Errorf("%x: tshark has %s = %q, and we have %q", tree.Message[23:], f.Name, f.Show, valuesNamed(tree, f.Name))
			}
			compared[f.Name] = true
		}
	}
	t.Logf("%d fields compared in %d messages", len(compared), len(messages))
	if len(compared) < 250 {
		t.Errorf("only %d fields were compared", len(compared))
	}
}
