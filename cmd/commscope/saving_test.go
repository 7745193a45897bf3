package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/workload"
)

// table is a workload whose text overflows any pipe.
var table = workload.Shape{Updates: 20_000, Pairs: 1, LeakEvery: 100}

func savedTable(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.pcap")
	succeed(t, table.Save(path, 0))
	return path
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAReaderThatLeavesDoesNotCutTheFile(t *testing.T) {
	input := savedTable(t)
	for _, selecting := range [][]string{nil, {"-Y", "type == update"}} {
		whole, cut := filepath.Join(t.TempDir(), "whole.pcap"), filepath.Join(t.TempDir(), "cut.pcap")
		finish(t, program(append([]string{"dump", "-w", whole, input}, selecting...)...)).expect(t, 0)
		reader, writer, err := os.Pipe()
		succeed(t, err)
		succeed(t, reader.Close())
		cmd := program(append([]string{"dump", "-w", cut, input}, selecting...)...)
		cmd.Stdout = writer
		succeed(t, cmd.Run())
		succeed(t, writer.Close())
		if !bytes.Equal(readFile(t, cut), readFile(t, whole)) {
			t.Errorf("with %q the file has %d bytes of %d", selecting, len(readFile(t, cut)), len(readFile(t, whole)))
		}
	}
}

func TestSavingChangesNoText(t *testing.T) {
	input := savedTable(t)
	plain := finish(t, program("dump", "-x", input))
	saving := finish(t, program("dump", "-x", "-w", filepath.Join(t.TempDir(), "copy.pcap"), input))
	if plain != saving {
		t.Errorf("dump prints %d bytes, and %d with -w", len(plain.stdout), len(saving.stdout))
	}
}

func TestAFailedInputLeavesTheOldFile(t *testing.T) {
	old := readFile(t, demo)
	for _, input := range []string{"", "ssh: connect to host router port 22: Connection refused\n"} {
		for _, selecting := range [][]string{nil, {"-Y", "leak"}} {
			path := tempFile(t, "old.pcap", old)
			cmd := program(append([]string{"dump", "-w", path, "-"}, selecting...)...)
			cmd.Stdin = strings.NewReader(input)
			finish(t, cmd).expect(t, 2)
			if !bytes.Equal(readFile(t, path), old) {
				t.Errorf("the input %q with %q changed the old file", input, selecting)
			}
		}
	}
}

func TestSavingSparesWhatIsRead(t *testing.T) {
	meanings := []byte("64496:1,Learned in Oslo\n")
	dictionary, capture := tempFile(t, "as64496.txt", meanings), tempFile(t, "a.pcap", readFile(t, demo))
	for _, selecting := range [][]string{nil, {"-Y", "leak"}} {
		for _, given := range []string{dictionary, filepath.Dir(dictionary)} {
			args := append([]string{"dump", "--dictionary", given, "-w", dictionary, demo}, selecting...)
			finish(t, program(args...)).expect(t, 2, "in use")
		}
		appended, err := os.OpenFile(capture, os.O_WRONLY|os.O_APPEND, 0)
		succeed(t, err)
		cmd := program(append([]string{"dump", "-w", "-", capture}, selecting...)...)
		cmd.Stdout = appended
		if err := cmd.Run(); cmd.ProcessState.ExitCode() != 2 {
			t.Errorf("appending to the input with %q: %v", selecting, err)
		}
		succeed(t, appended.Close())
	}
	if !bytes.Equal(readFile(t, dictionary), meanings) || !bytes.Equal(readFile(t, capture), readFile(t, demo)) {
		t.Error("an input was changed")
	}
}

func TestWithProof(t *testing.T) {
	input, out := savedTable(t), filepath.Join(t.TempDir(), "leaks.pcap")
	selecting := []string{"dump", "-Y", "finding == leak.non-transitive", "-w", out}
	finish(t, program(append(selecting, input)...)).expect(t, 0)
	finish(t, program("check", out)).expect(t, 0, "102 messages in 1 session: 100 warnings")

	selecting = append(selecting, "--with-proof")
	if lines := strings.Count(finish(t, program(append(selecting, input)...)).expect(t, 0).stdout, "leak.non-transitive"); lines != 100 {
		t.Errorf("dump lists %d leaks", lines)
	}
	const proven = "204 messages in 2 sessions: 100 errors, 100 warnings"
	finish(t, program("check", out)).expect(t, 1, proven)

	piped := program(append(selecting, "-")...)
	piped.Stdin = bytes.NewReader(readFile(t, input))
	finish(t, piped).expect(t, 0)
	finish(t, program("check", out)).expect(t, 1, proven)

	// Without a disk, rows are let go while they wait to be written.
	cramped := func(keep string) outcome {
		cmd := program(append(selecting, "--keep", keep, input)...)
		cmd.Env = append(cmd.Env, "TMPDIR="+filepath.Join(t.TempDir(), "missing"))
		return finish(t, cmd)
	}
	cramped("3M").expect(t, 0)
	finish(t, program("check", out)).expect(t, 1, proven)
	cramped("1M").expect(t, 0, "of proof had been let go")

	finish(t, program("dump", "--with-proof", "-w", out, input)).expect(t, 2, "--with-proof needs -Y and -w")
}

func TestAnInputWithoutBGPIsAWarning(t *testing.T) {
	const fileHeader = 24
	empty := tempFile(t, "empty.pcap", readFile(t, demo)[:fileHeader])
	finish(t, program("check", empty)).expect(t, 0, "warning capture.empty", "1 warning")
	finish(t, program("check", "--json", empty)).expect(t, 0, `"capture.empty"`)
	finish(t, program("check", "--fail-on", "warning", "-Y", "leak", empty)).expect(t, 1, "capture.empty")
	finish(t, program("check", "--fail-on", "warning", "--ignore", "capture.empty", empty)).expect(t, 0)
	if out := finish(t, program("dump", empty)).expect(t, 0, "no BGP messages"); out.stdout != "" {
		t.Errorf("dump prints %q", out.stdout)
	}
}

func TestSavingSparesTheLessonAndTheRules(t *testing.T) {
	text := readFile(t, "internal/teach/lesson/builtin/1-anatomy.yaml")
	lesson := tempFile(t, "lesson.yaml", text)
	finish(t, program("learn", lesson, "-w", lesson)).expect(t, 2, "in use")
	rule := []byte("format: 1\nrules:\n  - {name: any, when: leak}\n")
	rules := tempFile(t, "rules.yaml", rule)
	finish(t, program("check", "--rules", rules, "-w", rules, demo)).expect(t, 2, "in use")
	if !bytes.Equal(readFile(t, lesson), text) || !bytes.Equal(readFile(t, rules), rule) {
		t.Error("an input was changed")
	}
}

// A feed's messages get made-up connections, whose OPENs must give back their wire format and their boundaries.
func TestSavedFeedsReadAsTheyDid(t *testing.T) {
	routes := regexp.MustCompile(`"(announced|withdrawn|as_path|path)":(\[[^]]*]|"[^"]*")|"code":"(leak|malformed)[^"]*"`)
	reading := func(path string) []string {
		return routes.FindAllString(finish(t, program("dump", "--json", "-Y", "type == update", path)).expect(t, 0).stdout, -1)
	}
	for _, name := range []string{
		"bird-as2-v6-messages.mrt", "frr-addpath-updates.mrt", "frr-addpath-routes.mrt", "openbgpd-table-v1.mrt",
		"gobgp-all.bmp", "rib-out-clean.bmp", "rib-out-leak.bmp",
	} {
		input, out := filepath.Join("testdata/feeds", name), filepath.Join(t.TempDir(), "out.pcap")
		finish(t, program("dump", "-Y", "type == update", "-w", out, input)).expect(t, 0)
		if got, want := reading(out), reading(input); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: got\n%q, want\n%q", name, got, want)
		}
	}
}
