package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"commscope/capture"
	"commscope/internal/base/dictionary"
	"commscope/internal/feed"
	"commscope/internal/feed/tcp"
	"commscope/internal/query/filter"
)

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
	if in.iface != "" {
		err = dropPrivileges()
	}
	if err == nil {
		err = r.prepare(in, selects)
	}
	if err != nil {
		return nil, errors.Join(err, r.source.Close())
	}
	return r, nil
}

// messages returns the source of the input's messages. packetCopy, if set, gets every packet.
func (r *reading) messages(in *input, packetCopy *capture.Writer) feed.Source {
	return tcp.New(r.source, tcp.Options{Ports: in.ports, Copy: packetCopy})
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
