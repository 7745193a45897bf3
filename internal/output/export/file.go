package export

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"

	"commscope/capture"
	"commscope/internal/base/text"
	"commscope/internal/store"
)

// Refuse returns an error if writing to path would change one of the files in
// use, under any name. "-" is standard output as the path, and standard input among the files.
func Refuse(path string, inUse []string) error {
	name, found := findSame(path, inUse)
	switch {
	case !found:
		return nil
	case path == "-":
		return fmt.Errorf("standard output is %s, which is in use: writing would overwrite the input; redirect it elsewhere", text.Plain(name))
	}
	return fmt.Errorf("%s is in use, and writing it would overwrite the input: choose another name", text.Plain(path))
}

func findSame(path string, files []string) (name string, found bool) {
	target := regularFile(path, os.Stdout)
	for _, name := range files {
		if os.SameFile(target, regularFile(name, os.Stdin)) {
			return name, true
		}
	}
	return "", false
}

// regularFile describes the file of that name, or dash for "-". It returns nil for anything but a regular file.
func regularFile(name string, dash *os.File) fs.FileInfo {
	info, err := os.Stat(name)
	if name == "-" {
		info, err = dash.Stat()
	}
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

// Create starts the file for a selection. It refuses to replace one of the inputs.
func Create(path string, inputs []string) (*capture.Writer, error) {
	if _, found := findSame(path, inputs); found {
		return nil, fmt.Errorf("%s is a capture in use: choose another name", text.Plain(path))
	}
	return capture.Create(path, nil)
}

// Save writes the stored rows with those indexes, which are in order, and returns how many messages they are.
func Save(view *store.View, indexes []int, path string, inputs []string) (saved int, err error) {
	out, err := Create(path, inputs)
	if err != nil {
		return 0, err
	}
	selection := NewSelection(out)
	for _, index := range indexes {
		row := view.Row(index)
		err = selection.Add(&row)
		if err != nil {
			break
		}
	}
	return selection.Messages, cmp.Or(err, out.Close())
}
