package filter

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// timeLayouts are ISO 8601's and Wireshark's own. Seconds take a fraction without the layout saying so.
var timeLayouts = []string{
	"2006-01-02 15:04:05", "2006-01-02T15:04:05", "2006-01-02 15:04", "2006-01-02T15:04", "2006-01-02", "Jan _2, 2006 15:04:05",
}

func parseTime(text string) (time.Time, bool) {
	zone := time.Local
	if rest, universal := strings.CutSuffix(text, "UTC"); universal {
		text, zone = strings.TrimSpace(rest), time.UTC
	}
	for _, layout := range timeLayouts {
		for _, offset := range []string{"", "Z07:00", " Z07:00", "Z0700", " Z0700"} {
			if at, err := time.ParseInLocation(layout+offset, text, zone); err == nil {
				return at, true
			}
		}
	}
	return time.Time{}, false
}

// timeTest compares microseconds, which a float holds exactly.
func timeTest(op, operand string) (test, error) {
	at, ok := parseTime(operand)
	if !ok {
		return nil, fmt.Errorf(`%q is not a time such as "2024-05-01 13:30:00", in quotes; UTC or +02:00 may follow`, operand)
	}
	return ordered(op, func(v value) int { return cmp.Compare(v.number, float64(at.UnixMicro())) })
}
