// Package lesson reads guided walks through real bytes, and checks their tasks.
package lesson

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"commscope/internal/base/text"
	"commscope/internal/base/yamlfile"
)

// format is the version of the file format that this program writes and the newest that it reads.
const format = 1

// kind is what messages call a lesson file.
const kind = "a lesson"

// Lesson is a lesson file.
type Lesson struct {
	Format  int    `yaml:"format"`
	Title   string `yaml:"title"`
	Summary string `yaml:"summary"`

	// A lesson has either a Capture, or Routers and the Messages between them.
	Capture     string            `yaml:"capture"`
	Routers     map[string]Router `yaml:"routers"`
	Messages    []Message         `yaml:"messages"`
	Confed      []uint32          `yaml:"confed"`
	AdminDomain []uint32          `yaml:"admin-domain"`

	Steps []Step `yaml:"steps"`

	// Name is what "commscope learn" takes.
	Name string `yaml:"-"`
	// Doubt is a warning about a file that opens, though perhaps not as it was meant.
	Doubt string `yaml:"-"`
	path  string
	file  *yamlfile.File
}

// Router is a speaker of a lesson.
type Router struct {
	Address string `yaml:"address"`
	AS      uint32 `yaml:"as"`
	// ID defaults to the address. Two entries with one ID and AS are one router.
	ID string `yaml:"id"`
}

// Message is an UPDATE by its parts, or any message in hex.
type Message struct {
	Name        string   `yaml:"name"`
	From        string   `yaml:"from"`
	To          string   `yaml:"to"`
	Announce    []string `yaml:"announce"`
	Withdraw    []string `yaml:"withdraw"`
	Path        []uint32 `yaml:"path"`
	ConfedPath  []uint32 `yaml:"confed-path"`
	Communities []string `yaml:"communities"`
	Attributes  []string `yaml:"attributes"`
	Hex         string   `yaml:"hex"`
}

// Step is a paragraph beside a field. With Check it is a task.
type Step struct {
	Say string `yaml:"say"`
	// Message is a name or a number. It defaults to that of the step before.
	Message string `yaml:"message"`
	// Select is a field's name, and after a space which occurrence if not the first.
	Select string `yaml:"select"`

	// Check is a filter that the edited message must match.
	Check    string `yaml:"check"`
	Hint     string `yaml:"hint"`
	Done     string `yaml:"done"`
	Solution []Edit `yaml:"solution"`
	// Strict refuses an answer that changes a byte which the solution does not.
	Strict bool `yaml:"strict"`
}

// Edit is bytes to type over a field, which is named as in Step.Select.
type Edit struct {
	Field string `yaml:"field"`
	Hex   string `yaml:"hex"`
}

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// Builtin returns the lessons in the binary, in teaching order.
func Builtin() ([]*Lesson, error) {
	paths, err := fs.Glob(builtinFiles, "builtin/*.yaml")
	if err != nil {
		return nil, err
	}
	var lessons []*Lesson
	for _, path := range paths {
		text, err := builtinFiles.ReadFile(path)
		if err != nil {
			return nil, err
		}
		file, err := yamlfile.Parse(path, kind, string(text))
		if err != nil {
			return nil, err
		}
		l, err := decode(file, path)
		if err != nil {
			return nil, err
		}
		_, l.Name, _ = strings.Cut(l.Name, "-") // the number only sorts
		lessons = append(lessons, l)
	}
	return lessons, nil
}

// Find returns the built-in lesson with a name or number, or else the lesson in a file.
func Find(name string) (*Lesson, error) {
	lessons, err := Builtin()
	if err != nil {
		return nil, err
	}
	var names []string
	for i, l := range lessons {
		names = append(names, l.Name)
		if strings.EqualFold(name, l.Name) || name == fmt.Sprint(i+1) {
			return l, nil
		}
	}
	l, err := read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is neither a file nor one of the lessons: %s", name, strings.Join(names, ", "))
	}
	if _, isMistake := errors.AsType[*yamlfile.Mistake](err); isMistake {
		return readDespite(err, name)
	}
	return l, err
}

func read(path string) (*Lesson, error) {
	file, err := yamlfile.Read(path, kind)
	if err != nil {
		return nil, err
	}
	return decode(file, path)
}

// readDespite opens a file that is a lesson to YAML itself, with its mistake as a warning.
// Format 1 has always allowed a second document, and a value that loses its leading "!".
func readDespite(mistake error, path string) (*Lesson, error) {
	// A pipe cannot be read again.
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil, mistake
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, mistake
	}
	words := text.Decode(data)
	if strings.ContainsRune(words, 0) {
		return nil, fmt.Errorf("%s is not a text file, as a lesson is; a capture opens without \"learn\"", path)
	}
	l := newLesson(path)
	decoder := yaml.NewDecoder(strings.NewReader(words))
	decoder.KnownFields(true)
	if decoder.Decode(l) != nil || l.Format != format || l.complete() != nil {
		return nil, mistake
	}
	l.Doubt = mistake.Error()
	return l, nil
}

func newLesson(path string) *Lesson {
	return &Lesson{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), path: path}
}

func decode(file *yamlfile.File, path string) (*Lesson, error) {
	l := newLesson(path)
	l.file, l.Doubt = file, file.Doubt
	if err := file.Decode(l, format); err != nil {
		return nil, err
	}
	if err := l.complete(); err != nil {
		return nil, l.locate(err)
	}
	return l, nil
}

// complete checks for what every lesson needs, and makes its prose safe to show.
func (l *Lesson) complete() error {
	if l.Title == "" {
		return wrong("title", `a lesson needs a title; add a line such as "title: Communities"`)
	}
	if len(l.Steps) == 0 {
		return wrong("steps", `a lesson needs at least one step; add "steps:" and under it "- say: ..."`)
	}
	l.Title, l.Summary = text.Prose(l.Title), text.Prose(l.Summary)
	for i := range l.Steps {
		s := &l.Steps[i]
		s.Say = text.Prose(s.Say)
		s.Hint = text.Prose(s.Hint)
		s.Done = text.Prose(s.Done)
	}
	return nil
}
