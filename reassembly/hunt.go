package reassembly

import (
	"bytes"
	"slices"
)

// patience is how long a search can wait for bytes that would settle a doubt.
type patience uint8

const (
	patient patience = iota
	overdue          // more may come, but has been awaited long enough
	final            // nothing more will come
)

type verdict uint8

const (
	notMessage verdict = iota
	isMessage
	undecided
)

// hunt passes over bytes up to the next true message and reports whether it
// found one.
func (f *framer) hunt(mood patience) bool {
	offset, found := f.search(0, mood)
	f.skip(offset)
	if found {
		f.reportGap()
		f.state, f.gap = synced, Gap{}
		f.reported, f.adrift = false, false
	}
	return found
}

func (f *framer) skip(size int) {
	if f.state != faulted { // then the capture lost nothing
		f.gap.Skipped += size
	}
	f.adrift = f.adrift || size > 0
	f.drop(size)
}

func (f *framer) reportGap() {
	if f.gap.Missing > 0 || f.gap.Skipped > 0 {
		f.out.handler().Gap(f.out.stream(), f.gap)
		f.gap.Missing, f.gap.Skipped = 0, 0
		f.reported = true
	}
}

// inDoubt reports whether a hunt has something that time would release.
func (f *framer) inDoubt() bool {
	switch f.state {
	case hunting:
		return len(f.held()) >= headerSize || f.gap.Missing > 0 || f.gap.Skipped > 0 && !f.reported
	case faulted, foreign:
		return len(f.held()) >= headerSize
	}
	return false
}

// settle ends a hunt's doubts as far as the bytes at hand allow.
func (f *framer) settle() {
	f.advance(overdue)
	if f.state == hunting && (f.gap.Missing > 0 || !f.reported) {
		f.reportGap()
	}
}

// search returns the offset of the first true message in the held bytes. If
// there is none, it returns that of the first byte that may yet start one.
func (f *framer) search(from int, mood patience) (offset int, found bool) {
	held := f.held()
	keep := len(held)
	for at := from; at < len(held); at++ {
		step := bytes.IndexByte(held[at:], 0xff)
		if step < 0 {
			break
		}
		at += step
		switch f.judge(at, mood) {
		case isMessage:
			return at, true
		case undecided:
			if mood == patient {
				return at, false
			}
			keep = min(keep, at)
		}
	}
	if mood == final {
		return len(held), false
	}
	return keep, false
}

// judge decides whether a message starts at an offset of the held bytes.
func (f *framer) judge(offset int, mood patience) verdict {
	b := f.held()[offset:]
	if !startsWithMarker(b) {
		return notMessage
	}
	if len(b) < headerSize {
		return undecided
	}
	size, first := messageSize(b), offset == 0 && !f.adrift
	// In a stream that lost nothing, a marker is as likely true as at the start.
	expected := first || f.state == faulted
	plausible := knownType(b) || expected && size <= maxFault
	if size == 0 || !plausible || startsLater(b) {
		return notMessage
	}
	if size > len(b) {
		return undecided
	}
	sign, follower := weigh(b[:size]), b[size:]
	switch {
	case sign == strong && expected:
		return isMessage
	case !startsWithMarker(follower), sign == unsound && !expected && !f.startsSegment(offset):
		return notMessage
	case sign == unsound && len(follower) > 0 && bytes.Contains(b[headerSize:size], marker):
		return notMessage // more likely a decoy that runs over true messages
	case sign == strong, len(follower) >= markerSize, expected, mood != patient:
		return isMessage
	}
	return undecided
}

// startsLater reports whether the header is an illusion made of a real one and
// the 0xff bytes before it. Waiting for its 65,000 bytes would stall the hunt.
func startsLater(b []byte) bool {
	for shift := 1; shift <= 2 && len(b) >= shift+headerSize; shift++ {
		if messageSize(b[shift:]) > 0 && knownType(b[shift:]) {
			return true
		}
	}
	return false
}

func (f *framer) startsSegment(offset int) bool {
	_, found := slices.BinarySearch(f.ends, f.head+offset)
	return found || f.head+offset == 0
}
