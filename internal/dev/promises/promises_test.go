package promises

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

const root = "../../.."

var record = flag.Bool("record", false, "add what this version offers to the released lists")

// home stands in for the user's, and holds the program under test.
var home string

func TestMain(m *testing.M) {
	var err error
	home, err = os.MkdirTemp("", "promises")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	status := m.Run()
	_ = os.RemoveAll(home)
	os.Exit(status)
}

// hold fails for each released item that is not kept. offered lists the items of this version.
func hold(t *testing.T, list string, offered func() []string, kept func(item string) bool) {
	t.Helper()
	path := filepath.Join("testdata", "released", list+".txt")
	if *record {
		earlier, _ := os.ReadFile(path) // a new list has no file yet
		items := slices.Concat(lines(string(earlier)), offered())
		slices.Sort(items)
		must(t, os.WriteFile(path, []byte(strings.Join(slices.Compact(items), "\n")+"\n"), 0o644))
	}
	released := lines(readFile(t, path))
	if len(released) == 0 {
		t.Fatalf("%s is empty", path)
	}
	for _, item := range released {
		if !kept(item) {
			t.Errorf("released, and now gone or changed: %s", item)
		}
	}
}

// holdAll fails for each released item that is not among those offered.
func holdAll(t *testing.T, list string, offered []string) {
	t.Helper()
	hold(t, list, func() []string { return offered }, func(item string) bool { return slices.Contains(offered, item) })
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

// touchSources looks at every source file. The cache of test results knows only
// the files that a test touches itself, not those that the go command reads for it.
var touchSources = sync.OnceValue(func() error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".git" && entry.IsDir():
			return filepath.SkipDir
		case filepath.Ext(path) == ".go":
			_, err = os.Stat(path)
		}
		return err
	})
})

// goCommand runs the go command in a folder, and returns its output.
func goCommand(dir string, env []string, args ...string) (string, error) {
	if err := touchSources(); err != nil {
		return "", err
	}
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out), nil
}

var buildCommand = sync.OnceValues(func() (string, error) {
	binary := filepath.Join(home, "commscope")
	_, err := goCommand(root, nil, "build", "-pgo=off", "-buildvcs=false", "-o", binary, "./cmd/commscope")
	return binary, err
})

// commandOf prepares a run of commscope among the input files.
func commandOf(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	binary, err := buildCommand()
	must(t, err)
	cmd := exec.Command(binary, args...)
	cmd.Dir = filepath.Join("testdata", "inputs")
	cmd.Env = []string{"HOME=" + home, "TZ=UTC"}
	return cmd
}

type outcome struct {
	stdout, stderr string
	status         int
}

// run runs commscope with the words of a line.
func run(t *testing.T, line string) outcome {
	t.Helper()
	cmd := commandOf(t, strings.Fields(line)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Run()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}
