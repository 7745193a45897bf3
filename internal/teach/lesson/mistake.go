package lesson

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A mistake is about the value that some keys lead to.
type mistake struct {
	keys []string
	text string
}

func (m *mistake) Error() string { return m.text }

// wrong makes a mistake. keys has keys and list indexes with spaces between.
func wrong(keys, format string, args ...any) error {
	return &mistake{strings.Fields(keys), fmt.Sprintf(format, args...)}
}

// inEntry places a mistake in an entry of the list "messages" or "steps".
func inEntry(list string, index int, err error) error {
	placed := &mistake{[]string{list, strconv.Itoa(index)}, fmt.Sprintf("%s %d: %v", strings.TrimSuffix(list, "s"), index+1, err)}
	if inner, ok := errors.AsType[*mistake](err); ok {
		placed.keys = append(placed.keys, inner.keys...)
	}
	return placed
}

// locate gives a mistake its file and line.
func (l *Lesson) locate(err error) error {
	m, ok := errors.AsType[*mistake](err)
	if !ok {
		return err
	}
	if l.file == nil {
		return fmt.Errorf("%s: %w", l.path, err)
	}
	return l.file.Mistake(l.file.Line(m.keys...), "%s", m.text)
}
