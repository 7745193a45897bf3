package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"commscope/capture"
	"commscope/internal/base/dictionary"
	"commscope/internal/feed/merge"
	"commscope/internal/query/filter"
)

// listens reports whether the input is an interface or a station, which have no files and no end.
func (in *input) listens() bool { return in.iface != "" || in.station.given }

// named reports whether the flags say what to read.
func (in *input) named() bool { return len(in.files) > 0 || in.listens() || in.station.from != nil }

func (in *input) check() error {
	if err := in.station.check(); err != nil {
		return err
	}
	switch {
	case !in.named():
		return errors.New("nothing to read: name a capture file or a feed, - for standard input, an interface with -i, or a port with --bmp")
	case in.station.given && (len(in.files) > 0 || in.iface != ""):
		return errors.New("--bmp cannot be used with files or -i: save each with -w, and open the files together")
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
	r.inputs, err = in.openInputs()
	if err != nil {
		return nil, err
	}
	if in.listens() {
		err = dropPrivileges()
	}
	if err == nil {
		err = r.prepare(in, selects)
	}
	if err != nil {
		return nil, errors.Join(err, r.inputs.Close())
	}
	return r, nil
}

func (in *input) openInputs() (*merge.Inputs, error) {
	switch {
	case in.station.given:
		packets, err := in.station.listen()
		return &merge.Inputs{Packets: packets}, err
	case in.iface != "":
		packets, err := capture.OpenLive(in.iface, in.bpf, in.ports)
		return &merge.Inputs{Packets: packets}, err
	}
	return merge.Open(in.files, in.follow)
}

// loadMeanings reads the given dictionaries, or else the default folder if there is one.
func loadMeanings(paths []string) (*dictionary.Dictionary, []dictionary.Problem, error) {
	if len(paths) == 0 {
		_, err := os.Stat(dictionary.DefaultFolder())
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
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
