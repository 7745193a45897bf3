package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/goldentest"
	"commscope/internal/dev/workload"
)

// Each golden file is a command and its output. Programs rely on the JSON ones: fields may be added, never changed.
func TestGoldenOutput(t *testing.T) {
	for name, args := range map[string][]string{
		"dump":           {"dump", demo},
		"dump-verbose":   {"dump", "-V", "-x", "-Y", "n in {21..23}", demo},
		"dump-json":      {"dump", "--json", "-Y", "n in {1 3 12 22 23}", demo},
		"check":          {"check", recorded},
		"check-json":     {"check", "--json", badSizes},
		"stats":          {"stats", recorded},
		"stats-json":     {"stats", "--json", "-Y", "n == 12", demo},
		"trace":          {"trace", "203.0.113.0/28", badSizes},
		"trace-json":     {"trace", "--json", "203.0.113.0/26", demo},
		"explain":        {"explain", "rt:64496:100", "NO_EXPORT"},
		"explain-json":   {"explain", "--json", "64496:1:2"},
		"explain-damage": {"explain", "c0", "08", "06", "fb", "f0", "00", "64", "00", "01"},
		"learn":          {"learn"},
	} {
		o := finish(t, program(args...))
		goldentest.Check(t, "testdata/"+name+".txt", fmt.Sprintf("$ commscope %s\n%s%sexit status %d\n", strings.Join(args, " "), o.stdout, o.stderr, o.status))
		for line := range strings.Lines(o.stdout) {
			if slices.Contains(args, "--json") && !json.Valid([]byte(line)) {
				t.Errorf("%s: not JSON: %s", name, line)
			}
		}
	}
}

func TestWithoutATerminalItDumps(t *testing.T) {
	piped := program("-")
	piped.Stdin = bytes.NewReader(readFile(t, demo))
	want := finish(t, program("dump", demo)).expect(t, 0, "leak.non-transitive")
	for _, cmd := range []*exec.Cmd{program(demo), program("-r", demo), piped} {
		if got := finish(t, cmd); got != want {
			t.Errorf("%v printed %+v", cmd.Args, got)
		}
	}
}

func TestMistakesGetOneLineAndStatusTwo(t *testing.T) {
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"absent.pcap"}, "absent.pcap"},
		{[]string{"check", tempFile(t, "empty.pcap", nil)}, "is empty"},
		{[]string{"dump", "README.md"}, "README.md"},
		{[]string{"dump", "docs"}, "docs"},
		{[]string{"dump"}, "nothing to read"},
		{[]string{"chek", demo}, `did you mean "check"`},
		{[]string{"dump", "--jsn", demo}, "dump --help"},
		{[]string{"dump", "-Y", "leak && comunity == 1:1", demo}, "column 9"},
		{[]string{"dump", "-f", "tcp", demo}, "needs -i"},
		{[]string{"dump", "--as", "64496", demo}, "192.0.2.1=64496"},
		{[]string{"dump", "--keep", "lots", demo}, "512M"},
		{[]string{"dump", "--dictionary", "absent", demo}, "absent"},
		{[]string{"check", "--ignore", "leak.suspect", demo}, "leak.suspected"},
		{[]string{"check", "--fail-on", "fatal", demo}, "note, warning or error"},
		{[]string{"trace", demo}, "not a prefix"},
		{[]string{"explain", "65540:100"}, "large community"},
		{[]string{"explain", "\x1b[2J"}, `\x1b`},
		{[]string{"learn", "nothing"}, "anatomy"},
		{[]string{"learn", demo}, "not a text file"},
		{[]string{"-V", demo}, `"commscope dump" has it`},
		{[]string{"dump", "-Y", "frame.len > 90", demo}, "length or tcp.len"},
	} {
		o := finish(t, program(c.args...)).expect(t, 2, c.want)
		if o.stdout != "" || strings.Count(o.stderr, "\n") != 1 {
			t.Errorf("%q: want one line on standard error, got %q and %q", c.args, o.stdout, o.stderr)
		}
	}
}

