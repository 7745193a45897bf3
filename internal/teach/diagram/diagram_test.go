package diagram

import (
	"strings"
	"testing"

	"commscope/dissect"
)

// The boxes are where RFC 4360 section 3.2 has them.
func TestAFieldThatSpansTwoRows(t *testing.T) {
	const want = `
 0                   1                   2                   3
 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|I|T| Structure |   Sub-type    |            Address            |
|0|0|  000001   | Route Target  |           192.0.2.1           |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|        Address (cont.)        |            Number             |
|            0x0201             |              100              |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+`
	value, got := dissect.Community{Kind: dissect.Extended, Bytes: []byte{1, 2, 192, 0, 2, 1, 0, 100}}, ""
	for _, line := range Draw(value.Tree().Roots) {
		got += "\n" + line.String()
	}
	if got != want {
		t.Errorf("got%s", got)
	}
}

func TestEveryKnownTypeFillsItsRows(t *testing.T) {
	for value := range dissect.KnownCommunities() {
		lines := Draw(value.Tree().Roots)
		for _, line := range lines[2:] {
			if text := line.String(); len(text) != Width || len(lines) != 3+3*len(value.Bytes)/4 || strings.Contains(text, "||") {
				t.Errorf("%s has %d lines, one of them %q", value.Name(), len(lines), text)
			}
		}
	}
}
