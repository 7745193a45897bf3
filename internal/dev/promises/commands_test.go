package promises

import (
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// completions returns the words that the shell is offered at the end of a line.
func completions(t *testing.T, command, typed string) (words []string) {
	args := append(strings.Fields(command)[1:], typed)
	out, err := commandOf(t, append([]string{"__complete"}, args...)...).Output()
	must(t, err)
	for _, line := range lines(string(out)) {
		if word, _, described := strings.Cut(line, "\t"); described {
			words = append(words, word)
		}
	}
	return words
}

// commandsUnder lists a command, as in "commscope dump", and those below it.
func commandsUnder(t *testing.T, parent string) []string {
	commands := []string{parent}
	for _, word := range completions(t, parent, "") {
		if child := parent + " " + word; word != "help" && isCommand(t, child) {
			commands = append(commands, commandsUnder(t, child)...)
		}
	}
	return commands
}

// isCommand looks for the usage line, as an unknown word gets the help of the command before it.
func isCommand(t *testing.T, command string) bool {
	help := run(t, strings.TrimPrefix(command, "commscope")+" --help")
	_, usage, _ := strings.Cut(help.stdout, "Usage:")
	return help.status == 0 && strings.HasPrefix(strings.Join(strings.Fields(usage), " ")+" ", command+" ")
}

func TestCommands(t *testing.T) {
	hold(t, "commands", func() []string { return commandsUnder(t, "commscope") }, func(command string) bool { return isCommand(t, command) })
}

// flagItem describes a flag by how the parser takes it, so that one hidden from
// the help still counts. It is empty if there is no such flag.
func flagItem(t *testing.T, command, flag string) string {
	tried := run(t, strings.TrimPrefix(command, "commscope")+" --help "+flag)
	switch {
	case tried.status == 0:
		return command + " " + flag
	case strings.Contains(tried.stderr, "needs an argument"):
		return command + " " + flag + " VALUE"
	}
	return ""
}

func TestFlags(t *testing.T) {
	offered := func() (items []string) {
		for _, command := range commandsUnder(t, "commscope") {
			for _, flag := range completions(t, command, "-") {
				items = append(items, flagItem(t, command, flag))
			}
		}
		return items
	}
	hold(t, "flags", offered, func(item string) bool {
		command, flag, _ := strings.Cut(strings.TrimSuffix(item, " VALUE"), " -")
		return flagItem(t, command, "-"+flag) == item
	})
}

// exitCases give each status of a run that ends by itself, and a value to each flag that reads a file.
var exitCases = []string{
	"demo.pcap", "--version", "man", "completion bash",
	"dump demo.pcap", "dump lost-segment.pcap", "stats demo.pcap", "trace 203.0.113.64/26 demo.pcap", "trace 203.0.113.65 demo.pcap", "explain 64496:100",
	"dump -r demo.pcap -c 5 -Y leak -V -x --port 1179 --keep 64MiB --as-width 4 --add-path off --dictionary as64496.txt",
	"dump --as 192.0.2.1=64500 --confed 65001,65002 --admin-domain 64500,64510 --ignore leak,capture.gap --as-width 2 --add-path on demo.pcap",
	"check demo.pcap", "check --json demo.pcap", "check --ignore leak,malformed demo.pcap", "check -Y n<9 demo.pcap", "check add-path-no-open.pcap",
	"check lost-segment.pcap", "check --fail-on error lost-segment.pcap", "check --fail-on warning lost-segment.pcap", "check --fail-on note lost-segment.pcap",
	"check missing.pcap", "check as64496.txt", "check --fail-on always demo.pcap", "dump --no-such-flag demo.pcap", "dump -Y (( demo.pcap",
	"dump -w missing/out.pcap demo.pcap", "explain zz:top", "trace",
	"policy demo.pcap", "diff demo.pcap demo.pcap", "diff demo.pcap lost-segment.pcap", "diff demo.pcap",
}

func TestExitStatuses(t *testing.T) {
	item := func(line string) string { return strconv.Itoa(run(t, line).status) + " " + line }
	offered := func() (items []string) {
		for _, line := range exitCases {
			items = append(items, item(line))
		}
		return items
	}
	hold(t, "exit-statuses", offered, func(released string) bool {
		_, line, _ := strings.Cut(released, " ")
		return item(line) == released
	})
}

func TestExitStatusesInMidFile(t *testing.T) {
	// The file is long enough that dump, with nobody reading, cannot get to its end.
	var s scene.Scene
	sender := scene.Router{Addr: netip.MustParseAddr("192.0.2.1")}
	link := s.Link(sender, scene.Router{Addr: netip.MustParseAddr("192.0.2.2")})
	for range 200_000 {
		link.Send(sender, wire.Keepalive())
	}
	path := filepath.Join(t.TempDir(), "long.pcap")
	must(t, s.Save(path))

	for _, c := range []struct {
		name   string
		stop   func(*os.Process, io.Closer) error
		status int
	}{
		{"closed pipe", func(_ *os.Process, out io.Closer) error { return out.Close() }, 0},
		{"interrupt", func(p *os.Process, _ io.Closer) error { return p.Signal(os.Interrupt) }, 130},
	} {
		cmd := commandOf(t, "dump", "-V", path)
		out, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		_, err = out.Read(make([]byte, 1))
		must(t, err)
		must(t, c.stop(cmd.Process, out))
		_, _ = io.Copy(io.Discard, out) // fails if the pipe is closed
		_ = cmd.Wait()                  // the status says all
		if got := cmd.ProcessState.ExitCode(); got != c.status {
			t.Errorf("%s: exit status %d, want %d", c.name, got, c.status)
		}
	}
}
