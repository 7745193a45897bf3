package lesson

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func prepare(t *testing.T, path string) (*Play, error) {
	t.Helper()
	l, err := Find(path)
	if err != nil {
		return nil, err
	}
	return l.Prepare(t.Context())
}

func written(t *testing.T, folder, text string) string {
	t.Helper()
	path := filepath.Join(folder, "lesson.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func formatOne(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("testdata/format-1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestFormatOneOpensHoweverItWasSaved(t *testing.T) {
	for _, text := range []string{formatOne(t), "\ufeff" + strings.ReplaceAll(formatOne(t), "\n", "\r\n")} {
		play, err := prepare(t, written(t, t.TempDir(), text))
		if err != nil {
			t.Fatal(err)
		}
		view, task := play.Store.View(), play.Stages[1]
		row := view.Row(task.Row)
		if path := row.Tree().Path.String(); row.N != 5 || path != "(65001) 64496" || row.Context.Boundary.String() != "confed" || !task.IsTask() || play.Stages[0].IsTask() {
			t.Errorf("the task is on message %d with path %s over %s", row.N, path, row.Context.Boundary)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"format: 1\n", "format: 2\n", "line 2: it has format 2, and this commscope reads up to 1: upgrade commscope"},
		{"format: 1\n", "", `line 2: a lesson starts with the line "format: 1"`},
		{"title: Every key\n", "", "line 2: a lesson needs a title; add"},
		{"hint:", "hnit:", `line 27: "hnit" is not a key of an entry of "steps"; did you mean "hint"?`},
		{"That is c8.", "That is: c8.", "line 27: "},
		{"as: 65001", "as: AS65001", `line 8: "as" must be a number from 0 to 4294967295`},
		{"address: 192.0.2.2", "address: 192.0.2", "line 9: router b needs an IP address"},
		{"to: b", "to: c", `line 13: message 1: "c" is not among the routers; write "to:" with one of a, b`},
		{"203.0.113.0/24", "203.0.113/24", `line 14: message 1: "203.0.113/24" is not a prefix such as`},
		{`"64496:100"`, `"rt:1"`, `line 18: message 1: in "rt:1", the Number`},
		{"00 00 0a", "00 00 0g", "line 19: message 1: 'g' is not a hex digit; write pairs"},
		{"message: first", "message: frist", `line 23: step 2: there is no message "frist"; give the name of one, or a number from 1 to 6`},
		{"select: bgp.update.path_attribute.community_value", "select: bgp.ext_community", "line 24: step 2: message 5 has no field"},
		{"64496:200", "64496:100", "line 26: step 2: the check passes before"},
		{"00 c8}", "00 c9}", "line 29: step 2: the solution does not pass"},
		{"check: community", "check: comunity", "did you mean"},
	} {
		_, err := prepare(t, written(t, t.TempDir(), strings.Replace(formatOne(t), c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestFormatOneOpensWithWhatYAMLDrops(t *testing.T) {
	for text, want := range map[string]string{
		formatOne(t) + "---\nnotes: mine\n":                        "a second document",
		strings.Replace(formatOne(t), "done: ", "done: !Very ", 1): "line 28: YAML drops a !",
	} {
		l, err := Find(written(t, t.TempDir(), text))
		if err != nil || len(l.Steps) != 2 || !strings.Contains(l.Doubt, want) {
			t.Errorf("got %+v, %v; want a warning with %q", l, err, want)
		}
	}
}

func TestLessonOnACaptureBesideIt(t *testing.T) {
	folder := t.TempDir()
	builtin, err := Find("leaks")
	if err != nil {
		t.Fatal(err)
	}
	if err := builtin.Save(filepath.Join(folder, "own.pcap")); err != nil {
		t.Fatal(err)
	}
	play, err := prepare(t, written(t, folder, "format: 1\ntitle: \"Own\\e[2J\"\ncapture: own.pcap\nsteps: [{message: 12, select: bgp.ext_com.type.tran, say: Here.}]\n"))
	if err != nil {
		t.Fatal(err)
	}
	if view := play.Store.View(); view.Status.Messages != 12 || play.Title != `Own\x1b[2J` {
		t.Errorf("%q has %d messages", play.Title, view.Status.Messages)
	}
}

func TestManualsExampleWorks(t *testing.T) {
	page, err := os.ReadFile("../../../docs/teaching.md")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(page), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	if play, err := prepare(t, written(t, t.TempDir(), example)); err != nil || len(play.Stages[1].Answer) != 1 {
		t.Errorf("got %v, %v", play, err)
	}
}