func TestCheckStatus(t *testing.T) {
	finish(t, program("check", recorded)).expect(t, 1, "9 errors")
	finish(t, program("check", "--ignore", "leak", recorded)).expect(t, 0, "2 notes")
	finish(t, program("check", "--ignore", "leak", "--fail-on", "note", recorded)).expect(t, 1)
	finish(t, program("check", "--ignore", "leak,community.blackhole-passed", "--admin-domain", "64500,64510", "--fail-on", "note", recorded)).expect(t, 0, "no findings")
	finish(t, program("check", "-c", "11", demo)).expect(t, 0, "11 messages")
}

func TestCheckSaysHowMuchItChecked(t *testing.T) {
	finish(t, program("check", "-Y", "open", recorded)).expect(t, 0, "4 of 40 messages")
	finish(t, program("check", "-Y", "n == 99", recorded)).expect(t, 0, "nothing was checked")
}

func TestCaptureWithoutBGPSaysWhatItHas(t *testing.T) {
	const port179, port1790 = "\x00\xb3", "\x06\xfe"
	capture := string(readFile(t, demo))
	for _, client := range []string{"\x9c\x41", "\x9c\x42", "\x9c\x43", "\x9c\x44"} {
		capture = strings.NewReplacer(client+port179, client+port1790, port179+client, port1790+client).Replace(capture)
	}
	moved := tempFile(t, "moved.pcap", []byte(capture))
	finish(t, program("check", moved)).expect(t, 0, "no BGP messages", "TCP", "--port 1790")
	finish(t, program("check", "--port", "1790", moved)).expect(t, 1, "43 messages")
}

func TestWrite(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.pcap")
	whole := finish(t, program("dump", "-w", out, recorded))
	if again := finish(t, program("dump", out)); again != whole {
		t.Errorf("the copy reads differently:\n%s", again.stdout)
	}
	finish(t, program("dump", "-Y", "leak", "-w", out, recorded)).expect(t, 0)
	finish(t, program("check", out)).expect(t, 0, "9 messages in 1 session")

	before := readFile(t, out)
	finish(t, program("dump", "-w", out, out)).expect(t, 2)
	finish(t, program("dump", "-Y", "leak", "-w", out, out)).expect(t, 2)
	if !bytes.Equal(before, readFile(t, out)) {
		t.Error("-w changed its own input")
	}
}

func TestDictionaryMeaningsAppearEverywhere(t *testing.T) {
	path := tempFile(t, "as64500.txt", []byte("64500:30x0,Learnt in region $0\nnonsense\n"))
	for _, args := range [][]string{{"dump", "-V", demo}, {"dump", "--json", demo}, {"stats", demo}, {"explain", "64500:3010"}} {
		finish(t, program(append(args, "--dictionary", path)...)).expect(t, 0, "Learnt in region 1", "as64500.txt:2")
	}
	o := finish(t, program("dump", "--dictionary", path, "-Y", "meaning contains region", demo))
	if !strings.HasPrefix(o.stdout, "   10 ") || strings.Count(o.stdout, "\n") != 1 {
		t.Errorf("the filter selected:\n%s", o.stdout)
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.pcap")
	if err := (workload.Shape{Updates: 20_000, Pairs: 1, LeakEvery: 1000}).Save(path, 0); err != nil {
		t.Fatal(err)
	}
	reader, writer, err := os.Pipe()
	if err != nil || reader.Close() != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := program("dump", path)
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if err := cmd.Run(); err != nil || stderr.Len() > 0 {
		t.Errorf("%v: %s", err, &stderr)
	}
}

func TestHelpManualAndCompletion(t *testing.T) {
	finish(t, program("--help")).expect(t, 0, "Examples:", "--admin-domain")
	finish(t, program("man")).expect(t, 0, ".TH COMMSCOPE 1", `\-\-fail\-on`, ".SS trace")
	finish(t, program("completion", "bash")).expect(t, 0, "complete ")
	finish(t, program("__complete", "learn", "")).expect(t, 0, "route-targets")
}

func TestLessonCaptureCanBeSaved(t *testing.T) {
	out := filepath.Join(t.TempDir(), "leaks.pcap")
	finish(t, program("learn", "leaks", "-w", out)).expect(t, 0)
	finish(t, program("check", out)).expect(t, 1, "leak.no-export", "leak.non-transitive")
}
