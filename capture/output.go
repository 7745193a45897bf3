package capture

import (
	"errors"
	"io/fs"
	"os"
)

// An output is the file under a Writer. It is written in place, so that its
// links, owner and mode stay, and a reader can follow it.
type output struct {
	*os.File
	standard bool // it stays open for the rest of the program
	created  bool
	old      bool // it still has its earlier content
}

func openOutput(path string) (*output, error) {
	if path == "-" {
		return &output{File: os.Stdout, standard: true}, nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if !errors.Is(err, fs.ErrExist) {
		return &output{File: file, created: true}, err
	}
	file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &output{File: file, old: info.Mode().IsRegular() && info.Size() > 0}, nil
}

// replace gives up the earlier content.
func (o *output) replace() error {
	if !o.old {
		return nil
	}
	o.old = false
	return o.Truncate(0)
}

func (o *output) close() error {
	if o.standard {
		return nil
	}
	return o.Close()
}

func (o *output) discard() error {
	err := o.close()
	if o.created {
		_ = os.Remove(o.Name()) // at worst an empty capture stays
	}
	return err
}
