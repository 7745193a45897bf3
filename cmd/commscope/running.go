package main

import (
	"context"

	"commscope/capture"
	"commscope/internal/base/dictionary"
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

// prepare builds the pipeline, and the file that -w names.
func (r *reading) prepare(in *input, selects bool) (err error) {
	r.meanings, r.skipped, err = loadMeanings(in.dictionaries)
	if err != nil {
		return err
	}
	r.filter, err = compileFilter(in.filter, r.meanings)
	if err != nil {
		return err
	}
	config := pipeline.Config{Sessions: in.sessions, Ignore: in.ignore, Count: in.count, Keep: in.keep, Followers: in.followers}
	var packetCopy *capture.Writer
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
		packetCopy = r.out
	}
	config.Source = r.messages(in, packetCopy)
	r.Pipeline = pipeline.New(config)
	return err
}

// run reads to the end, and closes what open opened.
func (r *reading) run(ctx context.Context, sink pipeline.Sink) (store.Status, error) {
	if r.selection != nil {
		deliver := sink.Deliver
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
