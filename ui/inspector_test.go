package ui

import (
	"bytes"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"commscope/internal/dev/pipetest"
	"commscope/internal/dev/workload"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

const recorded = "ibgp-nontransitive-gobgp"

func TestOpeningNamesTheFaultsAndTheirBytes(t *testing.T) {
	start(t, bundled(t, "malformed-bird"), 80, 24).isOn(1).shows("✖ 3", "▲ 2", "malformed.community-length  message 19, byte 45")
}

func TestNVisitsEveryFindingAndWraps(t *testing.T) {
	d := start(t, bundled(t, recorded), 80, 24)
	for _, n := range []int{28, 29, 30, 34, 35, 38, 40, 40, 40} {
		d.keys("n").isOn(n).lacks("Wrapped")
	}
	d.keys("n").isOn(28).shows("Wrapped around").keys("N").isOn(40).keys("NNN").isOn(38)
}

func TestFieldsAndBytesSelectEachOther(t *testing.T) {
	d := start(t, bundled(t, "demo"), 100, 40).keys("n").shows("[40 04 fb f0 4c ee", "6b 28]", "bytes 58-65")
	d.keys("tab", "down").shows("[40]", "byte 58 of")
	d.keys("tab", "right", "right").shows("[fb f0]", "AS: 64496", "The Global Administrator")
	d.keys("g").shows("Marker", "Sixteen bytes of ones")
}

func TestRelatedMessageIsReachedThroughAFilter(t *testing.T) {
	d := start(t, bundled(t, "demo"), 80, 24).keys("/leak", "enter").isOn(12).shows("2 of 43")
	d.keys("r").isOn(11).shows("2 of 43", "[40 04")
	d.keys("b").isOn(12).lacks(" 11 0.010")
	d.keys("esc", ":23", "enter").keys("r").isOn(22)
}

func TestFilterBar(t *testing.T) {
	d := start(t, bundled(t, "demo"), 100, 30)
	d.keys("/comunity == 1:1", "enter").shows("did you mean community?")
	d.keys("ctrl+u", "commu", "tab", " == bw", "tab", "enter").shows("/ community == bw:64496:1G", "2 of 43")
	d.keys("/", "ctrl+u", "malformed", "enter").isOn(22)
	d.keys("/", "up", "enter").shows("/ community == bw:64496:1G")
	d.keys("/", "ctrl+u", "type == CAPABILITY", "enter").shows("None of the 43 messages match")
	d.keys("esc").shows("filter, such as")
	d.keys(":9", "enter", "f").shows("/ community == 64496:100", "8 of 43").isOn(9)
}

func TestViewsLeadToTheirMessages(t *testing.T) {
	d := start(t, bundled(t, recorded), 120, 30)
	d.keys("2", "enter").isOn(34).shows("2 of 40")
	d.keys("3", "down", "enter").shows("session == 2", "20 of 40")
	d.keys("4", "/drop all", "enter").shows(`1 with "drop all"`).keys("enter").shows("community == BLACKHOLE", "2 of 40")
	d.keys("t").shows("Trace of 203.0.113.66/32", "= kept").keys("down", "enter").isOn(31)
}

func TestGoToAndTimes(t *testing.T) {
	d := start(t, bundled(t, recorded), 100, 30)
	d.keys(":f45", "enter").isOn(34).keys(":7", "enter").isOn(7).keys(":99", "enter").isOn(7).shows("There is no message 99")
	start(t, bundled(t, "demo"), 160, 30).keys("TT").shows("2026-01-01 00:00:00.001000")
}

func TestMouse(t *testing.T) {
	d := start(t, bundled(t, "demo"), 160, 60)
	d.clickOn("✖ 12").isOn(12).clickOn("ORIGIN").shows("bytes 23-26").clickOn("cb 00 71").shows("Prefix: 203.0.113.64/26")
	d.send(tea.MouseMsg{X: 5, Y: 4, Button: tea.MouseButtonWheelDown, Action: tea.MouseActionPress})
	d.isOn(15).clickOn("3 Sessions").shows("Activity")
}

func TestLeaksAreSavedInUnderTenKeys(t *testing.T) {
	d := start(t, bundled(t, recorded), 80, 24)
	t.Chdir(t.TempDir())
	d.keys("/", "l", "tab", "enter", "w", "enter").shows("Saved 7 messages")
	saved := start(t, fileConfig(t, recorded+"-filtered.pcap"), 160, 40).shows("9 messages", "NO_ADVERTISE", "bw:64496:1G", "eBGP")
	saved.lacks("KEEPALIVE").lacks("eBGP?")
}

func TestLeaksSavedWithTheirProofStayProven(t *testing.T) {
	d := start(t, bundled(t, recorded), 80, 24)
	t.Chdir(t.TempDir())
	d.keys("/leak", "enter", "w", "enter").shows("W saves that too").keys("W", "enter").shows("filtered-2.pcap").lacks("W saves")
	start(t, fileConfig(t, recorded+"-filtered-2.pcap"), 160, 40).shows("✖ 9", "▲ 0")
}

func TestFilterSelectsTheCommunityItNames(t *testing.T) {
	d := start(t, bundled(t, recorded), 100, 30)
	d.keys("4", "/bw", "enter", "enter").shows("Link Bandwidth: bw:64496:1G")
	d.keys("/", "ctrl+u", "rt:*", "enter").shows("Route Target: rt:64496:100")
	d.keys("tab", "down", "f", "down").shows("/ bgp.ext_com.type == 0", "Sub-type")
}

func TestAFullLineShowsThatItWasCut(t *testing.T) {
	d := start(t, bundled(t, "demo"), 80, 24)
	for want, parts := range map[string][]string{"abcd": {"ab", "cd", " "}, "abc…": {"ab", "cd", "e", "f"}, "ab …": {"ab", "  ", "e"}, "axy…": {"a", "xyzzy", "e"}} {
		out := d.theme.line(4)
		for _, part := range parts {
			out.add(accent.text(), part)
		}
		if got := ansi.Strip(out.String()); got != want {
			t.Errorf("%q gave %q, want %q", parts, got, want)
		}
	}
}

func TestLongAddressesKeepWhatTellsThemApart(t *testing.T) {
	a := scene.Router{Addr: netip.MustParseAddr("2001:db8:7f8:1::a500:6939:1"), AS: 64496, ID: netip.MustParseAddr("192.0.2.1")}
	b := scene.Router{Addr: netip.MustParseAddr("2001:db8:7f8:1::a500:2914:2"), AS: 64500, ID: netip.MustParseAddr("192.0.2.2")}
	var s scene.Scene
	s.Link(a, b).Establish().Send(a, pipetest.Update("+203.0.113.0/24 64496"))
	d := start(t, Config{Store: load(t, s.Source())}, 80, 24).keys("3").shows("6939:1 AS64496", "2914:2 AS64500")
	d.keys("1", "G", "t").shows("a500:2914:2)  eBGP")
}

func TestSavingNeverReplacesTheCapture(t *testing.T) {
	original, err := os.ReadFile("../testdata/pcaps/demo.pcap")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in.pcap", original, 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, fileConfig(t, "in.pcap"), 80, 24).keys("w", "ctrl+u", "./in.pcap", "enter").shows("Replace it?").keys("y").shows("is a capture in use")
	if now, _ := os.ReadFile("in.pcap"); !bytes.Equal(now, original) {
		t.Error("the capture changed")
	}
}

func TestEditingChangesOnlyTheCopy(t *testing.T) {
	d := start(t, bundled(t, "demo"), 120, 40).keys(":16", "enter").lacks("leak.suspected")
	d.keys("e", "]x").shows("leak.suspected", "[43]")
	d.keys("/").shows("would drop the copy", "[43]")
	d.keys("u").lacks("leak.suspected")
	d.keys("left", "07").shows("malformed.community-length", "7 bytes")
	d.keys("U").lacks("malformed").keys("x", "esc").lacks("of the copy").shows("color:100", "✖ 3")

	d.keys(":12", "enter", "e", "G", "41").lacks("leak.suspected").shows("leak.non-transitive") // the same /26
	d.keys("80").shows("leak.suspected")
}

func oneSession(tb testing.TB, messages ...[]byte) Config {
	tb.Helper()
	a, b := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	var s scene.Scene
	sender := scene.Router{Addr: a, AS: 64496, ID: a}
	link := s.Link(sender, scene.Router{Addr: b, AS: 64500, ID: b}).Establish(wire.Capability(6), wire.Capability(73, 5, 0x1b, '[', '2', 'J', 0x9b, 0))
	for _, message := range messages {
		link.Send(sender, message)
	}
	return Config{Title: "a\x1b]0;title\a", Store: load(tb, s.Source())}
}

func largestUpdate() []byte {
	values := make([]uint32, 16370)
	for i := range values {
		values[i] = 64496<<16 | uint32(i)
	}
	return wire.Update{
		Announce: []netip.Prefix{netip.MustParsePrefix("203.0.113.0/24")}, Path: []uint32{64496},
		Attributes: [][]byte{wire.Attribute(wire.OptionalTransitive, 8, wire.Words(values...))},
	}.Bytes()
}

func TestLargeCaptureIsFilteredAndCountedInTheBackground(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.pcap")
	if err := (workload.Shape{Updates: 10_000, Pairs: 1, LeakEvery: 1000}).Save(path, 0); err != nil {
		t.Fatal(err)
	}
	d := start(t, fileConfig(t, path), 120, 30).keys("/leak")
	_, search := d.Update(tea.KeyMsg{Type: tea.KeyEnter})
	d.shows("Searching…", "esc stops").keys("esc").send(search())
	d.shows("OPEN", "filter, such as")
	d.keys("/leak", "enter").shows("10 of 10,008").keys("4/bw", "enter").shows("bw:64496:10G", "10 Gbit/s")
}

// Whatever is pressed, at whatever size, each frame fills the window exactly and holds no control characters.
func TestAnyKeysAtAnySize(t *testing.T) {
	hostile := oneSession(t, wire.Notification(6, 2, []byte("\x0e\x1b[31m日本語")), wire.Message(9, []byte{1, 2}), wire.RawUpdate([]byte{33}, []byte{0xc0}, nil))
	configs := []Config{bundled(t, "demo"), bundled(t, "malformed-bird"), hostile, lessonConfig(t, "wide"), exchange(t, 9), feedConfig(t, "gobgp-all.bmp"), feedConfig(t, "bird-table4.mrt"), {Store: load(t, new(scene.Scene).Source())}}
	keys := slices.Concat(strings.Split("nNrbtfi+-zT?123455:/esFjkhlgGxuU[]07cé", ""), []string{"leak", "n == 9"},
		[]string{"enter", "enter", "esc", "tab", "tab", "shift+tab", "backspace", "up", "down", "pgdown", "pgup", "left", "right"})
	rapid.Check(t, func(r *rapid.T) {
		d := start(t, configs[rapid.IntRange(0, len(configs)-1).Draw(r, "capture")], 80, 24)
		for range 60 {
			switch rapid.IntRange(0, 9).Draw(r, "event") {
			case 8:
				d.send(tea.WindowSizeMsg{Width: rapid.IntRange(1, 220).Draw(r, "width"), Height: rapid.IntRange(1, 70).Draw(r, "height")})
			case 9:
				d.send(tea.MouseMsg{
					X: rapid.IntRange(0, d.width).Draw(r, "x"), Y: rapid.IntRange(0, d.height).Draw(r, "y"), Action: tea.MouseActionPress,
					Button: rapid.SampledFrom([]tea.MouseButton{tea.MouseButtonLeft, tea.MouseButtonWheelUp, tea.MouseButtonWheelDown}).Draw(r, "button"),
				})
			default:
				d.keys(rapid.SampledFrom(keys).Draw(r, "key"))
			}
			lines := strings.Split(styles.ReplaceAllString(d.View(), ""), "\n")
			for _, line := range lines {
				if len(lines) != d.height || ansi.StringWidth(line) != d.width || strings.ContainsFunc(line, unicode.IsControl) {
					r.Fatalf("at %dx%d there are %d lines, one of them %q:\n%s", d.width, d.height, len(lines), line, d.screen())
				}
			}
		}
	})
}

var styles = regexp.MustCompile(`\x1b\[[0-9;]*m`)

func TestBackgroundAnswerIsNoKey(t *testing.T) {
	var answers []bool
	k := keyboard{onBackground: func(light bool) { answers = append(answers, light) }}
	var keys []byte
	for _, piece := range []string{"j\x1b]11;rgb:ffff/", "ffff/dddd\x1b", "\\k", "\x1b]11;rgb:1c1c/1c1c/1c1c\a", "\x1b"} {
		keys = append(keys, k.sift([]byte(piece))...)
	}
	if string(keys) != "jk\x1b" || !slices.Equal(answers, []bool{true, false}) {
		t.Errorf("keys %q and answers %v", keys, answers)
	}
}

func TestHistoryOutlivesTheProgram(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	first, second := loadHistory(), loadHistory()
	for _, err := range []error{first.add("leak"), second.add("as == 64496"), first.add("malformed"), first.add("leak")} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if got, want := loadHistory().filters, []string{"as == 64496", "malformed", "leak"}; !slices.Equal(got, want) {
		t.Errorf("history is %q, want %q", got, want)
	}
}

func BenchmarkKeyOnLargestMessage(b *testing.B) {
	d := start(b, oneSession(b, largestUpdate(), largestUpdate()), 200, 60).keys("G")
	for b.Loop() {
		d.keys("kj")
	}
	b.ReportMetric(float64(b.Elapsed().Milliseconds())/float64(2*b.N), "ms/key")
}
