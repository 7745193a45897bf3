package session

import (
	"slices"

	"commscope/dissect"
)

// votesToSettle is how many messages in a row must fit only the current guess
// before it stands, and a message that fits another is called malformed.
const votesToSettle = 3

// formatGuess is the wire format of a direction whose OPENs do not tell it.
type formatGuess struct {
	twoOctetAS bool
	widthVotes uint8
	addPath    dissect.FamilySet
	pathVotes  map[dissect.FamilySet]uint8
	// otherWidth and otherPaths say where a feed's messages differ from what it claims.
	otherWidth bool
	otherPaths dissect.FamilySet
}

// widthKnown returns the AS width if the OPENs or the user decide it.
func (t *Table) widthKnown(from, to *Side) (twoOctet bool, evidence Evidence) {
	lacks := func(side *Side) bool { return side.open != nil && !side.open.FourOctetAS }
	switch {
	case lacks(from) || lacks(to):
		return true, Seen
	case from.open != nil && to.open != nil:
		return false, Seen
	case t.config.TwoOctetAS != Auto:
		return t.config.TwoOctetAS == Yes, Given
	}
	return from.format.twoOctetAS, Inferred
}

// addPathOffered returns the families for which the OPENs seen allow ADD-PATH.
func addPathOffered(from, to *Side) dissect.FamilySet {
	offered := dissect.AllFamilies
	if from.open != nil {
		offered &= from.open.AddPathSend
	}
	if to.open != nil {
		offered &= to.open.AddPathReceive
	}
	return offered
}

func (t *Table) addPathKnown(from, to *Side) (dissect.FamilySet, Evidence) {
	switch offered := addPathOffered(from, to); {
	case offered == 0 || from.open != nil && to.open != nil:
		return offered, Seen
	case t.config.AddPath == Yes:
		return offered, Given
	case t.config.AddPath == No:
		return 0, Given
	default:
		return offered & from.format.addPath, Inferred
	}
}

func (t *Table) format(from, to *Side) (dissect.Options, Evidence) {
	twoOctet, widthFrom := t.widthKnown(from, to)
	addPath, addPathFrom := t.addPathKnown(from, to)
	return dissect.Options{TwoOctetAS: twoOctet, AddPath: addPath}, weigh(widthFrom, addPathFrom)
}

// weigh returns how the format is known, of which these are the two halves.
func weigh(width, addPath Evidence) Evidence {
	if width == Inferred || addPath == Inferred {
		return Inferred
	}
	return max(width, addPath)
}

func widthMisfit(misfit dissect.Misfit) int32 { return misfit.ASWidth }
func pathMisfit(misfit dissect.Misfit) int32  { return misfit.AddPath }

// inferFormat tries the other readings of an UPDATE, keeps the one that fits
// best, and reports whether that changed the guess.
func (t *Table) inferFormat(s *Session, side *Side, m *Message) bool {
	guess, peer := &side.format, &s.Sides[1-t.side]
	before := m.Options
	if _, evidence := t.widthKnown(side, peer); evidence == Inferred && guess.widthVotes < votesToSettle {
		other := m.Options
		other.TwoOctetAS = !other.TwoOctetAS
		guess.widthVotes = m.prefer(other, guess.widthVotes, widthMisfit)
		guess.twoOctetAS = m.Options.TwoOctetAS
	}
	if _, evidence := t.addPathKnown(side, peer); evidence == Inferred {
		for family := range (m.Summary.Families & addPathOffered(side, peer)).All() {
			set := family.Set()
			if votes := guess.pathVotes[set]; votes < votesToSettle {
				if guess.pathVotes == nil {
					guess.pathVotes = map[dissect.FamilySet]uint8{}
				}
				other := m.Options
				other.AddPath ^= set
				guess.pathVotes[set] = m.prefer(other, votes, pathMisfit)
			}
		}
		guess.addPath = m.Options.AddPath
	}
	return m.Options != before
}

// prefer switches the message to other if that reads it without a flaw and better
// than now, or mends one list of several. It returns the votes for the reading that it leaves in place.
func (m *Message) prefer(other dissect.Options, votes uint8, score func(dissect.Misfit) int32) uint8 {
	var trial dissect.Summary
	m.Scanner.Scan(&trial, m.Summary.Message, other)
	switch now, then := score(m.Summary.Misfit), score(trial.Misfit); {
	case then < now && then > 0 && contrived(&trial):
	case then < now && (then < dissect.Impossible || then/dissect.Impossible < now/dissect.Impossible):
		*m.Summary, m.Options = trial, other
		m.Rescanned = true
		return 1
	case now < then && now < dissect.Impossible:
		return votes + 1
	}
	return votes
}

// contrived reports whether a reading only moves the damage elsewhere: a short
// AS_PATH into an AS 0, or a bad prefix into the path identifier of a default route.
func contrived(s *dissect.Summary) bool {
	return slices.ContainsFunc(s.Path, func(hop dissect.Hop) bool { return hop.AS == 0 }) ||
		slices.ContainsFunc(s.Routes, func(r dissect.Route) bool { return r.Length == 1 && r.PathID > 1<<24 })
}

// Guess returns the options under which a lone message reads best.
func Guess(message []byte) dissect.Options {
	m := Message{Summary: new(dissect.Summary), Scanner: dissect.NewScanner()}
	m.Scanner.Scan(m.Summary, message, m.Options)
	t, s := NewTable(Config{}), new(Session)
	t.inferFormat(s, &s.Sides[0], &m)
	return m.Options
}
