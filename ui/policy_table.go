package ui

import (
	"cmp"
	"fmt"
	"strings"

	"commscope/internal/base/finding"
	"commscope/internal/base/text"
	"commscope/internal/judge/session"
	"commscope/internal/output/report"
	"commscope/internal/query/policy"
)

// drawPair draws what the router did between the chosen neighbours, and under it a few words on the selection.
func (p *policyPage) drawPair(m *inspector, a area) []string {
	pair, inner := p.choice.pair, a.inside()
	f := frame{area: a, title: pairTitle(pair, inner.width), focused: p.inTable}
	if !p.inTable {
		f.titleColor = accent
	}
	words := p.describeSelection(m, inner.width)
	if len(pair.Lines) == 0 {
		p.changes = table{}
		return f.draw(m.theme, words)
	}
	// While the table has the keys, its words have the same room on every line, so that it does not jump.
	room := 4
	if !p.inTable {
		room = min(len(words), room)
	}
	upper, _ := inner.split(min(inner.height/3, room))
	t := &p.changes
	t.total, t.rows = len(pair.Lines), upper
	t.settle(t.total, upper.height)
	shown := pair.Lines[t.top:min(t.top+upper.height, t.total)]
	c := changeColumnsOf(pair, inner.width)
	var lines []string
	for i := range shown {
		out := m.theme.line(inner.width).on(shade(p.inTable && t.top+i == t.cursor, true))
		out.tight = m.width < compactWidth
		c.draw(m, out, &shown[i])
		lines = append(lines, out.String())
	}
	if len(lines)+len(words) < inner.height {
		lines = fit(lines, inner.width, len(lines)+1)
	}
	f.caption = hiddenChanges(pair.Lines[t.top+len(shown):])
	return f.draw(m.theme, append(lines, words...))
}

func hiddenChanges(lines []policy.Line) string {
	if len(lines) == 0 {
		return ""
	}
	odd := 0
	for i := range lines {
		if lines[i].Findings > 0 || lines[i].Exception {
			odd++
		}
	}
	if odd > 0 {
		return fmt.Sprintf("↓ %s more; n goes to the %s with findings or exceptions", text.Number(len(lines)), text.Number(odd))
	}
	return "↓ " + text.Number(len(lines)) + " more"
}

// pairTitle leaves the addresses out if they do not fit.
func pairTitle(pair *policy.Pair, width int) string {
	title := func(name func(*policy.Link) string) string {
		routes := text.Count(pair.Routes, "route")
		if pair.From == nil {
			return fmt.Sprintf("To %s, %s whose arrival was not seen", name(pair.To), routes)
		}
		return fmt.Sprintf("From %s to %s, %s", name(pair.From), name(pair.To), routes)
	}
	whole := title(func(link *policy.Link) string { return report.End{Speaker: link.Neighbour}.String() })
	if len(whole) <= width {
		return whole
	}
	// Inside one AS only the address tells the neighbours apart.
	if inside := pair.To.Edge == session.IBGP.Title(); inside && len(title(neighbourAddress)) <= width {
		return title(neighbourAddress)
	}
	return title(func(link *policy.Link) string {
		if link.Neighbour.ASFrom == session.Missing {
			return neighbourAddress(link)
		}
		return fmt.Sprintf("AS %d", link.Neighbour.AS)
	})
}

// describeSelection puts the selected line into words, or else the pair.
func (p *policyPage) describeSelection(m *inspector, width int) []string {
	pair := p.choice.pair
	marks, sentences := pair.Marks, pairSentences(pair)
	if line := p.selectedLine(); line != nil {
		marks, sentences = line.Marks, lineSentences(m, line)
	}
	lines := m.theme.paragraph(style{}, strings.Join(sentences, " "), width)
	if marks.Findings > 0 {
		found := fmt.Sprintf("%s %s: %s", symbolOf(marks.Worst), text.Count(marks.Findings, "finding"), strings.Join(marks.Codes, ", "))
		lines = append(lines, m.theme.paragraph(colorOf(marks.Worst).text(), found, width)...)
	}
	return lines
}

