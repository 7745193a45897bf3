package yamlfile

import (
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

const (
	noBreakSpace         = '\u00a0'
	replaceNoBreakSpaces = "this line has no-break spaces, as text copied from a web page does; replace them with plain spaces"
)

var linePrefix = regexp.MustCompile(`^(?:yaml: )?(?:line (\d+): )?`)

// lineAndProblem takes an error of the library apart. The line is zero if it has none.
func lineAndProblem(err error) (line int, problem string) {
	problem = err.Error()
	if several, ok := errors.AsType[*yaml.TypeError](err); ok {
		problem = several.Errors[0]
	}
	parts := linePrefix.FindStringSubmatch(problem)
	line, _ = strconv.Atoi(parts[1])
	return line, problem[len(parts[0]):]
}

// syntaxMistake finds the line itself: the library often names the start of the block, or none.
func (f *File) syntaxMistake(err error) error {
	line, problem := lineAndProblem(err)
	if strings.Contains(problem, "unexpected end of stream") {
		return f.Mistake(max(line, 1), "a quote is opened here and never closed; close it")
	}
	line = 1 + sort.Search(len(f.lines)-1, func(last int) bool {
		_, err := parse(strings.Join(f.lines[:last+1], "\n") + "\n")
		if err == nil {
			return false
		}
		_, same := lineAndProblem(err)
		return same == problem
	})
	return f.Mistake(line, "%s", f.diagnose(line, problem))
}

// keyAndValue divides a line such as "  - when: leak".
var keyAndValue = regexp.MustCompile(`^[\s-]*([\w-]+):\s+(\S.*?)\s*$`)

var keyWithoutSpace = regexp.MustCompile(`^[\s-]*([A-Za-z][\w-]*):\S`)

func (f *File) diagnose(line int, problem string) string {
	words := f.lines[line-1]
	indentation := words[:len(words)-len(strings.TrimLeft(words, " \t-"))]
	switch {
	case strings.Contains(indentation, "\t"):
		return "YAML is indented with spaces; replace the tab"
	case strings.ContainsRune(words, noBreakSpace):
		return replaceNoBreakSpaces
	case strings.Contains(problem, "control characters"):
		return fmt.Sprintf("this line has a control character at column %d; remove it", 1+strings.IndexFunc(words, isControl))
	case strings.Contains(problem, "escape") || strings.Contains(problem, "hexdecimal"):
		return "in double quotes YAML takes a backslash for an escape; use single quotes"
	case strings.Contains(problem, "expected ',' or"):
		return "a bracket is opened and never closed; close it, or put the value in single quotes"
	case keyWithoutSpace.MatchString(words):
		return fmt.Sprintf("put a space after \"%s:\"", keyWithoutSpace.FindStringSubmatch(words)[1])
	}
	if parts := keyAndValue.FindStringSubmatch(words); parts != nil {
		_, err := parse(parts[1] + ": " + parts[2])
		if err != nil {
			return fmt.Sprintf("YAML gives a meaning of its own to %s; %s", special(parts[2]), f.quoting(line))
		}
	}
	if before := line - 2; before >= 0 && keyWithoutSpace.MatchString(f.lines[before]) {
		return fmt.Sprintf("put a space after \"%s:\" on the line before", keyWithoutSpace.FindStringSubmatch(f.lines[before])[1])
	}
	if !strings.Contains(words, ":") && !strings.Contains(indentation, "-") {
		return "this line is no key with a value; write it as \"key: value\", indent it to go on with the line before, or start it with # for a comment"
	}
	return "this line does not fit those before it; indent keys that belong together alike, indent the rest of a long value further than its key, and start each entry of a list with \"- \""
}

func isControl(r rune) bool { return unicode.IsControl(r) && r != '\t' }

// special names what keeps a value from standing without quotes.
func special(value string) string {
	if strings.ContainsRune("!&*[]{}|>'\"%@`,?-", rune(value[0])) {
		return "a " + value[:1] + " at the start of a value"
	}
	return "a colon before a space or at the end of a line"
}

// quoting says how to write the value on a line so that YAML leaves it alone.
func (f *File) quoting(line int) string {
	const longest = 120
	parts := keyAndValue.FindStringSubmatch(f.lines[line-1])
	if parts == nil || len(parts[2]) > longest || strings.Contains(parts[2], " #") {
		return "put the value in single quotes"
	}
	return fmt.Sprintf("put it in single quotes, as in %s: '%s'", parts[1], strings.ReplaceAll(parts[2], "'", "''"))
}

// parseMended tries again without what editors and web pages put into a file: tabs for
// indentation, no-break spaces and Markdown's fences. If that does not help, it returns failure.
func (f *File) parseMended(failure error) ([]*yaml.Node, error) {
	// A wrong width gives no other reading, since keys that belong together must line up.
	for _, tabWidth := range []int{2, 4, 8} {
		mended := make([]string, len(f.lines))
		for i, line := range f.lines {
			mended[i] = mend(line, tabWidth)
		}
		documents, err := parse(strings.Join(mended, "\n"))
		if err == nil {
			f.lines = mended
			return documents, nil
		}
	}
	return nil, failure
}

func mend(line string, tabWidth int) string {
	if strings.HasPrefix(line, "```") {
		return ""
	}
	line = strings.ReplaceAll(line, string(noBreakSpace), " ")
	rest := strings.TrimLeft(line, " \t-")
	var indentation []byte
	for _, b := range []byte(line[:len(line)-len(rest)]) {
		if b == '\t' {
			indentation = append(indentation, strings.Repeat(" ", tabWidth-len(indentation)%tabWidth)...)
		} else {
			indentation = append(indentation, b)
		}
	}
	return string(indentation) + rest
}
