package explain

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/text"
)

const updateError = 3

// A loggedError is a NOTIFICATION as a log tells of it.
type loggedError struct {
	errorCodes
	data []byte
	// announced is how many bytes the log says that there are, or zero.
	announced int
	// trouble says why the data could not be read.
	trouble error
}

var (
	// dataLeadIn comes before the data: a count, a label, or for BIRD the name of the error.
	dataLeadIn = regexp.MustCompile(`(?i)\b(\d{1,5}) bytes\)?:?|data(?:"?\s*[:=\[]\s*["\[]?|\s)|\b(?:received|error): [a-z][^:]*:`)
	// hexGroups are whole bytes up to the end of the line or of a field. FRR 8 may stop in the middle of one.
	hexGroups = regexp.MustCompile(`^((?:\s*(?:0[xX])?(?:[[:xdigit:]]{2})+\b)+)(?:\s*(?:[\])",.]|$)|\s[[:xdigit:]]$)`)
	// hexEnding is data with nothing to announce it.
	hexEnding = regexp.MustCompile(`[:)]((?:\s+(?:[[:xdigit:]]{2})+){3,}|\s+(?:[[:xdigit:]]{2}){4,})$`)
	// wiresharkCodes are two lines of its tree.
	wiresharkCodes = regexp.MustCompile(`Major error Code: .*\((\d+)\)\s*\n\s*Minor error Code.*\((\d+)\)`)
	hexStart       = regexp.MustCompile(`^\s*(?:0[xX])?[[:xdigit:]]*\d`)
	markerHex      = regexp.MustCompile(`(?i)(?:ff\s*){16}|^(?:\s*ffff){2,}\s*$`)
	timeOfDay      = regexp.MustCompile(`\d\d:\d\d:\d\d`)
	// GoBGP prints the bytes in decimal, or in JSON in base 64.
	decimalData = regexp.MustCompile(`\bData="?\[([\d ]*)\]`)
	base64Data  = regexp.MustCompile(`"Data":\s*"([A-Za-z0-9+/=]*)"`)
)

// findErrors returns the NOTIFICATIONs that a log tells of, and its text without them.
func findErrors(log string) (found []loggedError, rest string) {
	lines := strings.Split(wiresharkCodes.ReplaceAllString(log, "\nNOTIFICATION $1/$2"), "\n")
	for i := range lines {
		codes, ok := findCodes(lines[i])
		if !ok {
			continue
		}
		entry := takeEntry(lines[i:])
		// Cisco IOS goes on with the whole of the message that it rejects.
		lines[i] = ""
		if at := markerHex.FindStringIndex(entry); at != nil {
			entry, lines[i] = entry[:at[0]], "BGP dump: "+entry[at[0]:]
		}
		e := loggedError{errorCodes: codes}
		e.readData(entry)
		if lines[i] != "" && len(e.data) == 0 {
			e.announced = 0 // the message is the data
		}
		found = append(found, e)
	}
	return found, strings.Join(lines, "\n")
}

// takeEntry joins the first line with those that it wraps onto, and blanks them.
func takeEntry(lines []string) string {
	var entry strings.Builder
	entry.WriteString(strings.TrimSpace(lines[0]))
	hasLeadIn := dataLeadIn.MatchString(lines[0])
	for i := 1; i < len(lines); i++ {
		line := strings.TrimLeft(lines[i], "> \t")
		_, isEntry := findCodes(line)
		bringsLeadIn := i == 1 && !hasLeadIn && !isEntry && dataLeadIn.MatchString(line) && !timeOfDay.MatchString(line)
		if !bringsLeadIn && (!hasLeadIn || !onlyHex.MatchString(line) || dumpRow.MatchString(line) && strings.Contains(line, "  ")) {
			break
		}
		hasLeadIn = true
		entry.WriteString(" " + line)
		lines[i] = ""
	}
	return entry.String()
}

