package session

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/feed"
)

// Error codes and subcodes: RFC 4271 section 4.5 and RFC 4486.
const (
	headerError      = 1
	openError        = 2
	holdTimerExpired = 4
	cease            = 6

	badPeerAS             = 2
	unacceptableHoldTime  = 6
	unsupportedCapability = 7

	unrecognizedWellKnown  = 2
	missingWellKnown       = 3
	attributeFlagsError    = 4
	attributeLengthError   = 5
	invalidOrigin          = 6
	invalidNextHop         = 8
	optionalAttributeError = 9
	malformedASPath        = 11

	unspecific             = 0
	prefixLimitReached     = 1
	administrativeShutdown = 2
	peerDeconfigured       = 3
	administrativeReset    = 4
	connectionRejected     = 5
	configurationChange    = 6
	collisionResolution    = 7
)

// mostDiagnoses bounds what a session keeps of a router that sends one NOTIFICATION after another.
const mostDiagnoses = 4

// explainNotification gives a NOTIFICATION its finding, and returns the number
// of the message that caused it, or zero. s is its session, which it has yet to end.
func (t *Table) explainNotification(m *Message, s *Session) (cause int) {
	n := m.Summary.Notification
	own, peer := &s.Sides[t.side], &s.Sides[1-t.side]
	cause, sure := t.causeOf(n, peer)
	severity := t.severityOf(n, s)
	if severity == finding.Clean {
		return cause
	}
	verb := "closed"
	if n.Code == openError {
		verb = "refused"
	}
	if own.Messages[dissect.TypeNotification]+peer.Messages[dissect.TypeNotification] > 0 {
		verb = "also " + verb
	}
	reason, receiver := n.String(), own.Context.Receiver
	const codesAt = 19
	note := finding.Worded{
		Code: finding.Notification, Severity: severity, Offset: codesAt, Length: 2,
		Text:      fmt.Sprintf("%s %s the session with %s: %s", own.Context.Sender, verb, receiver, reason),
		Reference: finding.Notification.Reference(),
		Subject:   reason, Filter: "finding.text contains " + strconv.Quote(": "+reason),
	}
	if cause != 0 {
		over := ", probably over"
		if sure {
			over = ", over"
		}
		note.Text += fmt.Sprintf("%s message %d", over, cause)
		note.Related = []int{cause}
	}
	if detail := detailOf(n, own, peer); detail != "" {
		note.Text += "; " + detail
	}
	if n.AboutUpdate() {
		note.Text += weighReset(n, peer, cause)
	}
	if m.Evidence != "" {
		note.Text += "; " + m.Evidence
	}
	s.diagnose(note)
	// One shutdown closes every session, but each fault has its own cause.
	if severity == finding.Warning {
		to := receiver.Addr.Addr().String()
		note.Subject += ", to " + to
		note.Filter += " && dst == " + to
	}
	m.Notes = append(m.Notes, note)
	return cause
}

// Stalled keeps with a session what its source says of why it stopped: in a few words, and in a sentence.
func (t *Table) Stalled(stream *feed.Stream, subject, text string) {
	if s := t.sessions[stream.Connection]; s != nil {
		s.diagnose(finding.Worded{Code: finding.Stalled, Severity: finding.Stalled.Severity(), Text: text, Subject: subject})
	}
}

func (s *Session) diagnose(why finding.Worded) {
	if len(s.Diagnosis) < mostDiagnoses {
		s.Diagnosis = append(s.Diagnosis, why)
	}
}

func (t *Table) severityOf(n *dissect.Notification, s *Session) finding.Severity {
	if n.Code != cease {
		return finding.Warning
	}
	switch n.Subcode {
	case collisionResolution:
		return finding.Clean
	case unspecific, connectionRejected:
		// Some routers end the loser of a collision with these (RFC 4271 section 6.8).
		if t.isSecondConnection(s) {
			return finding.Clean
		}
		if n.Subcode == unspecific {
			return finding.Note
		}
	case administrativeShutdown, peerDeconfigured, administrativeReset, configurationChange:
		return finding.Note
	}
	return finding.Warning
}

