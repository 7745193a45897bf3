package ui

import (
	"context"
	"slices"

	"commscope/internal/query/filter"
)

// list is which rows are listed, and which is selected. Its cursor counts listed rows.
type list struct {
	scroll
	following bool
	// start is the view's Start as of the last catchUp.
	start int

	filter *filter.Filter
	// matches has the indexes of the rows before searched that the filter selects.
	matches  rowSet
	searched int
	// guest is a row that is listed although the filter does not select it, plus one.
	guest int
	// sought is the row to select once the search has come that far, plus one.
	sought int
	cancel context.CancelFunc // of the search under way
}

const (
	// fewRows are searched between two keys; more go to the background.
	fewRows = 2000
	// searchStep is how many rows are searched before their matches are shown.
	searchStep = 1 << 17
)

func (l *list) count(m *inspector) int {
	if l.filter == nil {
		return m.view.End - m.view.Start
	}
	return l.matches.count()
}

// index returns the row at a position of the list.
func (l *list) index(m *inspector, position int) int {
	if l.filter == nil {
		return m.view.Start + position
	}
	return l.matches.at(position)
}

// position returns where a row is in the list, or would be.
func (l *list) position(m *inspector, index int) (position int, listed bool) {
	if l.filter == nil {
		return index - m.view.Start, index >= m.view.Start && index < m.view.End
	}
	return l.matches.position(index)
}

func (l *list) selected(m *inspector) (index int, some bool) {
	if l.cursor >= l.count(m) {
		return 0, false
	}
	return l.index(m, l.cursor), true
}

func (l *list) move(m *inspector, lines int) {
	l.cursor = max(min(l.cursor+lines, l.count(m)-1), 0)
	l.following, l.sought = lines == farthest && isLive(m), 0
}

// goTo selects a row, and lists it for now if the filter hides it.
func (l *list) goTo(m *inspector, index int) {
	if l.guest != 0 && l.guest != index+1 {
		l.matches.set(l.guest-1, false)
		l.guest = 0
	}
	position, listed := l.position(m, index)
	if !listed && l.filter != nil {
		l.matches.set(index, true)
		l.guest = index + 1
	}
	l.cursor = position
	l.following, l.sought = false, 0
	l.centre(m.messages.layout(m).panes[listPane].height - 1)
}

func (l *list) setFilter(m *inspector, f *filter.Filter) {
	index, some := l.selected(m)
	if l.cancel != nil {
		l.cancel()
	}
	*l = list{following: l.following, start: m.view.Start, filter: f, searched: m.view.Start}
	switch {
	case !some || l.following:
	case f == nil:
		l.goTo(m, index)
	default:
		l.sought = index + 1
	}
}

func (l *list) searching(m *inspector) bool { return l.filter != nil && l.searched < m.view.End }

func (l *list) catchUp(m *inspector) {
	if gone := m.view.Start - l.start; gone > 0 {
		if l.filter != nil {
			gone = l.matches.dropBefore(m.view.Start)
			l.searched = max(l.searched, m.view.Start)
		}
		if l.guest <= m.view.Start {
			l.guest = 0
		}
		l.start = m.view.Start
		l.cursor = max(l.cursor-gone, 0)
		l.top = max(l.top-gone, 0)
	}
	if l.searching(m) && l.cancel == nil {
		l.search(m)
	}
	if l.following {
		l.cursor = max(l.count(m)-1, 0)
	}
}

func (l *list) search(m *inspector) {
	view, f := m.view, l.filter
	from := l.searched
	to := min(from+searchStep, view.End)
	ctx, cancel := context.WithCancel(m.ctx)
	l.cancel = cancel
	read := from
	if f.Follows() {
		read = view.Start
	}
	m.work(read, to, func() result {
		found := f.Search(ctx, &view, from, to)
		return func(m *inspector) {
			if ctx.Err() == nil {
				cancel()
				l.cancel = nil
				l.found(m, found, to)
			}
		}
	})
}

func (l *list) found(m *inspector, indexes []int, searched int) {
	// A guest ahead of the search steps aside, since rows are cheap to add only at the end.
	guest := l.guest - 1
	if guest >= l.searched {
		l.matches.set(guest, false)
	}
	first, _ := slices.BinarySearch(indexes, m.view.Start)
	for _, index := range indexes[first:] {
		l.matches.set(index, true)
	}
	if _, matched := slices.BinarySearch(indexes, guest); matched {
		l.guest = 0
	} else if guest >= l.searched {
		l.matches.set(guest, true)
	}
	l.searched = max(searched, m.view.Start)
	if l.sought != 0 && l.sought <= searched {
		if _, listed := l.position(m, l.sought-1); listed {
			l.goTo(m, l.sought-1)
		}
		l.sought = 0
	}
}
