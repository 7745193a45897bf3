package ui

import (
	"cmp"
	"slices"
	"strings"
)

// command is a line of the one table that dispatch, the footer, the help and the manual are made from.
type command struct {
	section string
	keys    []string
	// shown is how the keys are written, if not as they are.
	shown string
	help  string
	when  func(*inspector) bool
	run   func(m *inspector, key string)

	// hint is the command's text in the footer, where it appears in the order of rank while hintWhen holds.
	hint     string
	rank     int
	hintWhen func(*inspector) bool
}

func always(*inspector) bool { return true }

func onMessages(m *inspector) bool { return m.page() == &m.messages }

func onMessage(m *inspector) bool {
	return onMessages(m) && m.messages.detail != nil && m.messages.detail.row.N != 0
}

func editing(m *inspector) bool { return onMessages(m) && m.messages.edit != nil }

func browsing(m *inspector) bool { return onMessages(m) && m.messages.edit == nil }

func inClass(m *inspector) bool { return onMessages(m) && m.class != nil }

func isLive(m *inspector) bool { return m.view.Status.Live && !m.view.Status.Done }

func plainly(run func(*inspector)) func(*inspector, string) {
	return func(m *inspector, _ string) { run(m) }
}

// either runs with true for the first of two kinds of key.
func either(first string, run func(*inspector, bool)) func(*inspector, string) {
	return func(m *inspector, key string) { run(m, slices.Contains(strings.Fields(first), key)) }
}

func moving(lines func(*inspector) int) func(*inspector, bool) {
	return func(m *inspector, down bool) {
		if down {
			m.page().move(m, lines(m))
		} else {
			m.page().move(m, -lines(m))
		}
	}
}

func keysOf(names string) []string { return strings.Fields(names) }

// commands returns the table. The first command that has a key and applies gets it.
func commands() []command {
	return slices.Concat(modeCommands(), policyCommands(), movingCommands(), findingCommands(), showingCommands())
}

func modeCommands() []command {
	const lesson, edit = "In a lesson", "Editing a copy"
	return []command{
		{section: lesson, keys: keysOf("enter"), help: "next step, or check the task", when: inClass, run: plainly(func(m *inspector) { m.class.advance(m) }), hint: "go on", rank: 1},
		{section: lesson, keys: keysOf("backspace"), help: "previous step", when: inClass, run: plainly(func(m *inspector) { m.class.retreat(m) }), hint: "back", rank: 9},
		{section: edit, keys: keysOf("e"), help: "edit a copy of the message", when: func(m *inspector) bool { return onMessage(m) && browsing(m) }, run: plainly((*inspector).startEdit), hint: "edit", rank: 22},
		{section: edit, keys: strings.Split("0123456789abcdefABCDEF", ""), shown: "0-9 a-f", help: "type over the byte", when: editing, run: (*inspector).typeDigit, hint: "type", rank: 2},
		{section: edit, keys: keysOf("x"), help: "flip the bit", when: editing, run: plainly((*inspector).flipBit), hint: "flip bit", rank: 3},
		{section: edit, keys: keysOf("[ ]"), help: "choose the bit", when: editing, run: either("]", (*inspector).moveBit), hint: "bit", rank: 5},
		{section: edit, keys: keysOf("u"), help: "undo", when: editing, run: plainly((*inspector).undoEdit), hint: "undo", rank: 4},
		{section: edit, keys: keysOf("U"), help: "undo everything", when: editing, run: plainly((*inspector).resetEdit), hint: "reset", rank: 10},
		{section: edit, keys: keysOf("esc"), help: "drop the copy", when: editing, run: plainly((*inspector).endEdit), hint: "done", rank: 6, hintWhen: func(m *inspector) bool { return m.class == nil }},
	}
}

func policyCommands() []command {
	const section = "In the policy view"
	onPolicy := func(m *inspector) bool { return m.page() == &m.policy && m.policy.hasRouters() }
	choosing := func(first string, choose func(*policyPage, *inspector, bool)) func(*inspector, string) {
		return either(first, func(m *inspector, forwards bool) {
			m.policy.touched = true
			choose(&m.policy, m, forwards)
		})
	}
	return []command{
		{section: section, keys: keysOf("left right h l"), shown: "← →", help: "choose the way in, or the way out", when: onPolicy, run: choosing("right l", (*policyPage).sideways), hint: "side", rank: 9},
		{section: section, keys: keysOf("tab shift+tab"), shown: "tab", help: "the same, and the table", when: onPolicy, run: choosing("tab", (*policyPage).cycleFocus), hint: "table", rank: 12},
		{section: section, keys: keysOf("[ ]"), help: "previous, next router", when: onPolicy, run: choosing("]", (*policyPage).nextRouter), hint: "router", rank: 10,
			hintWhen: func(m *inspector) bool { return len(m.policy.policy.Routers) > 1 }},
		{section: section, keys: keysOf("n N"), help: "next, previous finding or exception", when: onPolicy, run: choosing("n", (*policyPage).nextOddity), hint: "finding", rank: 11},
		{section: section, keys: keysOf("/"), help: "go to a neighbour or a router", when: onPolicy, run: plainly((*inspector).askNeighbour), hint: "find", rank: 13},
	}
}

