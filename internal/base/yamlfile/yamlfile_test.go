package yamlfile_test

import (
	"errors"
	"strings"
	"testing"

	"commscope/internal/base/yamlfile"
)

type list struct {
	Format int `yaml:"format"`
	Items  []struct {
		Name  yamlfile.Text `yaml:"name"`
		When  string        `yaml:"when"`
		AS    uint32        `yaml:"as"`
		Exact bool          `yaml:"exact"`
	} `yaml:"items"`
}

func read(words string) (content list, err error) {
	f, err := yamlfile.Parse("f.yaml", "a list", words)
	if err != nil {
		return content, err
	}
	err = f.Decode(&content, 1)
	return content, err
}

const start = "format: 1\nitems:\n  - name: a\n"

var mistakes = map[string]string{
	"# nothing\n":                           "f.yaml: the file is empty",
	"\xd4\xc3\x00":                          "f.yaml: this is not text",
	"items: []":                             `line 1: a list starts with the line "format: 1"`,
	"format: 2\nnew: key":                   "line 1: it has format 2, and this commscope reads up to 1",
	"format: one":                           `line 1: "one" is not a format`,
	"format: 1\nitem:":                      `line 2: "item" is not a key of a list; did you mean "items"?`,
	"format: 1\nitems:\n  name: a":          `line 3: "items" is a list; start each entry with "- "`,
	"format: 1\nitems:\n  - name:a":         "line 3: an entry of \"items\" is made of keys and values",
	start + "when: x":                       `line 4: "when" is not a key of a list; check its indentation`,
	start + "    When: x":                   `did you mean "when"?`,
	start + "    name: b":                   `line 4: "name" is on line 3 already`,
	start + "\t\t\twhen: x":                 "line 4: YAML is indented with spaces",
	start + "\u00a0\u00a0 when: x":          "line 4: this line has no-break spaces",
	start + "   when: x\n    as: 1":         "line 4: this line does not fit",
	start + "     when: x":                  "line 4: this line does not fit",
	start + "    when:x\n    as: 1":         `put a space after "when:"`,
	start + "    when: !(a || b)":           "as in when: '!(a || b)'",
	start + "    when: !a && b":             "as in when: '!a && b'",
	start + "    when: !!a":                 "as in when: '!!a'",
	start + "    when: *:666":               "line 4: YAML gives a meaning of its own to a * at the start of a value; put it in single quotes, as in when: '*:666'",
	start + "    when: it's so: no":         "line 4: YAML gives a meaning of its own to a colon before a space or at the end of a line; put it in single quotes, as in when: 'it''s so: no'",
	start + "    when: \"a\" == b\n":        `line 4: YAML gives a meaning of its own to a " at the start`,
	start + "    when: {a, b}":              `line 4: "when" takes one value`,
	start + "    when: \"\\d+\"":            "line 4: in double quotes YAML takes a backslash for an escape",
	start + "    when: 'open\n    as: 1":    "line 4: a quote is opened here and never closed",
	start + "    when: a\x07b":              "line 4: this line has a control character at column 12",
	start + "    as: -1":                    `line 4: "as" must be a number from 0 to 4294967295, not "-1"`,
	start + "    exact: maybe":              `line 4: "exact" must be true or false`,
	start + "stray words\n":                 "line 4: this line is no key with a value",
	start + "---\nformat: 1\nitems: [{}]\n": "line 5: a second document starts here",
}

func TestMistakes(t *testing.T) {
	for words, want := range mistakes {
		if _, err := read(words); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", words, err, want)
		}
	}
}

func TestOtherSpellingsOfTheSame(t *testing.T) {
	for _, words := range []string{
		start, "---\n" + start + "---\n", start + "\x1a", `{"format": "1", "items": [{"name": "a"}]}`,
		"```yaml\n" + start + "```\n", "format:\u00a01\nitems:\n\t- name: a\n\t\twhen: x", start + "\twhen: x",
		"format: 1.0\nitems:\n- &first {name: !!str a}\n- <<: *first\n- *first",
	} {
		content, err := read(words)
		if err != nil || content.Format != 1 || content.Items[len(content.Items)-1].Name.Value != "a" {
			t.Errorf("%q: got %+v, %v", words, content, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for words := range mistakes {
		f.Add(words)
	}
	f.Fuzz(func(t *testing.T, words string) {
		_, err := read(words)
		if _, worded := errors.AsType[*yamlfile.Mistake](err); err != nil && !worded {
			t.Errorf("got %v", err)
		}
	})
}
