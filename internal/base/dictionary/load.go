package dictionary

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"commscope/internal/base/text"
)

const (
	maxFileSize        = 16 << 20
	maxRules           = 1_000_000
	maxProblemsPerFile = 100
)

// A Problem is something that was skipped. Line is 0 if it concerns the whole file.
type Problem struct {
	Path string
	Line int
	Text string
}

// String returns "path:line: text", safe to print on a terminal.
func (p Problem) String() string {
	if p.Line == 0 {
		return text.Plain(p.Path + ": " + p.Text)
	}
	return text.Plain(fmt.Sprintf("%s:%d: %s", p.Path, p.Line, p.Text))
}

// DefaultFolder returns where the user's dictionaries are kept, or "" if the
// user has no configuration directory. The folder need not exist.
func DefaultFolder() string {
	config, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(config, "commscope", "dictionaries")
}

// Load reads dictionary files, and the dictionaries directly inside folders.
// Bad entries are skipped and returned as problems. The error is for a path
// that cannot be read at all; it wraps the cause, such as fs.ErrNotExist.
func Load(paths ...string) (*Dictionary, []Problem, error) {
	l := newLoader()
	for _, path := range paths {
		if err := l.readPath(path); err != nil {
			return nil, nil, fmt.Errorf("cannot read dictionary %s: %w; give --dictionary a readable text or JSON file, or a folder of them",
				text.Plain(path), cause(err))
		}
	}
	return l.finish(), l.problems, nil
}

type loader struct {
	dictionary   *Dictionary
	problems     []Problem
	rules        int
	expressions  map[string]*regexp.Regexp
	instructions int
}

func newLoader() *loader {
	return &loader{
		dictionary:  &Dictionary{exact: map[community]*rule{}, text: map[indexKey][]*rule{}, json: map[indexKey][][]*rule{}},
		expressions: map[string]*regexp.Regexp{},
	}
}

func (l *loader) finish() *Dictionary {
	for _, rules := range l.dictionary.text {
		slices.SortFunc(rules, comparePrecedence)
	}
	return l.dictionary
}

func (l *loader) newRule(parts []part, description []phrase) (*rule, error) {
	if l.rules == maxRules {
		return nil, fmt.Errorf("more than %d definitions", maxRules)
	}
	l.rules++
	r := &rule{parts: parts, description: description, breadth: 1, order: l.rules}
	for _, p := range parts {
		r.breadth *= p.breadth()
	}
	return r, nil
}

func (l *loader) readPath(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		return l.readFolder(path)
	}
	text, err := readFile(path)
	if err != nil {
		return err
	}
	l.read(path, text)
	return nil
}

var (
	asFileName  = regexp.MustCompile(`(?i)^as(\d+)\.\w+$`)
	proseName   = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e|copying|notice|changelog)`)
	patternLine = regexp.MustCompile(`(?im)^[\pZ\t"]*([a-z][\w-]+[ :])?[\dxn][\dxnl. -]*(:[\dxn -]+){1,2}[\pZ"]*[,;\t]`)
)

func (l *loader) readFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(folder, entry.Name())
		if proseName.MatchString(name) || !slices.Contains([]string{".txt", ".csv", ".json"}, strings.ToLower(filepath.Ext(name))) {
			continue
		}
		// Opening a named pipe would block.
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			continue
		}
		text, err := readFile(path)
		if err != nil {
			l.problems = append(l.problems, Problem{Path: path, Text: cause(err).Error()})
		} else if asFileName.MatchString(name) || looksLikeDictionary(text) {
			l.read(path, text)
		}
	}
	return nil
}

func looksLikeDictionary(text string) bool {
	if isJSON(text) {
		return strings.Contains(text, containerName+`"`)
	}
	// A file with the placeholder is read through the links that name an AS.
	return patternLine.MatchString(text) && !strings.Contains(text, "\n"+asnPlaceholder)
}

// isJSON also accepts JSON behind a comment or a code fence, so that it gets one complaint, not one a line.
func isJSON(text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "{") || strings.Contains(text, containerName+`":`)
}

func readFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	return text.Read(f, maxFileSize)
}

// cause drops the operation and path, which the caller words better.
func cause(err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

// A file is the loader while it reads one dictionary.
type file struct {
	*loader
	path    string
	skipped int
}

func (l *loader) read(path, text string) {
	f, rulesBefore := file{loader: l, path: path}, l.rules
	switch {
	case isJSON(text):
		f.readJSON(text)
	case strings.ContainsRune(text, 0) && !patternLine.MatchString(text):
		f.report(0, "not a text file")
	default:
		asn := ""
		if match := asFileName.FindStringSubmatch(filepath.Base(path)); match != nil {
			asn = match[1]
		}
		f.readText(text, asn)
	}
	if l.rules == rulesBefore && f.skipped == 0 {
		f.report(0, "holds no definitions")
	}
	if more := f.skipped - maxProblemsPerFile; more > 0 {
		l.problems = append(l.problems, Problem{Path: path, Text: fmt.Sprintf("%d more entries were skipped", more)})
	}
}

func (f *file) report(line int, words string) {
	f.skipped++
	if f.skipped <= maxProblemsPerFile {
		f.problems = append(f.problems, Problem{f.path, line, text.Plain(words)})
	}
}
