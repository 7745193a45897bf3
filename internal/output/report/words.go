package report

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// appendSeconds writes nanoseconds as seconds with six decimals.
func appendSeconds(dst []byte, nanoseconds int64) []byte {
	micros := nanoseconds / int64(time.Microsecond)
	if micros < 0 {
		dst, micros = append(dst, '-'), -micros
	}
	dst = strconv.AppendInt(dst, micros/1e6, 10)
	point := len(dst)
	dst = strconv.AppendInt(dst, 1e6+micros%1e6, 10)
	dst[point] = '.'
	return dst
}

// joinPresent joins the parts that are not empty.
func joinPresent(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

const spaces = "                                                                "

// padRight fills what was appended since start up to width, and adds a space.
func padRight(dst []byte, start, width int) []byte {
	return append(dst, spaces[:max(width-(len(dst)-start), 0)+1]...)
}

// alignRight moves what was appended since start to the end of width, and adds a space.
func alignRight(dst []byte, start, width int) []byte {
	if short := width - (len(dst) - start); short > 0 {
		dst = append(dst, spaces[:short]...)
		copy(dst[start+short:], dst[start:])
		copy(dst[start:], spaces[:short])
	}
	return append(dst, ' ')
}