func movingCommands() []command {
	const moves = "Moving"
	return []command{
		{section: moves, keys: keysOf("down up j k"), shown: "↓ ↑ j k", help: "down, up", when: always, run: either("down j", moving(func(*inspector) int { return 1 }))},
		{section: moves, keys: keysOf("pgdown pgup ctrl+f ctrl+b ctrl+d ctrl+u"), shown: "PgDn PgUp", help: "a page; also Ctrl-F, Ctrl-B", when: always, run: either("pgdown ctrl+f ctrl+d", moving((*inspector).pageLines))},
		{section: moves, keys: keysOf("g G home end"), shown: "g G", help: "first, last; also Home, End", when: always, run: either("G end", moving(func(*inspector) int { return farthest }))},
		{section: moves, keys: keysOf("left right h l"), shown: "← → h l", help: "fold, unfold; byte by byte", when: onMessages, run: either("right l", func(m *inspector, right bool) { m.messages.sideways(right) })},
		{keys: keysOf("left right h l"), when: func(m *inspector) bool { return m.page() == &m.sessions }, run: either("right l", func(m *inspector, down bool) { m.sessions.scrollDetails(down) })},
		{section: moves, keys: keysOf("tab shift+tab"), shown: "tab", help: "next pane; with Shift, previous", when: onMessages, run: either("tab", func(m *inspector, next bool) { m.messages.cycleFocus(next) }), hint: "pane", rank: 14},
		{section: moves, keys: []string{"enter", " "}, shown: "enter", help: "open what is selected", when: always, run: plainly(func(m *inspector) { m.page().enter(m) }), hint: "messages", rank: 7,
			hintWhen: func(m *inspector) bool {
				_, traces := m.page().(*tracePage)
				return traces || m.overlay == nil && m.tab != &m.messages
			}},
		{section: moves, keys: keysOf("1 2 3 4 5"), shown: "1-5", help: "the five views", when: always, run: func(m *inspector, key string) { m.show(m.tabs()[key[0]-'1']) }, hint: "views", rank: 16,
			hintWhen: func(m *inspector) bool { return m.class == nil }},
		{section: moves, keys: keysOf(":"), help: "go to a message or a frame", when: browsing, run: plainly((*inspector).askGoTo)},
		{section: moves, keys: keysOf("F"), help: "follow new messages again", when: func(m *inspector) bool { return browsing(m) && isLive(m) }, run: plainly(func(m *inspector) { m.messages.list.following = true })},
		{section: moves, keys: keysOf("esc"), help: "close, unzoom, or clear the filter", when: always, run: plainly((*inspector).escape), hint: "back", rank: 13,
			hintWhen: func(m *inspector) bool { return m.page() != &m.messages || m.messages.zoomed }},
	}
}

func findingCommands() []command {
	const finds, census = "Finding things", "In the communities view"
	onCensus := func(m *inspector) bool { return m.page() == &m.communities }
	return []command{
		{section: finds, keys: keysOf("n N"), help: "next, previous finding", when: func(m *inspector) bool { return m.overlay == nil && m.tab != &m.policy }, run: either("n", (*inspector).jumpToFinding), hint: "finding", rank: 11,
			hintWhen: func(m *inspector) bool { return browsing(m) && m.view.Counts != [4]int{} }},
		{section: finds, keys: keysOf("r"), help: "go to the message that a finding names", when: browsing, run: plainly((*inspector).goToRelated), hint: "related", rank: 12, hintWhen: func(m *inspector) bool { return m.messages.related() != 0 }},
		{section: finds, keys: keysOf("b backspace"), shown: "b", help: "come back from there", when: browsing, run: plainly((*inspector).goBack), hint: "back", rank: 10, hintWhen: func(m *inspector) bool { return len(m.messages.trail) > 0 }},
		{section: finds, keys: keysOf("t"), help: "trace the route hop by hop", when: onMessage, run: plainly((*inspector).openTrace), hint: "trace", rank: 15, hintWhen: func(m *inspector) bool { return len(m.messages.detail.tree.Routes) > 0 }},
		{section: census, keys: keysOf("/"), help: "search values and meanings", when: onCensus, run: plainly((*inspector).askSearch), hint: "search", rank: 9},
		{section: census, keys: keysOf("s"), help: "sort another way", when: onCensus, run: plainly(func(m *inspector) { m.communities.nextOrder() }), hint: "sort", rank: 10},
		{section: finds, keys: keysOf("/"), help: "filter the messages", when: always, run: plainly((*inspector).askFilter), hint: "filter", rank: 12, hintWhen: browsing},
		{section: finds, keys: keysOf("f"), help: "filter by the selected field", when: onMessage, run: plainly((*inspector).filterBySelection), hint: "filter by this", rank: 21},
	}
}

