package ui

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"commscope/internal/base/text"
	"commscope/internal/output/export"
	"commscope/internal/query/filter"
)

// askSave saves the listed messages; withProof adds those in which their leaked routes arrived.
func (m *inspector) askSave(withProof bool) {
	l := &m.messages.list
	if l.count(m) == 0 {
		m.tell(warningColor, "There are no messages to save")
		return
	}
	label := "Save the listed messages as: "
	if withProof {
		label = "Save them, with proof, as: "
	}
	m.ask(&prompt{label: label, accept: func(m *inspector, path string) {
		path = strings.TrimSpace(path)
		if path == "" || path == "-" {
			return
		}
		if rest, inHome := strings.CutPrefix(path, "~/"); inHome {
			home, _ := os.UserHomeDir() // without one, the name is taken as relative
			path = filepath.Join(home, rest)
		}
		if _, err := os.Stat(path); err == nil {
			m.confirm(filepath.Base(path)+" exists. Replace it? (y/n) ", func(m *inspector) { m.save(path, withProof) })
		} else {
			m.save(path, withProof)
		}
	}}, m.unusedName())
}

func (m *inspector) confirm(question string, yes func(*inspector)) {
	m.ask(&prompt{label: question, intercept: func(m *inspector, key tea.KeyMsg) bool {
		m.prompt = nil
		if strings.EqualFold(key.String(), "y") {
			yes(m)
		}
		return true
	}}, "")
}

func (m *inspector) unusedName() string {
	base, _, _ := strings.Cut(strings.Fields(m.config.Title + " capture")[0], ".")
	if slices.Contains(m.config.Inputs, "-") {
		base = "capture"
	}
	if m.messages.list.filter != nil {
		base += "-filtered"
	} else {
		base += "-messages"
	}
	name := base + ".pcap"
	for i := 2; ; i++ {
		if _, err := os.Stat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d.pcap", base, i)
	}
}

func (m *inspector) save(path string, withProof bool) {
	view, expression := m.view, m.messages.list.filter.String()
	inputs, meanings := m.config.Inputs, m.config.Meanings
	m.tell(normal, "Saving…")
	m.saving++
	m.work(view.Start, view.End, func() result {
		// A filter that follows routes has a place in the capture, which the list's search must keep.
		f, _ := filter.Compile(expression, meanings) // it has compiled before
		indexes := f.Search(context.Background(), &view, view.Start, view.End)
		proof, lost := export.Proof(&view, indexes)
		if withProof {
			indexes, proof = append(indexes, proof...), nil
			slices.Sort(indexes)
		}
		saved, err := export.Save(&view, indexes, path, inputs)
		news := fmt.Sprintf("Saved %s, with their sessions' OPENs, to %s", text.Count(saved, "message"), path)
		if len(proof) > 0 {
			news += fmt.Sprintf(". The proof of their findings is in %s; W saves that too", text.Count(len(proof), "other message"))
		}
		if lost > 0 {
			news += fmt.Sprintf(". %s of proof had been let go", text.Count(lost, "message"))
		}
		return func(m *inspector) {
			m.saving--
			if err != nil {
				m.leaving = false
				m.tell(errorColor, err.Error())
				return
			}
			m.tell(good, news)
			if m.leaving {
				m.quit()
			}
		}
	})
}
