// Package yamlfile reads the YAML files that users write, however they were
// saved, and words each mistake with its line and its fix.
package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"commscope/internal/base/text"
)

const largestFile = 4 << 20

// Mistake is something wrong in a file.
type Mistake struct {
	Path string
	Line int // from 1; zero for the file as a whole
	Text string
}

func (m *Mistake) Error() string {
	if m.Line == 0 {
		return text.Plain(m.Path + ": " + m.Text)
	}
	return text.Plain(fmt.Sprintf("%s, line %d: %s", m.Path, m.Line, m.Text))
}

// Text is a value that remembers its line, for mistakes that only its reader can see.
// Line is zero if the key is absent or has no value.
type Text struct {
	Value string
	Line  int
}

// UnmarshalYAML takes any single value as it is written.
func (t *Text) UnmarshalYAML(n *yaml.Node) error {
	t.Line = n.Line
	return n.Decode(&t.Value)
}

// File is a file whose syntax is right.
type File struct {
	// Doubt is a warning if the file's encoding had to be guessed, and otherwise empty.
	Doubt string

	path, kind string
	lines      []string
	root       *yaml.Node
}

// Read reads a file. kind says what it should be, as in "a rule file".
func Read(path, kind string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	var saved bytes.Buffer
	words, err := text.Read(io.TeeReader(file, &saved), largestFile)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f, err := Parse(path, kind, words)
	if err != nil {
		return nil, err
	}
	if line := firstGuessedLine(saved.Bytes()); line != 0 {
		f.Doubt = f.Mistake(line, "this is not UTF-8, and is read as Windows-1252; if its letters come out wrong, save the file as UTF-8").Error()
	}
	return f, nil
}

// firstGuessedLine returns the first line that is in some old code page, or zero.
func firstGuessedLine(saved []byte) int {
	if bytes.Contains(saved, []byte{0}) { // UTF-16
		return 0
	}
	return 1 + slices.IndexFunc(bytes.Split(saved, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) })
}

// Parse is Read for text that is decoded already.
func Parse(path, kind, words string) (*File, error) {
	// DOS ended text files with Ctrl-Z.
	words = strings.TrimSuffix(words, "\x1a")
	f := &File{path: path, kind: kind, lines: strings.Split(words, "\n")}
	if strings.ContainsRune(words, 0) {
		return nil, f.Mistake(0, "this is not text, as %s is", kind)
	}
	documents, err := parse(words)
	if err != nil {
		documents, err = f.parseMended(err)
	}
	switch {
	case err != nil:
		return nil, f.syntaxMistake(err)
	case len(documents) == 0:
		return nil, f.Mistake(0, "the file is empty; %s starts with the line \"format: 1\"", kind)
	case len(documents) > 1:
		return nil, f.Mistake(documents[1].Line, "a second document starts here; remove the --- before it, or give it a file of its own")
	}
	f.root = documents[0]
	return f, nil
}

// parse returns the documents that are not empty.
func parse(words string) (documents []*yaml.Node, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(words))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return documents, nil
		}
		if err != nil {
			return nil, err
		}
		if len(document.Content) > 0 && !isEmpty(document.Content[0]) {
			documents = append(documents, document.Content[0])
		}
	}
}

func isEmpty(n *yaml.Node) bool { return n.ShortTag() == "!!null" }

// Mistake returns a *Mistake on a line of the file.
func (f *File) Mistake(line int, format string, args ...any) error {
	return &Mistake{f.path, line, fmt.Sprintf(format, args...)}
}

// Line returns the line of a value, given the keys and list indexes that lead to it, as
// in "steps", "0", "say". If there is no such value, it is that of the last that there is.
func (f *File) Line(path ...string) int {
	n := f.root
	for _, step := range path {
		next := child(n, step)
		if next == nil {
			break
		}
		n = next
	}
	return n.Line
}

// LineIn returns the line that has a byte of a value, which may run over several.
func (f *File) LineIn(t Text, offset int) int {
	// However YAML joined the lines, it kept their words.
	before := len(strings.Fields(t.Value[:min(offset+1, len(t.Value))]))
	for line := t.Line; line <= len(f.lines); line++ {
		words := f.lines[line-1]
		if parts := keyAndValue.FindStringSubmatch(words); parts != nil && line == t.Line {
			words = strings.TrimLeft(parts[2], "|>+-")
		}
		before -= len(strings.Fields(words))
		if before <= 0 {
			return line
		}
	}
	return t.Line
}

func child(n *yaml.Node, step string) *yaml.Node {
	if n.Kind == yaml.SequenceNode {
		index, err := strconv.Atoi(step)
		if err != nil || index < 0 || index >= len(n.Content) {
			return nil
		}
		return n.Content[index]
	}
	for i := 0; i+1 < len(n.Content); i += 2 {
		if n.Content[i].Value == step {
			return n.Content[i+1]
		}
	}
	return nil
}

// Decode fills a struct whose fields have yaml tags. The file's "format" must be from 1 to newest;
// that is checked first, since a later format may have any keys.
func (f *File) Decode(into any, newest int) error {
	if err := f.checkFormat(newest); err != nil {
		return err
	}
	if err := f.check(f.root, reflect.TypeOf(into).Elem(), f.kind); err != nil {
		return err
	}
	if err := f.root.Decode(into); err != nil {
		line, problem := lineAndProblem(err)
		return f.Mistake(line, "%s", problem)
	}
	return nil
}

func (f *File) checkFormat(newest int) error {
	var given *yaml.Node
	if f.root.Kind == yaml.MappingNode {
		given = child(f.root, "format")
	}
	if given == nil {
		return f.Mistake(f.root.Line, "%s starts with the line \"format: %d\"", f.kind, newest)
	}
	format, err := strconv.ParseFloat(given.Value, 64)
	switch {
	case err != nil || !(format >= 1):
		return f.Mistake(given.Line, "%q is not a format; write \"format: %d\"", given.Value, newest)
	case format > float64(newest):
		return f.Mistake(given.Line, "it has format %s, and this commscope reads up to %d: upgrade commscope", given.Value, newest)
	}
	// Editors and converters write 1 as "1" or 1.0 too.
	*given = yaml.Node{Kind: yaml.ScalarNode, Value: strconv.Itoa(int(format)), Line: given.Line, Column: given.Column}
	return nil
}
