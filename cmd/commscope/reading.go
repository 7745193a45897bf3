package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"commscope/capture"
	"commscope/internal/base/dictionary"
	"commscope/internal/feed/tcp"
	"commscope/internal/output/export"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// reading is an opened input with its pipeline.
type reading struct {
	*pipeline.Pipeline
	source   capture.Source
	meanings *dictionary.Dictionary
	// skipped has what was wrong in the dictionaries.
	skipped []dictionary.Problem
	filter  *filter.Filter
	out     *capture.Writer
	// selection is set where -w saves messages rather than packets.
	selection *export.Selection
}

func (in *input) check() error {
	switch {
	case len(in.files) == 0 && in.iface == "":
		return errors.New("nothing to read: name a capture file, - for standard input, or an interface with -i")
	case len(in.files) > 0 && in.iface != "":
		return fmt.Errorf("both -i %s and the file %s were given: use one or the other", in.iface, in.files[0])
	case in.bpf != "" && in.iface == "":
		return errors.New("-f filters a live capture and needs -i; for files, use -Y")
	case in.write == "-" && isTerminal(os.Stdout):
		return errors.New("-w - would write a capture to the terminal: redirect it, or name a file")
	case slices.Contains(in.files, "-") && isTerminal(os.Stdin):
		return errors.New("standard input is the terminal: pipe a capture in, as in tcpdump -U -w - | commscope -")
	}
	_, err := compileFilter(in.filter, nil)
	return err
}

func compileFilter(text string, meanings *dictionary.Dictionary) (*filter.Filter, error) {
	f, err := filter.Compile(text, meanings)
	if wrong, ok := errors.AsType[*filter.Error](err); ok {
		return nil, fmt.Errorf("-Y, column %d: %w", wrong.Offset+1, err)
	}
	return f, err
}

// open opens the input. selects is false where the filter is only the inspector's first.
func (in *input) open(files []string, selects bool) (_ *reading, err error) {
	in.files = append(in.files, files...)
	if err := in.check(); err != nil {
		return nil, err
	}
	r := new(reading)
	if in.iface == "" {
		r.source, err = capture.OpenFiles(in.files, in.follow)
	} else {
		r.source, err = capture.OpenLive(in.iface, in.bpf, in.ports)
	}
	if err != nil {
		return nil, err
	}
	if err := r.prepare(in, selects); err != nil {
		return nil, errors.Join(err, r.source.Close())
	}
	return r, nil
}

func (r *reading) prepare(in *input, selects bool) (err error) {
	if in.iface != "" {
		if err := dropPrivileges(); err != nil {
			return err
		}
	}
	if r.meanings, r.skipped, err = loadMeanings(in.dictionaries); err != nil {
		return err
	}
	if r.filter, err = compileFilter(in.filter, r.meanings); err != nil {
		return err
	}
	config := pipeline.Config{Sessions: in.sessions, Ignore: in.ignore, Count: in.count, Keep: in.keep}
	packets := tcp.Options{Ports: in.ports}
	limitMemory(in.keep)
	if selects || in.write != "" {
		config.Filter = r.filter
	}
	switch {
	case in.write != "" && r.filter != nil:
		r.out, err = export.Create(in.write, in.files)
		r.selection = export.NewSelection(r.out)
	case in.write != "":
		r.out, err = capture.Create(in.write, r.source)
		packets.Copy = r.out
	}
	config.Source = tcp.New(r.source, packets)
	r.Pipeline = pipeline.New(config)
	return err
}

// loadMeanings reads the given dictionaries, or else the default folder if there is one.
func loadMeanings(paths []string) (*dictionary.Dictionary, []dictionary.Problem, error) {
	if len(paths) == 0 {
		if _, err := os.Stat(dictionary.DefaultFolder()); errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
			return nil, nil, nil
		}
		paths = []string{dictionary.DefaultFolder()}
	}
	meanings, problems, err := dictionary.Load(paths...)
	for _, problem := range problems {
		warn(problem.String())
	}
	return meanings, problems, err
}

// run reads to the end, and closes what open opened.
func (r *reading) run(ctx context.Context, sink pipeline.Sink) (store.Status, error) {
	if deliver := sink.Deliver; r.selection != nil {
		sink.Deliver = func(b *pipeline.Batch) error {
			if err := r.save(b); err != nil || deliver == nil {
				return err
			}
			return deliver(b)
		}
	}
	status, err := r.Run(ctx, sink)
	if r.out != nil {
		if closeErr := r.out.Close(); err == nil {
			err = closeErr
		}
	}
	if closeErr := r.source.Close(); err == nil {
		err = closeErr
	}
	return status, err
}

func (r *reading) save(b *pipeline.Batch) error {
	for row := range b.Selected() {
		if err := r.selection.Add(row); err != nil {
			return err
		}
	}
	if b.Status.Live {
		return r.out.Flush()
	}
	return nil
}