func (e *loggedError) readData(entry string) {
	if found := decimalData.FindStringSubmatch(entry); found != nil {
		e.data, e.trouble = parseDecimalBytes(found[1])
		return
	}
	if found := base64Data.FindStringSubmatch(entry); found != nil {
		e.data, e.trouble = base64.StdEncoding.DecodeString(found[1])
		return
	}
	for _, at := range dataLeadIn.FindAllStringSubmatchIndex(entry, 8) {
		if at[2] >= 0 {
			e.announced, _ = strconv.Atoi(entry[at[2]:at[3]]) // it has five digits at most
		}
		after := entry[at[1]:]
		found := hexGroups.FindStringSubmatch(after)
		switch {
		case found != nil:
			e.data, e.trouble = parseValue(found[1])
			return
		case e.announced > 0 && len(leadingBytes(after)) == e.announced:
			e.data = leadingBytes(after) // the count shows where they end
			return
		case hexStart.MatchString(after) && !strings.Contains(after, " bytes"):
			e.trouble = errors.New("it is not whole bytes of hex")
		}
	}
	if found := hexEnding.FindStringSubmatch(entry); found != nil {
		e.data, e.trouble = parseValue(found[1])
	}
}

// leadingBytes returns the hex that stands before any other word.
func leadingBytes(text string) (data []byte) {
	for group := range strings.FieldsSeq(text) {
		more, err := hex.DecodeString(group)
		if err != nil {
			break
		}
		data = append(data, more...)
	}
	return data
}

func parseDecimalBytes(list string) (data []byte, err error) {
	for number := range strings.FieldsSeq(list) {
		b, err := strconv.ParseUint(number, 10, 8)
		if err != nil {
			return nil, fmt.Errorf("%.20s is not a byte", number)
		}
		data = append(data, byte(b))
	}
	return data, nil
}

// lacks returns how many bytes of the data the line is known not to show.
func (e *loggedError) lacks() int {
	if e.announced == 0 && e.holdsAttribute() {
		return missingFromAttributes(e.data)
	}
	return e.announced - len(e.data)
}

// holdsAttribute reports whether the data is the attribute at fault, as RFC 4271 section 6.3 has it.
// Some routers send only the value.
func (e *loggedError) holdsAttribute() bool {
	const missingAttribute, flagsError, invalidNetwork = 3, 4, 10
	if e.code != updateError || e.subcode == missingAttribute || e.subcode == invalidNetwork {
		return false
	}
	if len(e.data) < 3 || len(e.data) > dissect.MaxMessage {
		return false
	}
	evidence := weigh(attributeReading(e.data))
	if e.subcode == flagsError {
		return evidence.known || evidence.exact
	}
	return evidence.flagged && (evidence.exact || evidence.known || evidence.clean)
}

func (e *loggedError) reading() Reading {
	const mostData, cease = dissect.MaxMessage - headerSize - 2, 6
	heading := fmt.Sprintf("NOTIFICATION %d/%d, %s.", e.code, e.subcode, e.name())
	if e.subcode == 0 && (e.code <= updateError || e.code == cease) {
		heading += " The log shows subcode 0, or names none that commscope knows."
	}
	var r Reading
	_, isUpdate := updateFits(e.data)
	switch {
	case e.holdsAttribute():
		r = attributeReading(e.data)
		heading += " Its data is the attribute that was rejected."
	case e.code == updateError && isUpdate && len(e.data) < mostData:
		r = readHeadless(e.data)[0]
		heading += " Its data is the UPDATE that was rejected."
	default:
		data := e.data[:min(len(e.data), mostData)]
		r = messageReading(withHeader(notificationType, slices.Concat([]byte{e.code, e.subcode}, data), 0))
		r.addNote("The message is made from the log's words.")
		if e.code == updateError && len(data) == 2 && e.announced > 2 {
			heading += fmt.Sprintf(" Its data starts like the header of %s.", dissect.AttributeCode(data[1]))
		}
		if e.code == updateError && len(data) > 3 {
			r.addNote("Its data is no whole attribute; if it is the value of one, paste the hex alone with --kind.")
		}
	}
	switch {
	case e.trouble != nil:
		heading += fmt.Sprintf(" Its data is left out, as %v.", e.trouble)
	case e.announced > 0 && e.announced != len(e.data):
		heading += fmt.Sprintf(" The log announces %s but shows %d.", text.Count(e.announced, "byte"), len(e.data))
	}
	r.heading = heading
	r.logged = &e.errorCodes
	return r
}
