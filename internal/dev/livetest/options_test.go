//go:build live

package livetest

import (
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestListInterfaces(t *testing.T) {
	lab, link := newPair(t)
	second, err := lab.Connect(link.A.Namespace, link.B.Namespace)
	must(t, err)
	must(t, second.B.IP("link", "set", "veth1", "down"))
	p := start(t, link.B.Command(binary, "-D"))
	p.wait(0)
	want := []string{`veth0 +192\.0\.2\.2`, `veth1 +down, 192\.0\.2\.6`, `lo +127\.0\.0\.1`, `any `}
	for _, line := range want {
		if !regexp.MustCompile("(?m)^" + line).MatchString(p.stdout.String()) {
			t.Errorf("no line matches %s", line)
		}
	}
	if got := strings.Count(p.stdout.String(), "\n"); got != len(want) {
		t.Errorf("got %d lines, want %d", got, len(want))
	}
}

func TestCaptureFilter(t *testing.T) {
	needLibpcap(t)
	_, link := newPair(t)
	all, _ := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0")
	some, _ := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0", "-f", "ip6 and tcp port 179")
	four := speakIPv4(t, link)
	four.announce(2)
	must(t, four.Close())
	six := speak(t, link, netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2"))
	six.announce(3)
	must(t, six.Close())
	all.stop(os.Interrupt, 0)
	some.stop(os.Interrupt, 0)

	six.expect(some.stdout.String())
	if got, want := announced(t, all.stdout.String()), slices.Concat(four.sent, six.sent); !slices.Equal(got, want) {
		t.Errorf("the default filter gave %v, want %v", got, want)
	}
}

func TestCountIsOfMessages(t *testing.T) {
	_, link := newPair(t)
	text, _ := sniff(t, link.B.Namespace, "dump", "--json", "-i", "veth0", "-c", "7")
	speakIPv4(t, link).announce(10) // in one packet
	text.wait(0)
	if got := len(parse(t, text.stdout.String())); got != 7 {
		t.Errorf("got %d messages", got)
	}
}

func TestRefusals(t *testing.T) {
	badFilter := `bad capture filter "bgp.type == 2"`
	if isStatic(t) {
		badFilter = "-f needs libpcap"
	}
	for name, c := range map[string]struct {
		command []string
		says    string
	}{
		"unknown interface":           {[]string{binary, "-i", "veth9"}, `there is no interface "veth9": commscope -D lists them`},
		"unknown interface, not root": {asNobody(binary, "-i", "veth9"), `there is no interface "veth9": commscope -D lists them`},
		"no rights":                   {asNobody(binary, "-i", "veth0"), "no permission to capture on veth0: use sudo"},
		"interface down":              {[]string{"sh", "-c", `ip link set veth0 down && exec "$0" -i veth0`, binary}, "interface veth0 is down"},
		"bad filter":                  {[]string{binary, "-i", "veth0", "-f", "bgp.type == 2"}, badFilter},
		"full disk":                   {[]string{binary, "-i", "veth0", "-w", "/dev/full"}, "cannot write /dev/full: the disk is full"},
	} {
		t.Run(name, func(t *testing.T) {
			_, link := newPair(t)
			p := start(t, link.B.Command(c.command[0], c.command[1:]...))
			p.wait(2)
			if said := p.stderr.String(); !strings.HasPrefix(said, "commscope: "+c.says) || strings.Count(said, "\n") != 1 || p.stdout.String() != "" {
				t.Errorf("want one line that says %s", c.says)
			}
		})
	}
}