func pairSentences(pair *policy.Pair) (sentences []string) {
	switch {
	case pair.From == nil:
		return []string{"They are the router's own, or they reached it before the input began or on a session that it lacks, so what changed is unknown."}
	case len(pair.Lines) == 0:
		sentences = append(sentences, "They had no communities, and the router added none.")
	case pair.Exceptions > 0:
		sentences = append(sentences, text.Count(pair.Exceptions, "exception")+" to what the router does with the other routes.")
	}
	if pair.Partial {
		sentences = append(sentences, "Some values were counted only in their patterns; a larger --keep counts each.")
	}
	if pair.Unsure > 0 {
		sentences = append(sentences, "For "+text.Count(pair.Unsure, "route")+" this source is only the likeliest.")
	}
	return sentences
}

func lineSentences(m *inspector, line *policy.Line) []string {
	sentences := []string{line.Text + " was " + line.Share() + "."}
	if line.Values > 1 {
		sentences = append(sentences, "It stands for "+text.Count(line.Values, "value")+".")
	}
	if meaning := meaningOfLine(m, line); meaning != "" {
		sentences = append(sentences, strings.TrimSuffix(meaning, ".")+".")
	}
	return sentences
}

func meaningOfLine(m *inspector, line *policy.Line) string {
	if len(line.Community.Bytes) == 0 {
		return ""
	}
	return report.Meaning(line.Community, m.config.Meanings)
}

// changeColumns has the widths of a pair's table, and the number of routes that fills a bar.
type changeColumns struct{ word, value, bar, count, routes int }

func changeColumnsOf(pair *policy.Pair, width int) changeColumns {
	const sample = 500
	c := changeColumns{bar: min(max(width/8, 4), 24), routes: max(pair.Routes, 1)}
	if width >= compactWidth {
		c.word = len("removed")
	}
	for i := range pair.Lines[:min(len(pair.Lines), sample)] {
		line := &pair.Lines[i]
		c.value = max(c.value, min(widthOf(line.Text), width*3/10))
		c.count = max(c.count, len(shareOf(line)))
	}
	return c
}

// shareOf leaves out the whole where every route that could have had the change did.
func shareOf(line *policy.Line) string {
	if line.Routes == line.Of {
		return text.Number(line.Routes)
	}
	return text.Number(line.Routes) + " of " + text.Number(line.Of)
}

func colorOfChange(change policy.Change) color {
	switch change {
	case policy.Added:
		return good
	case policy.Removed:
		return firstField
	case policy.Kept:
		return accent
	default:
		return muted
	}
}

func (c changeColumns) draw(m *inspector, out *line, line *policy.Line) {
	hue, value := colorOfChange(line.Change), style{}
	switch {
	case line.Worst > finding.Note:
		value = colorOf(line.Worst).strong()
	case line.Exception:
		value = warningColor.strong()
	}
	out.add(hue.strong(), line.Change.Sign()).gap(1).optional(hue.text(), line.Change.String(), c.word).cell(value, line.Text, c.value)
	end := out.used + c.bar + out.gutter()
	c.drawBar(out, style{fg: cmp.Or(value.fg, hue)}, line)
	out.to(end).figure(value, shareOf(line), c.count).gap(2 - out.gutter())
	if line.Findings > 0 {
		out.add(colorOf(line.Worst).text(), symbolOf(line.Worst)+" "+strings.Join(line.Codes, " ")).gap(2)
	}
	if line.Exception {
		out.add(warningColor.strong(), "◀ exception").gap(2)
	}
	if line.Values > 1 {
		out.add(muted.text(), text.Count(line.Values, "value"))
	}
	out.add(muted.text(), meaningOfLine(m, line))
}

// drawBar shades the routes that could have had the change and did not. A few among many are a sliver.
func (c changeColumns) drawBar(out *line, s style, line *policy.Line) {
	cells := func(routes int) int { return min(int(float64(routes)*float64(c.bar)/float64(c.routes)+0.5), c.bar) }
	bar := strings.Repeat("▇", cells(line.Routes))
	if bar == "" {
		bar = "▏"
	}
	out.add(s, bar).add(rule.text(), strings.Repeat("░", max(cells(line.Of)-widthOf(bar), 0)))
}
