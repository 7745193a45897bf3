package session

import (
	"commscope/dissect"
	"commscope/internal/feed"
)

// viewState is what a side keeps apart for each view, since a router encodes each in its own way.
type viewState struct {
	context  *Context
	format   formatGuess
	encoding feed.Encoding
}

// switchTo makes a stream the one that the side's Context is for, and reports whether that Context is still right.
func (s *Side) switchTo(stream *feed.Stream) bool {
	from := s.Context.Stream
	if from.View == stream.View {
		return false
	}
	if s.views == nil {
		s.views = new([feed.Views]viewState)
	}
	s.views[from.View] = viewState{s.Context, s.format, s.encoding}
	next := s.views[stream.View]
	s.format, s.encoding = next.format, next.encoding
	if next.context == nil || next.context.Stream != stream {
		return false
	}
	s.Context = next.context
	return true
}

// outdateViews makes the side describe its other views anew when they are next used.
func (s *Side) outdateViews() {
	if s.views == nil {
		return
	}
	for view := range s.views {
		s.views[view].context = nil
	}
}

// feedFormat returns the wire format of a feed's stream: what its record claims,
// or else its OPENs, unless its messages have parsed only the other way.
func (t *Table) feedFormat(view feed.View, from, to *Side) (dissect.Options, Evidence) {
	twoOctet, widthFrom := t.widthKnown(from, to)
	if from.encoding.TwoOctetAS != feed.Unsaid {
		twoOctet, widthFrom = from.encoding.TwoOctetAS == feed.Yes, Seen
	}
	addPath, addPathFrom := t.addPathKnown(from, to)
	switch from.encoding.AddPath {
	case feed.Yes:
		addPath, addPathFrom = dissect.AllFamilies, Seen
	case feed.No:
		addPath, addPathFrom = 0, Seen
	case feed.Unsaid:
		// The OPEN that a router makes up for its Loc-RIB means path identifiers, whichever way it says (RFC 9069 section 5.2).
		if view == feed.LocRIB && from.open != nil {
			addPath = from.open.AddPathSend | from.open.AddPathReceive
		}
	}
	evidence := weigh(widthFrom, addPathFrom)
	if from.format.otherWidth || from.format.otherPaths != 0 {
		evidence = Inferred
	}
	return dissect.Options{TwoOctetAS: twoOctet != from.format.otherWidth, AddPath: addPath ^ from.format.otherPaths}, evidence
}

// doubtFormat tries the other readings of a feed's UPDATE that does not fit, and reports whether one fitted better.
func (s *Side) doubtFormat(m *Message) bool {
	before := m.Options
	if m.Summary.Misfit.ASWidth > 0 {
		other := m.Options
		other.TwoOctetAS = !other.TwoOctetAS
		m.prefer(other, 0, widthMisfit)
	}
	for family := range m.Summary.Families.All() {
		if m.Summary.Misfit.AddPath == 0 {
			break
		}
		other := m.Options
		other.AddPath ^= family.Set()
		m.prefer(other, 0, pathMisfit)
	}
	if m.Options.TwoOctetAS != before.TwoOctetAS {
		s.format.otherWidth = !s.format.otherWidth
	}
	s.format.otherPaths ^= m.Options.AddPath ^ before.AddPath
	return m.Options != before
}
