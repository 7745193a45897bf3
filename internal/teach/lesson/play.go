package lesson

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"commscope/dissect"
	"commscope/internal/feed/tcp"
	"commscope/internal/judge/session"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
	"commscope/internal/teach/scratch"
)

// Play is a lesson whose capture has been read and whose steps are known to work.
type Play struct {
	Title  string
	Store  *store.Store
	Rules  scratch.Rules
	Stages []Stage
	// Inputs has the files that the lesson is made of.
	Inputs []string
}

// Stage is a step with its references looked up.
type Stage struct {
	Step
	// Row is the index of the step's message.
	Row int
	// Answer has the solution as bytes to type at offsets.
	Answer []Typing

	check    *filter.Filter
	original []byte
}

// Typing is bytes to type from an offset on.
type Typing struct {
	Offset int
	Bytes  []byte
}

// IsTask reports whether the stage waits for the learner to change the message.
func (s *Stage) IsTask() bool { return s.check != nil }

// Solved reports whether the edited row does what the task asks.
func (s *Stage) Solved(row store.Row, start int64) bool {
	return s.check.MatchesRow(&row, start) && !s.Strays(row)
}

// Strays reports whether the edited row differs from the original where a strict task allows no change.
func (s *Stage) Strays(row store.Row) bool {
	if !s.Strict {
		return false
	}
	rest := bytes.Clone(row.Data)
	for _, typing := range s.Answer {
		copy(rest[typing.Offset:], s.original[typing.Offset:][:len(typing.Bytes)])
	}
	return !bytes.Equal(rest, s.original)
}

// Prepare reads the lesson's capture and tries every step, so that a mistake in
// the file shows before the class does.
func (l *Lesson) Prepare(ctx context.Context) (*Play, error) {
	source, numbers, err := l.source()
	if err != nil {
		return nil, err
	}
	p := pipeline.New(pipeline.Config{Source: tcp.New(source, tcp.Options{}), Sessions: session.Config{Confed: l.Confed, AdminDomain: l.AdminDomain}})
	play := &Play{Title: l.Title, Store: p.Store(), Rules: scratch.Rules{AdminDomain: l.AdminDomain}, Inputs: []string{l.path}}
	if l.Capture != "" {
		play.Inputs = append(play.Inputs, l.capturePath())
	}
	_, err = p.Run(ctx, pipeline.Sink{})
	if err := cmp.Or(err, source.Close()); err != nil {
		return nil, err
	}
	view, message := play.Store.View(), "1"
	for i, step := range l.Steps {
		message = cmp.Or(step.Message, message)
		n, named := numbers[message]
		if !named {
			n, _ = strconv.Atoi(message) // zero is no message either
		}
		row, found := view.Find(n)
		if !found {
			return nil, l.locate(inEntry("steps", i, wrong("message", "there is no message %q; give the name of one, or a number from 1 to %d", message, view.Status.Messages)))
		}
		stage := Stage{Step: step, Row: row}
		if err := stage.rehearse(&view, play.Rules); err != nil {
			return nil, l.locate(inEntry("steps", i, err))
		}
		play.Stages = append(play.Stages, stage)
	}
	return play, nil
}

func (s *Stage) rehearse(view *store.View, rules scratch.Rules) (err error) {
	row := view.Row(s.Row)
	if s.Select != "" && Locate(row.Tree(), s.Select) == nil {
		return noField("select", row.N, s.Select)
	}
	if s.check, err = filter.Compile(s.Check, nil); err != nil {
		return wrong("check", "check: %v", err)
	}
	s.original = row.Data
	switch {
	case !s.IsTask():
		return nil
	case s.Strict && len(s.Solution) == 0:
		return wrong("strict", `strict needs a solution; add "solution:", or remove this line`)
	case s.Solved(row, view.Status.Start):
		return wrong("check", "the check passes before anything is changed; make it ask for what the learner should change")
	}
	edited := scratch.New(view, row, rules)
	for n, edit := range s.Solution {
		row = edited.Row()
		field := Locate(row.Tree(), edit.Field)
		keys := fmt.Sprint("solution ", n)
		data, err := parseHex(keys+" hex", edit.Hex)
		switch {
		case field == nil:
			return noField(keys+" field", row.N, edit.Field)
		case err != nil:
			return err
		case field.Offset+len(data) > len(row.Data):
			return wrong(keys+" hex", "the solution runs past the end of the message; give at most %d bytes", len(row.Data)-field.Offset)
		}
		for i, b := range data {
			edited.Set(field.Offset+i, b, false)
		}
		s.Answer = append(s.Answer, Typing{field.Offset, data})
	}
	if len(s.Answer) > 0 && !s.Solved(edited.Row(), view.Status.Start) {
		return wrong("solution", "the solution does not pass the check; correct its hex, or the check")
	}
	return nil
}

func noField(keys string, message int, field string) error {
	return wrong(keys, "message %d has no field %q; name one that the inspector shows for it", message, field)
}

// Locate finds a field by its name, which a number may follow to pick a later occurrence.
func Locate(tree *dissect.Tree, field string) *dissect.Node {
	name, number, _ := strings.Cut(strings.TrimSpace(field), " ")
	occurrence, err := strconv.Atoi(cmp.Or(strings.TrimSpace(number), "1"))
	if err != nil {
		return nil
	}
	for n := range tree.All() {
		if slices.ContainsFunc(n.Field.Names(), func(own string) bool { return strings.EqualFold(own, name) }) {
			occurrence--
			if occurrence == 0 {
				return n
			}
		}
	}
	return nil
}