func showingCommands() []command {
	const shows, takes = "Showing", "Taking things out"
	return []command{
		{section: shows, keys: keysOf("i"), help: "box diagram of the selection", when: onMessage, run: plainly((*inspector).openDiagram), hint: "diagram", rank: 20},
		{section: shows, keys: keysOf("+ - = *"), shown: "+ -", help: "unfold all, fold all; again undoes it", when: onMessages, run: either("+ = *", func(m *inspector, open bool) { m.messages.foldAll(m, open) })},
		{section: shows, keys: keysOf("z"), help: "zoom the pane", when: onMessages, run: plainly(func(m *inspector) { m.messages.zoomed = !m.messages.zoomed }), hint: "zoom", rank: 23},
		{section: shows, keys: keysOf("T"), help: "relative, local or UTC time", when: always, run: plainly((*inspector).nextClock)},
		{section: shows, keys: keysOf("?"), help: "this help", when: always, run: plainly((*inspector).toggleHelp), hint: "help", rank: 98},
		{section: takes, keys: keysOf("w"), help: "save the listed messages as a pcap", when: browsing, run: plainly(func(m *inspector) { m.askSave(false) }), hint: "save", rank: 13},
		{section: takes, keys: keysOf("W"), help: "the same, with the proof of their findings", when: browsing, run: plainly(func(m *inspector) { m.askSave(true) })},
		{section: takes, keys: keysOf("y Y"), help: "copy the value, or its hex", when: onMessage, run: either("y", (*inspector).copySelection)},
		{section: takes, keys: keysOf("ctrl+y"), shown: "Ctrl-Y", help: "copy the whole tree", when: onMessage, run: plainly((*inspector).copyTree)},
		{section: takes, keys: keysOf("S"), help: "stop capturing, and stay", when: func(m *inspector) bool { return m.config.Stop != nil }, run: plainly(func(m *inspector) { m.config.Stop() })},
		{section: takes, keys: keysOf("q"), help: "quit; also Ctrl-C", when: always, run: plainly((*inspector).quit), hint: "quit", rank: 99},
	}
}

func (c *command) label() string { return cmp.Or(c.shown, strings.Join(c.keys, " ")) }

func commandFor(m *inspector, key string) *command {
	table := commands()
	if i := slices.IndexFunc(table, func(c command) bool { return slices.Contains(c.keys, key) && c.when(m) }); i >= 0 {
		return &table[i]
	}
	return nil
}

func footerHints(m *inspector) (hints []hint) {
	var offered []command
	taken := map[string]bool{}
	for _, c := range commands() {
		if !c.when(m) || taken[c.keys[0]] {
			continue
		}
		for _, key := range c.keys {
			taken[key] = true
		}
		if c.hint != "" && (c.hintWhen == nil || c.hintWhen(m)) {
			offered = append(offered, c)
		}
	}
	slices.SortStableFunc(offered, func(a, b command) int { return a.rank - b.rank })
	for _, c := range offered {
		hints = append(hints, hint{strings.Replace(c.label(), "n N", "n", 1), c.hint})
	}
	return hints
}

func (m *inspector) pageLines() int {
	if onMessages(m) {
		return max(m.messages.layout(m).panes[m.messages.focus].height-2, 1)
	}
	return max(m.body().height/2, 1)
}

// escape steps back from whatever was last opened.
func (m *inspector) escape() {
	switch {
	case m.overlay != nil:
		m.overlay = nil
	case m.tab == &m.communities && m.communities.search != "":
		m.communities.search = ""
	case m.tab != &m.messages:
		m.show(&m.messages)
	case m.messages.zoomed:
		m.messages.zoomed = false
	default:
		m.applyFilter("")
	}
}
