package main

import (
	"cmp"
	"context"
	"errors"
	"syscall"

	"commscope/capture"
	"commscope/internal/base/dictionary"
	"commscope/internal/feed"
	"commscope/internal/feed/merge"
	"commscope/internal/pipeline"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// reading is an opened input with its pipeline.
type reading struct {
	*pipeline.Pipeline
	inputs   *merge.Inputs
	meanings *dictionary.Dictionary
	// skipped has what was wrong in the dictionaries.
	skipped []dictionary.Problem
	filter  *filter.Filter
	out     output
	// saver is set where -w saves messages rather than packets.
	saver *messageSaver
}

// prepare builds the pipeline, and the file that -w names.
func (r *reading) prepare(in *input, selects bool) (err error) {
	if err := in.checkSaving(); err != nil {
		return err
	}
	r.meanings, r.skipped, err = loadMeanings(in.dictionaries)
	if err != nil {
		return err
	}
	r.filter, err = compileFilter(in.filter, r.meanings)
	if err != nil {
		return err
	}
	config := pipeline.Config{Sessions: in.sessions, Ignore: in.ignore, Count: in.count, Keep: in.keep, Followers: in.followers}
	options := merge.Options{Ports: in.ports, Keep: pipeline.SourceShare(in.keep)}
	limitMemory(in.keep)
	config.Kept = func(bytes int) { collector.noteKept(byPipeline, bytes) }
	if selects || in.write != "" {
		config.Filter = r.filter
	}
	if err := in.rules.apply(&config, r.filter, r.meanings); err != nil {
		return err
	}
	switch {
	case in.write == "":
	case r.filter == nil && canCopy(r.inputs, in.write):
		r.out, err = startCopy(r.inputs, in.write, &options)
	default:
		var out *capture.Writer
		out, err = capture.Create(in.write, nil)
		r.out, r.saver = out, newMessageSaver(out)
	}
	if err != nil {
		return err
	}
	config.Source = r.inputs.Source(options)
	config.Disk = in.diskLimit(config.Source)
	r.Pipeline = pipeline.New(config)
	if in.withProof {
		r.saver.addProof(r.Store())
	}
	return nil
}

// diskLimit returns how much disk stored rows may fill. A live input has no end, and so gets little or none.
func (in *input) diskLimit(source feed.Source) int64 {
	switch {
	case in.follow || !source.Status().Live:
		return store.WholeDisk
	case in.withProof:
		return 4 * int64(cmp.Or(in.keep, pipeline.DefaultKeep))
	}
	return 0
}

// run reads to the end, and closes what open opened.
func (r *reading) run(ctx context.Context, in *input, sink pipeline.Sink) (store.Status, error) {
	if r.saver != nil {
		deliver := sink.Deliver
		sink.Deliver = func(b *pipeline.Batch) error {
			if err := r.saver.save(b); err != nil || deliver == nil {
				return err
			}
			return deliver(b)
		}
	}
	leaving.saving.Store(in.savesToDisk())
	status, err := r.Run(ctx, sink)
	if r.out != nil {
		err = r.endSaving(in, &status, err)
	}
	leaving.saving.Store(false)
	return status, cmp.Or(err, r.inputs.Close())
}

// endSaving completes the file of -w after a run that ended with err, and returns the first error.
func (r *reading) endSaving(in *input, status *store.Status, err error) error {
	if r.saver != nil {
		err = cmp.Or(err, r.saver.finish())
	}
	// Ctrl-C at ssh's password prompt is no reason to replace a file.
	nothingCame := !in.listens() && status.Read == 0 && status.Packets == 0
	if err != nil || nothingCame {
		err = cmp.Or(err, r.out.Discard())
	} else {
		err = r.out.Close()
	}
	if errors.Is(err, syscall.EPIPE) && in.write != "-" {
		// Only the reader of standard output may leave without a word.
		return errors.New(err.Error())
	}
	return err
}
