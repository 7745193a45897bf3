//go:build !windows

package tempfile

import (
	"errors"
	"os"
)

// folders prefers /var/tmp, because /tmp is often memory.
func folders() []string {
	if folder := os.Getenv("TMPDIR"); folder != "" {
		return []string{folder}
	}
	return []string{"/var/tmp", os.TempDir()}
}

func create(folder string) (*os.File, error) {
	file, err := os.CreateTemp(folder, "commscope")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
