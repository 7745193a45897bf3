package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"commscope/internal/base/text"
	"commscope/internal/dev/netlab"
	"commscope/internal/dev/termtest"
	"commscope/internal/dev/workload"
)

// live sends the table over real TCP between two namespaces of its own, with the inspector watching.
func (b *bench) live() (err error) {
	if runtime.GOOS != "linux" || os.Geteuid() != 0 {
		fmt.Println("live capture: needs root on Linux")
		return nil
	}
	lab, err := netlab.New()
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, lab.Close()) }()
	link, err := lab.Pair()
	if err != nil {
		return err
	}
	cmd := link.B.Command(b.commscope, "-i", link.B.Interface)
	cmd.Env = append(os.Environ(), "TERM=xterm-256color", "LC_ALL=C.UTF-8", "SUDO_UID=")
	screen, err := termtest.Open(cmd, 120, 40)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, screen.Close()) }()
	if err := screen.WaitFor("Waiting for BGP"); err != nil {
		return err
	}
	rate, err := replay(link)
	if err != nil {
		return err
	}
	all := text.Count(workload.FullTable.Messages(), "message")
	complete, outcome := screen.WaitFor(all) == nil && !strings.Contains(screen.Screen(), "dropped"), "no drops"
	if !complete {
		outcome = "drops"
	}
	row("live capture in the inspector", outcome, fmt.Sprintf("%.2f Gbit/s", rate/netlab.Gigabit), "", "no drops at 1 Gbit/s", complete)
	return nil
}

// replay returns the rate that it reached.
func replay(link *netlab.Link) (netlab.Rate, error) {
	sessions, size := map[int]*netlab.Session{}, 0
	var turns []netlab.Turn
	for burst := range workload.FullTable.Bursts() {
		if sessions[burst.Session] == nil {
			s, err := link.Dial(workload.Ends(burst.Session))
			if err != nil {
				return 0, err
			}
			sessions[burst.Session] = s
		}
		from := sessions[burst.Session].A
		if burst.Reply {
			from = sessions[burst.Session].B
		}
		turns, size = append(turns, netlab.Turn{From: from, Data: burst.Data}), size+len(burst.Data)
	}
	began := time.Now()
	err := netlab.Send(context.Background(), netlab.Gigabit, turns...)
	rate := netlab.Rate(float64(8*size) / time.Since(began).Seconds())
	for _, s := range sessions {
		err = cmp.Or(err, s.Close())
	}
	return rate, err
}
