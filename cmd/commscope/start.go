package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"time"

	"commscope/capture"
	"commscope/internal/teach/lesson"
	"commscope/ui"
)

// startScreen offers what there is to open until the user has opened a capture
// or left. With in nil it offers only the lessons.
func startScreen(ctx context.Context, in *input, screen *screenFlags) error {
	var opened *reading
	var chosen input
	var menu ui.Menu
	var actions []func() error
	offer := func(section, name, detail string, action func() error) {
		menu.Entries = append(menu.Entries, ui.Entry{Section: section, Name: name, Detail: detail})
		actions = append(actions, action)
	}
	open := func(iface string, files ...string) func() error {
		return func() (err error) {
			chosen = *in
			chosen.iface = iface
			opened, err = chosen.open(files, false)
			return err
		}
	}
	if in != nil {
		for _, file := range capturesHere() {
			offer("Captures in this folder", file.Name(), fmt.Sprintf("%8s  %s", sizeText(file.Size()), file.ModTime().Format(time.DateTime)), open("", "./"+file.Name()))
		}
		interfaces, err := capture.Interfaces()
		if err != nil {
			menu.Problem = err.Error()
		}
		for _, i := range interfaces {
			offer("Capture live", i.Name, describeInterface(i), open(i.Name))
		}
	}
	lessons, err := lesson.Builtin()
	if err != nil {
		return err
	}
	for _, l := range lessons {
		offer("Lessons", l.Title, l.Summary, func() error { return playLesson(ctx, l, screen) })
	}
	menu.Look = screen.look
	for opened == nil && ctx.Err() == nil {
		choice, chose, err := ui.Choose(ctx, menu)
		if err != nil || !chose {
			return err
		}
		menu.Selected, menu.Problem = choice, ""
		if err := actions[choice](); err != nil {
			menu.Problem = err.Error()
		}
	}
	if opened == nil {
		return nil
	}
	return inspect(ctx, &chosen, opened, screen)
}

// captureName matches captures, feeds, and the archives of RIPE RIS and RouteViews.
var captureName = regexp.MustCompile(`(?i)(\.(pcap|pcapng|cap|dmp|mrt|bmp)\d*|^(updates|bview|rib)\.\d[\d.]*|^latest-(update|bview))(\.(gz|bz2|xz|zst))?$`)

// capturesHere returns the files that are named like captures, the newest first.
func capturesHere() (files []os.FileInfo) {
	entries, _ := os.ReadDir(".") // an unreadable folder just offers none
	for _, entry := range entries {
		if !captureName.MatchString(entry.Name()) {
			continue
		}
		if info, err := os.Stat(entry.Name()); err == nil && info.Mode().IsRegular() {
			files = append(files, info)
		}
	}
	slices.SortStableFunc(files, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return files
}

func sizeText(size int64) string {
	value, unit := float64(size)/1000, 0
	for ; value >= 1000 && unit < 3; unit++ {
		value /= 1000
	}
	return fmt.Sprintf("%.1f %cB", value, "kMGT"[unit])
}

func interfaceNames() (names []string) {
	interfaces, _ := capture.Interfaces() // completion has nowhere to report
	for _, i := range interfaces {
		names = append(names, i.Name)
	}
	return names
}