// isSecondConnection reports whether s is still opening while another session of its two addresses is up.
func (t *Table) isSecondConnection(s *Session) bool {
	if s.stage != opening {
		return false
	}
	// A connection that is turned away may have no OPEN, and so no identifiers to look up.
	addresses := peeringOf(s.Sides[0].Context).addresses
	const nearby = 256
	for connection := s.Connection - nearby; connection <= s.Connection+nearby; connection++ {
		other := t.sessions[connection]
		if other != nil && other != s && other.Ending == "" && peeringOf(other.Sides[0].Context).addresses == addresses {
			return true
		}
	}
	return false
}

// detailOf returns what the OPENs or the NOTIFICATION's data add to its reason, or "".
func detailOf(n *dissect.Notification, own, peer *Side) string {
	is := func(code, subcode uint8) bool { return n.Code == code && n.Subcode == subcode }
	switch {
	case is(cease, prefixLimitReached) && len(n.Data) == 7: // AFI, SAFI and the limit
		return fmt.Sprintf("its limit is %d", binary.BigEndian.Uint32(n.Data[3:]))
	case is(openError, unsupportedCapability) && len(n.Data) >= 2:
		return "it names " + capabilitiesIn(n.Data)
	case peer.open == nil:
	case is(openError, badPeerAS):
		return fmt.Sprintf("it expects another AS than the %d of that OPEN", peer.open.AS)
	case is(openError, unacceptableHoldTime):
		return fmt.Sprintf("that OPEN offers %d s", peer.open.HoldTime)
	case n.Code == holdTimerExpired && own.open != nil:
		return fmt.Sprintf("the hold time was %d s", min(own.open.HoldTime, peer.open.HoldTime))
	}
	return ""
}

// capabilitiesIn names the capabilities that a NOTIFICATION quotes (RFC 5492 section 5), by reading them as an OPEN's.
func capabilitiesIn(data []byte) string {
	const parameterHeader, mostBytes = 2, 250
	data = data[:min(len(data), mostBytes)]
	fixed := []byte{0, 0, byte(dissect.TypeOpen), 4, 0, 1, 0, 0, 0, 0, 0, 1, byte(parameterHeader + len(data)), 2, byte(len(data))}
	open := slices.Concat(bytes.Repeat([]byte{0xff}, 16), fixed, data)
	binary.BigEndian.PutUint16(open[16:], uint16(len(open)))
	var names []string
	for n := range dissect.Dissect(open, dissect.Options{}).Capabilities() {
		names = append(names, strings.TrimSpace(n.Label()+" "+n.Text()))
	}
	return strings.Join(names, ", ")
}

// weighReset says, as the end of a sentence, whether RFC 7606 asked for the reset of a rejected UPDATE.
func weighReset(n *dissect.Notification, peer *Side, cause int) string {
	if i := slices.IndexFunc(peer.faulty, func(past pastUpdate) bool { return past.n == cause }); i >= 0 {
		if action := peer.faulty[i].action; action != finding.SessionReset {
			return fmt.Sprintf("; RFC 7606 asks only for %s there, not for a reset", action)
		}
		return "; RFC 7606 too asks for a reset there"
	}
	text := "; the capture does not show which UPDATE it rejects"
	switch {
	case cause != 0 && n.Subcode == unrecognizedWellKnown:
		return ""
	case cause != 0:
		text = ", in which commscope finds nothing malformed"
	}
	if isSurvivable(n) {
		text += "; for such a fault RFC 7606 asks at most for treat-as-withdraw, not for a reset"
	}
	return text
}

// isSurvivable reports whether RFC 7606 keeps the session after the fault that an UPDATE Message Error names.
func isSurvivable(n *dissect.Notification) bool {
	switch n.Subcode {
	case missingWellKnown, invalidOrigin, invalidNextHop, malformedASPath:
		return true
	case attributeFlagsError, attributeLengthError, optionalAttributeError:
		// Section 7 covers 1 to 10, 16, 24, 25 and 128, and RFC 6793 and RFC 8092 say as much of 17, 18 and 32.
		covered := []byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 16, 17, 18, 24, 25, 32, 128}
		return len(n.Data) >= 3 && slices.Contains(covered, n.Data[1])
	}
	return false
}
