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
// reads anything else as Windows-1252.
func Decode(data []byte) string {
	text, err := detect(data).NewDecoder().Bytes(data)
	if err != nil {
		text = bytes.ToValidUTF8(data, []byte("\ufffd"))
	}
	return lineEnds.Replace(strings.TrimLeft(string(text), byteOrderMark))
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

func detect(data []byte) encoding.Encoding {
	littleEndian := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte(byteOrderMark)):
		return unicode.UTF8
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
	case utf8.Valid(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

func size(n int64) string {
	if n > 0 && n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}
