package ui

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"commscope/internal/base/text"
)

// history is the filters that were used, the latest last. Its file has one a
// line and is only ever added to, so that several inspectors can share it.
type history struct {
	path    string // empty keeps it in memory
	filters []string
}

func loadHistory() (h history) {
	const recent, largestFile = 500, 16 << 20
	home, _ := os.UserHomeDir() // without one, the history is not kept
	if state := os.Getenv("XDG_STATE_HOME"); state != "" || home != "" {
		h.path = filepath.Join(cmp.Or(state, filepath.Join(home, ".local", "state")), "commscope", "history")
	}
	file, err := os.Open(h.path)
	if err != nil {
		return h
	}
	text, err := text.Read(file, largestFile)
	if errors.Join(err, file.Close()) != nil {
		return h
	}
	lines := strings.Split(text, "\n")
	for _, filter := range lines[max(len(lines)-recent, 0):] {
		h.remember(filter)
	}
	return h
}

// remember reports whether the filter is not the latest already.
func (h *history) remember(filter string) bool {
	filter = strings.TrimSpace(filter)
	if filter == "" || len(h.filters) > 0 && h.filters[len(h.filters)-1] == filter {
		return false
	}
	h.filters = append(slices.DeleteFunc(h.filters, func(old string) bool { return old == filter }), filter)
	return true
}

// add returns an error only the first time that the file cannot be written.
func (h *history) add(filter string) error {
	if !h.remember(filter) || h.path == "" {
		return nil
	}
	err := appendLine(h.path, strings.TrimSpace(filter))
	if err != nil {
		h.path = ""
	}
	return err
}

func appendLine(path, line string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line + "\n")
	return cmp.Or(err, file.Close())
}
