package dissect_test

import (
	"testing"

	"commscope/dissect"
)

// A scan takes shortcuts and a tree does not, so each byte is moved across every limit that a shortcut tests.
func TestShortcutsAgreeWithTheFormats(t *testing.T) {
	communities := "c00808 fbf00001 fbf00002  d0100010 0002fbf000000064 4003fbf000000064  c0200c 00000001 00000001 00000002"
	internal := localPref + "800404 00000001 800904 c0000201 c02304 0000fbf0"
	scanner := dissect.NewScanner()
	for _, digits := range []string{
		update("18c00002", origin+"5002000a 0202 00000001 fa56ea00"+nextHop+internal+communities, prefix+"20 c0000201"),
		announce(""),
		announce(internal + communities),
		update("", origin+"5002000a 0202 00000001 fa56ea00"+nextHop+"c00804 fbf00001", prefix+"20 c0000201"),
		reach("000201", ipv6Address, "20 20010db8 80"+ipv6Address),
		unreach("000201", "30 20010db80001"),
	} {
		data := unhex(digits)
		for at, was := range data {
			for _, value := range []byte{was, was - 1, was + 1, was ^ 0x10, was ^ 0x40, was ^ 0x80, 0, 4, 0xe0, 0xff} {
				data[at] = value
				for _, bits := range []uint8{0, 1, 4, 8, 0x20, 0x40} {
					var scanned dissect.Summary
					scanner.Reset()
					scanner.Scan(&scanned, data, optionsOf(bits))
					expect(t, digits, summarize(&scanned), summarize(&dissect.Dissect(data, optionsOf(bits)).Summary))
				}
			}
			data[at] = was
		}
	}
}
