package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"commscope/capture"
	"commscope/internal/base/dictionary"
	"commscope/internal/output/export"
	"commscope/internal/pipeline"
	"commscope/internal/store"
)

// An output is the file of -w. Discard is Close for a run that failed: if nothing was written, an older file stays.
type output interface {
	Close() error
	Discard() error
}

// checkSaving refuses a -w that would destroy something, or that cannot do what is asked.
func (in *input) checkSaving() error {
	if in.withProof && (in.write == "" || strings.TrimSpace(in.filter) == "") {
		return errors.New("--with-proof needs -Y and -w, as in: commscope dump -Y leak -w leaks.pcap --with-proof edge.pcap")
	}
	if in.write == "" {
		return nil
	}
	return export.Refuse(in.write, in.filesInUse())
}

// filesInUse returns the files that the command reads, which saving must not replace.
func (in *input) filesInUse() []string {
	files, dictionaries := slices.Concat(in.files, in.rules.files), in.dictionaries
	if len(dictionaries) == 0 {
		dictionaries = []string{dictionary.DefaultFolder()}
	}
	for _, path := range dictionaries {
		files = append(files, path)
		entries, _ := os.ReadDir(path) // a plain file has none
		for _, entry := range entries {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	return files
}

// savesToDisk reports whether -w names a file, and not a pipe whose reader could make it wait for ever.
func (in *input) savesToDisk() bool {
	info, err := os.Stat(in.write)
	if in.write == "-" {
		info, err = os.Stdout.Stat()
	}
	return err == nil && info.Mode().IsRegular()
}

// messageSaver is the -w that saves the selected messages, rather than packets.
type messageSaver struct {
	out       *capture.Writer
	selection *export.Selection

	// These serve --with-proof.
	proven   *export.Proven
	store    *store.Store
	selected []int
	due      time.Time
}

// proofWait is how long the messages of a live input wait for later ones, whose proof may have to go before them.
const proofWait = 2 * time.Second

func newMessageSaver(out *capture.Writer) *messageSaver {
	return &messageSaver{out: out, selection: export.NewSelection(out)}
}

// addProof makes it save proof too, which it finds in a store.
func (s *messageSaver) addProof(rows *store.Store) {
	s.proven, s.store = export.NewProven(s.selection), rows
}

func (s *messageSaver) save(b *pipeline.Batch) error {
	add := s.add
	if s.proven != nil {
		add = s.addWithProof
	}
	if err := add(b); err != nil || !b.Status.Live {
		return err
	}
	return s.out.Flush()
}

func (s *messageSaver) add(b *pipeline.Batch) error {
	for row := range b.Selected() {
		if err := s.selection.Add(row); err != nil {
			return err
		}
	}
	return nil
}

func (s *messageSaver) addWithProof(b *pipeline.Batch) error {
	s.selected = s.selected[:0]
	for i := range b.Rows {
		if b.IsSelected(i) {
			s.selected = append(s.selected, b.FirstIndex+i)
		}
	}
	if err := s.proven.Choose(s.store.View(), s.selected); err != nil {
		return err
	}
	if s.due.IsZero() && len(s.selected) > 0 {
		s.due = time.Now().Add(proofWait)
	}
	if !b.Status.Live || s.due.IsZero() || time.Now().Before(s.due) {
		return nil
	}
	s.due = time.Time{}
	return s.proven.Write()
}

// finish writes what is still waiting.
func (s *messageSaver) finish() error {
	if s.proven == nil {
		return nil
	}
	return s.proven.Write()
}

// lostProof returns how many messages of proof were let go before they could be saved.
func (r *reading) lostProof() int {
	if r.saver == nil || r.saver.proven == nil {
		return 0
	}
	return r.saver.proven.Lost
}
