package text

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\ufeff"

// Marks are dropped at the start of every line because concatenating files leaves them there.
var lineEnds = strings.NewReplacer(
	"\r\n"+byteOrderMark, "\n", "\r"+byteOrderMark, "\n", "\n"+byteOrderMark, "\n",
	"\r\n", "\n", "\r", "\n",
)

// Decode returns data as valid UTF-8 with LF line ends and no byte-order mark.
// It recognises UTF-8 and UTF-16 of either order, with or without a mark, and
// reads any line that is neither as Windows-1252.
func Decode(data []byte) string {
	text := string(data)
	if wide := detectUTF16(data); wide != nil {
		text = decodeAs(wide, text)
	}
	text = lineEnds.Replace(strings.TrimLeft(text, byteOrderMark))
	if utf8.ValidString(text) {
		return text
	}
	// Files are edited by several hands, so one line says nothing of the others.
	var mended strings.Builder
	for line := range strings.Lines(text) {
		mended.WriteString(mendLine(line))
	}
	return mended.String()
}

// mendLine reads stray bytes as Windows-1252, and the whole line so unless it is mostly UTF-8:
// two characters of Windows-1252 may be one of UTF-8 by chance.
func mendLine(line string) string {
	var mended strings.Builder
	strays, wide := 0, 0
	for rest := line; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == utf8.RuneError && size == 1:
			r = charmap.Windows1252.DecodeByte(rest[0])
			strays++
		case size > 1:
			wide++
		}
		mended.WriteRune(r)
		rest = rest[size:]
	}
	if strays > 0 && strays >= wide {
		return decodeAs(charmap.Windows1252, line)
	}
	return mended.String()
}

func decodeAs(e encoding.Encoding, text string) string {
	decoded, err := e.NewDecoder().String(text)
	if err != nil {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	return decoded
}

// Read decodes all of r, and fails if r holds more than limit bytes.
func Read(r io.Reader, limit int64) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, min(limit, math.MaxInt64-1)+1))
	if err != nil {
		return "", err
	}
	if int64(len(data)) > limit {
		return "", fmt.Errorf("text is longer than the limit of %s", size(limit))
	}
	return Decode(data), nil
}

// detectUTF16 returns nil for text in any other encoding.
func detectUTF16(data []byte) encoding.Encoding {
	littleEndian := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte(byteOrderMark)):
		return nil
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return littleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return bigEndian
	}
	// Unmarked UTF-16 shows in its digits, spaces and Latin letters, whose high byte is zero.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(data)/8 && zeros[1] > 2*zeros[0]:
		return littleEndian
	case zeros[0] > len(data)/8 && zeros[0] > 2*zeros[1]:
		return bigEndian
	}
	return nil
}

func size(n int64) string {
	if n > 0 && n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}
