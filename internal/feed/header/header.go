// Package header puts the header of a feed's record into words, whatever its format.
package header

import (
	"commscope/internal/feed"
	"commscope/internal/feed/bmp"
	"commscope/internal/feed/mrt"
	"commscope/internal/feed/record"
)

// A Field is a part of a header, in words that are safe to print.
type Field = record.Field

// Describe returns the fields of a Message's Header under one root, which has no Label if there is no header.
func Describe(format feed.Format, header []byte) Field {
	switch format {
	case feed.MRT:
		return mrt.Describe(header)
	case feed.BMP:
		return bmp.Describe(header)
	}
	return Field{}
}
