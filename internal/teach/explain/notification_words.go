package explain

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"commscope/dissect"
)

// errorCodes are those of a NOTIFICATION.
type errorCodes struct{ code, subcode uint8 }

func (c errorCodes) name() string {
	return (&dissect.Notification{Code: c.code, Subcode: c.subcode}).String()
}

var (
	notificationWord = regexp.MustCompile(`(?i)notif(?:ication|y)`)
	// birdError is BIRD's or NX-OS's line, which has no such word.
	birdError = regexp.MustCompile(`\b(?:Received|Error): [A-Z]|\bDown - (?:sent|recv):`)
	// codePair is the "3/9" of Cisco, Arista and FRR, ExaBGP's "(3,9)", or BIRD's "Unknown error 6.10".
	codePair    = regexp.MustCompile(`[\s(:](\d{1,2})/(\d{1,3})(?:[\s(),.]|$)|\((\d{1,2}), ?(\d{1,3})\)|Unknown error (\d{1,3})\.(\d{1,3})\b`)
	codeWord    = regexp.MustCompile(`(?i)\b(sub[ _-]?)?(?:err(?:or)?[ _-]?)?(sub[ _-]?)?code"?\s*[=:]?\s*(\d{1,3})\b`)
	nonWordRuns = regexp.MustCompile(`[^a-z0-9]+`)
)

// findCodes finds the code and the subcode in a log's line about a NOTIFICATION.
func findCodes(line string) (errorCodes, bool) {
	word := notificationWord.FindStringIndex(line)
	numbers := map[bool]string{} // by whether it is the subcode
	for _, found := range codeWord.FindAllStringSubmatch(line, 4) {
		isSubcode := found[1]+found[2] != ""
		if numbers[isSubcode] == "" {
			numbers[isSubcode] = found[3]
		}
	}
	if numbers[false] != "" && (word != nil || numbers[true] != "") {
		return parseCodes(numbers[false], "0"+numbers[true])
	}
	if word == nil {
		word = birdError.FindStringIndex(line)
	}
	if word == nil {
		return errorCodes{}, false
	}
	rest := line[word[0]:]
	named, isNamed := codesByName(rest)
	// An interface or a date looks like a pair too, so a bare pair must agree with the names beside it.
	for _, found := range codePair.FindAllStringSubmatch(rest, 4) {
		codes, ok := parseCodes(found[1]+found[3]+found[5], found[2]+found[4]+found[6])
		glossed := found[1] == "" || strings.Contains(rest, found[1]+"/"+found[2]+" (")
		if ok && (glossed || !isNamed || named.code == codes.code) {
			return codes, true
		}
	}
	if isNamed && named.subcode == 0 && numbers[true] != "" {
		return parseCodes(strconv.Itoa(int(named.code)), numbers[true])
	}
	return named, isNamed
}

func parseCodes(codeText, subcodeText string) (errorCodes, bool) {
	code, codeErr := strconv.ParseUint(codeText, 10, 8)
	subcode, subcodeErr := strconv.ParseUint(subcodeText, 10, 8)
	return errorCodes{uint8(code), uint8(subcode)}, codeErr == nil && subcodeErr == nil && code > 0
}

// codesByName takes the name that comes first, and a subcode's before a code's. What follows may be an operator's own words.
func codesByName(line string) (best errorCodes, found bool) {
	words := " " + plainWords(line) + " "
	bestAt, bestLength := 0, 0
	for name, codes := range errorNames() {
		at := strings.Index(words, " "+name+" ")
		if at < 0 {
			continue
		}
		if codes.subcode == 0 {
			at += len(words)
		}
		if !found || at < bestAt || at == bestAt && len(name) > bestLength {
			best, found = codes, true
			bestAt, bestLength = at, len(name)
		}
	}
	return best, found
}

func plainWords(text string) string {
	return strings.TrimSpace(nonWordRuns.ReplaceAllString(strings.ToLower(text), " "))
}

// errorNames has the names of the RFCs, and those of BIRD, OpenBGPD, Cisco and Nokia where they differ.
var errorNames = sync.OnceValue(func() map[string]errorCodes {
	names := map[string]errorCodes{
		"invalid message header": {1, 0}, "header error": {1, 0}, "synchronization error": {1, 1}, "wrong length": {1, 2}, "unknown message type": {1, 3},
		"invalid open message": {2, 0}, "error in open message": {2, 0}, "version mismatch": {2, 1}, "as unacceptable": {2, 2}, "peer in wrong as": {2, 2},
		"bgpid invalid": {2, 3}, "optional parameter error": {2, 4}, "unacceptable holdtime": {2, 6}, "required capability missing": {2, 7},
		"invalid update message": {3, 0}, "error in update message": {3, 0}, "malformed update": {3, 0}, "attribute list error": {3, 1}, "update malformed": {3, 1},
		"unknown well known attribute": {3, 2}, "missing mandatory attribute": {3, 3}, "well known attribute missing": {3, 3},
		"invalid attribute flags": {3, 4}, "invalid attribute length": {3, 5}, "attribute length wrong": {3, 5},
		"origin unacceptable": {3, 6}, "nexthop unacceptable": {3, 8}, "network unacceptable": {3, 10}, "illegal network": {3, 10}, "as path unacceptable": {3, 11},
		"holdtimer expired": {4, 0}, "hold time expired": {4, 0}, "code holdtime": {4, 0}, "finite state machine error": {5, 0}, "error in finite state machine": {5, 0},
		"received max prefix exceeded": {6, 1}, "administratively down": {6, 2}, "admin shut": {6, 2}, "peer unconfigured": {6, 3},
		"admin reset": {6, 4}, "conn reject": {6, 5}, "other config change": {6, 6}, "config change": {6, 6}, "collision": {6, 7}, "conn coll res": {6, 7},
		"code open": {2, 0}, "code update": {3, 0}, "unsupported disjoint capability": {2, 7},
		"resource exhaustion": {6, 8}, "invalid route refresh message": {7, 0},
	}
	const lastCode, lastSubcode = 9, 11
	for code := uint8(1); code <= lastCode; code++ {
		names[plainWords(errorCodes{code, 0}.name())] = errorCodes{code, 0}
		for subcode := uint8(1); subcode <= lastSubcode; subcode++ {
			codes := errorCodes{code, subcode}
			_, name, _ := strings.Cut(codes.name(), ": ")
			if !strings.HasPrefix(name, "subcode") {
				names[plainWords(name)] = codes
			}
		}
	}
	return names
})
