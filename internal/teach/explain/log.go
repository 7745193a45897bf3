package explain

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"commscope/internal/base/text"
	"commscope/internal/teach/hexpaste"
)

// readLog reads the NOTIFICATIONs of a log, and the messages and attributes that its other lines show.
func readLog(logged []loggedError, rest string) []Reading {
	paste, err := hexpaste.Find(rest)
	var others []Reading
	var trouble string
	if err != nil && !errors.Is(err, hexpaste.ErrNoHex) && looksLikeDump.MatchString(rest) {
		trouble = fmt.Sprintf("The hex on the other lines is left out: %v.", err)
	}
	last := &logged[len(logged)-1]
	for _, data := range paste.Runs {
		at := findMessage(data)
		switch {
		case at >= 0:
			others = append(others, readMessages(data, at)...)
		case last.lacks() == len(data):
			last.data = append(last.data, data...)
		case readHeadless(data) != nil:
			others = append(others, readHeadless(data)...)
		case !slices.ContainsFunc(logged, func(e loggedError) bool { return bytes.Contains(e.data, data) }):
			trouble = fmt.Sprintf("The other lines hold %s of hex with no message: paste them alone.", text.Count(len(data), "byte"))
		}
	}
	if attributes := readLabelledAttributes(rest); others == nil && attributes != nil {
		others, trouble = attributes, ""
	}
	var readings []Reading
	for _, e := range logged {
		// A tool's heading above the dump of the NOTIFICATION itself adds nothing.
		if !slices.ContainsFunc(others, e.isIn) && !e.isEchoOf(logged) {
			readings = append(readings, e.reading())
		}
	}
	readings = append(readings, others...)
	if paste.FromLog || paste.Runs == nil {
		readings = foldRepeats(readings)
	}
	readings[0].addNote(trouble)
	return readings
}

var looksLikeDump = regexp.MustCompile(`(?:\b(?:[[:xdigit:]]{2})+ +){4}|[[:xdigit:]]{16}`)

func (e *loggedError) isIn(r Reading) bool {
	return r.Kind == Message && r.Tree.Notification != nil && r.Tree.Notification.Code == e.code
}

// isEchoOf reports whether a line without data repeats one near the start of the log that says more.
func (e *loggedError) isEchoOf(all []loggedError) bool {
	const searched = 100 // which keeps a long log linear
	return len(e.data) == 0 && slices.ContainsFunc(all[:min(len(all), searched)], func(other loggedError) bool {
		return other.errorCodes == e.errorCodes && len(other.data) > 0
	})
}

// foldRepeats keeps one of the copies that a log has of a message, and drops one that is cut short if the next is whole.
func foldRepeats(readings []Reading) (kept []Reading) {
	places := map[string]int{}
	copies := map[int]int{}
	for i, r := range readings {
		if r.missing != 0 && r.heading == "" && i+1 < len(readings) && isLongerCopy(readings[i+1], r) {
			continue
		}
		key := r.heading + string(r.Tree.Message)
		place, seen := places[key]
		if !seen {
			place = len(kept)
			places[key] = place
			kept = append(kept, r)
		}
		copies[place]++
	}
	for place, count := range copies {
		if count > 1 {
			kept[place].addNote(fmt.Sprintf("The log has these bytes %d times.", count))
		}
	}
	return kept
}

func isLongerCopy(long, short Reading) bool {
	return len(long.Tree.Message) > len(short.Tree.Message) && bytes.HasPrefix(long.Tree.Message, short.Tree.Message)
}
