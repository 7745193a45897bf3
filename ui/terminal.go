package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"strconv"
	"syscall"
	"time"

	"github.com/aymanbagabas/go-osc52/v2"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	_ "commscope/internal/base/noquery" // must start before Bubble Tea
	"commscope/internal/store"
)

// framesPerSecond is the most that Bubble Tea allows; it halves the wait for a key's effect.
const framesPerSecond = 120

// runScreen gives a model the whole terminal, and restores it however that ends.
func runScreen(ctx context.Context, model tea.Model, t *theme) (err error) {
	// Go's own answer to SIGQUIT would end the program with the terminal raw.
	ctx, restore := signal.NotifyContext(ctx, syscall.SIGQUIT)
	defer restore()
	keys := &keyboard{File: os.Stdin}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		if keys.File, err = os.OpenFile(terminalPath, os.O_RDWR, 0); err != nil {
			return fmt.Errorf("no keyboard (%w): use \"commscope dump\" without one", err)
		}
		defer func() { err = cmp.Or(err, keys.Close()) }()
	}
	if width, height, err := term.GetSize(int(os.Stdout.Fd())); err == nil {
		model, _ = model.Update(tea.WindowSizeMsg{Width: width, Height: height}) // so that the first frame is whole
	}
	program := tea.NewProgram(asking{model, t}, tea.WithInput(keys), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler())
	keys.onBackground = func(light bool) { program.Send(backgroundMsg{light}) }
	defer context.AfterFunc(ctx, program.Quit)()
	if _, err = program.Run(); errors.Is(err, tea.ErrProgramPanic) {
		return errors.New("the screen crashed; please report the trace above")
	}
	return err
}

// asking asks the terminal for its background, and passes the answer to the theme.
type asking struct {
	tea.Model
	theme *theme
}

type backgroundMsg struct{ light bool }

func (a asking) Init() tea.Cmd {
	if !a.theme.undecided || !canAsk {
		return a.Model.Init()
	}
	return tea.Batch(a.Model.Init(), send(ansi.RequestBackgroundColor))
}

func (a asking) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	if answer, ok := msg.(backgroundMsg); ok {
		a.theme.setLight(answer.light)
		return a, nil
	}
	a.Model, cmd = a.Model.Update(msg)
	return a, cmd
}

// send writes a control sequence. A frame is a single write too, so they never mix.
func send(sequence string) tea.Cmd {
	return func() tea.Msg {
		_, _ = io.WriteString(os.Stdout, sequence) // a terminal that is gone ends the program by itself
		return nil
	}
}

// setClipboard goes through the terminal, and so works over SSH.
func setClipboard(text string) tea.Cmd {
	sequence := osc52.New(text)
	if os.Getenv("TMUX") != "" {
		return send(sequence.String() + sequence.Tmux().String()) // which of the two tmux passes on depends on its options
	}
	if os.Getenv("STY") != "" {
		sequence = sequence.Screen()
	}
	return send(sequence.String())
}

// keyboard takes the terminal's answer out of the input, where Bubble Tea would see keys.
type keyboard struct {
	*os.File
	onBackground func(light bool)
	// answer holds the start of one that comes in pieces.
	answer []byte
}

var (
	answerStart = regexp.MustCompile(`\x1b\]1(1(;[^\a\x1b]{0,40}\x1b?)?)?$`)
	wholeAnswer = regexp.MustCompile(`\x1b\]11;(?:rgba?:([[:xdigit:]]{2})[^/]*/([[:xdigit:]]{2})[^/]*/([[:xdigit:]]{2}))?[^\a\x1b]*(?:\a|\x1b\\)`)
)

func (k *keyboard) Read(p []byte) (int, error) {
	for {
		n, err := k.File.Read(p[:max(len(p)-len(k.answer), 1)])
		keys := k.sift(p[:n])
		if len(keys) > 0 || err != nil || !k.more() {
			return copy(p, keys), err
		}
	}
}

// sift returns the input without answers, and holds back the start of one.
func (k *keyboard) sift(input []byte) []byte {
	input, k.answer = append(k.answer, input...), nil
	if color := wholeAnswer.FindSubmatch(input); color != nil {
		var brightness uint64
		for i, weight := range []uint64{3, 6, 1} {
			level, _ := strconv.ParseUint(string(color[i+1]), 16, 8) // an unknown form reads as black
			brightness += weight * level
		}
		k.onBackground(brightness > 10*0x80)
		input = wholeAnswer.ReplaceAll(input, nil)
	}
	if at := answerStart.FindIndex(input); at != nil {
		input, k.answer = input[:at[0]], append([]byte(nil), input[at[0]:]...)
	}
	return input
}

// AwaitInput holds the inspector back until a pipe has brought something, so
// that the ssh at its other end can ask for a password. It waits two seconds,
// and longer while the terminal is not echoing.
func AwaitInput(ctx context.Context, s *store.Store) {
	const patience, step = 2 * time.Second, 10 * time.Millisecond
	for deadline := time.Now().Add(patience); ctx.Err() == nil; time.Sleep(step) {
		if status := s.View().Status; status.Read > 0 || status.Done {
			return
		}
		if asksForPassword() {
			deadline = time.Now().Add(patience)
		}
		if time.Now().After(deadline) {
			return
		}
	}
}
