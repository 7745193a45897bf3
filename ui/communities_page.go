package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"commscope/internal/base/dictionary"
	"commscope/internal/base/text"
	"commscope/internal/output/report"
	"commscope/internal/query/census"
	"commscope/internal/store"
)

// communitiesPage is the census of distinct communities. It counts only while it is shown.
type communitiesPage struct {
	table
	order  census.Order
	search string

	// census belongs to the job under way, if there is one.
	census census.Census
	// listing is the job's too: how long the last list took to sort.
	listing time.Duration
	busy    bool
	shown   censusResult
}

// censusResult is the lines to show, and what they were made for.
type censusResult struct {
	entries    []census.Entry
	distinct   int
	loss       string
	mostRoutes int
	counted    int // rows
	order      census.Order
	search     string
	at         time.Time
}

func (p *communitiesPage) catchUp(m *inspector) {
	view := m.view
	behind := view.End - p.shown.counted
	grown := behind > 0 && (view.Status.Done || behind > fewRows || time.Since(p.shown.at) > moment)
	if p.busy || !grown && p.shown.order == p.order && p.shown.search == p.search {
		return
	}
	p.busy = true
	asked := censusResult{order: p.order, search: p.search, counted: max(p.shown.counted, view.Start)}
	ctx, meanings := m.ctx, m.config.Meanings
	m.work(view.Start, view.End, func() result {
		p.count(ctx, &view, &asked)
		began := time.Now()
		p.list(&asked, meanings)
		p.listing = time.Since(began)
		return func(m *inspector) {
			asked.at = time.Now()
			p.busy, p.shown = false, asked
			p.total = len(asked.entries)
			p.catchUp(m)
		}
	})
}

// count goes on for a moment, so that the list fills in and the counting stops when the user leaves.
func (p *communitiesPage) count(ctx context.Context, view *store.View, r *censusResult) {
	const step = 1 << 16
	began := time.Now()
	for r.counted < view.End && time.Since(began) < nextMoment(p.listing) {
		to := min(r.counted+step, view.End)
		p.census.Count(ctx, view, r.counted, to)
		r.counted = to
	}
}

func (p *communitiesPage) list(r *censusResult, meanings *dictionary.Dictionary) {
	r.entries = p.census.Entries(r.order)
	r.distinct, r.loss = len(r.entries), p.census.Loss()
	if wanted := strings.ToLower(r.search); wanted != "" {
		r.entries = slices.DeleteFunc(r.entries, func(e census.Entry) bool {
			c := e.Community
			return !strings.Contains(strings.ToLower(c.String()+" "+c.Kind.String()+" "+report.Meaning(c, meanings)), wanted)
		})
	}
	for _, e := range r.entries {
		r.mostRoutes = max(r.mostRoutes, e.Routes)
	}
}

func (p *communitiesPage) nextOrder() { p.order, p.scroll = (p.order+1)%census.Orders, scroll{} }

func (m *inspector) askSearch() {
	search := func(m *inspector, text string) { m.communities.search, m.communities.scroll = text, scroll{} }
	m.ask(&prompt{label: "Search values and meanings: ", accept: search, changed: search}, m.communities.search)
}

func (p *communitiesPage) status(m *inspector, width int) string {
	r, out := &p.shown, m.theme.line(width).gap(1)
	if r.search != "" {
		out.add(good.text(), fmt.Sprintf("%s with %q", text.Number(len(r.entries)), r.search)).add(muted.text(), " of ")
	}
	out.add(muted.text(), text.Count(r.distinct, "distinct value")+", by "+r.order.String())
	if rows := m.view.End - m.view.Start; m.view.End-r.counted > fewRows {
		progress := m.theme.line(width)
		progressBar(progress, "counting", percentOf(max(r.counted-m.view.Start, 0), rows))
		out.right(progress.gap(1))
	}
	return out.String()
}

func (p *communitiesPage) draw(m *inspector, a area) []string {
	entries, lines := p.shown.entries, []string{p.status(m, a.width)}
	if loss := p.shown.loss; loss != "" {
		lines = append(lines, m.warning(loss, a.width)...)
	}
	_, a = a.split(a.height - len(lines))
	if len(entries) == 0 {
		p.total = 0
		if p.busy {
			return lines
		}
		return append(lines, m.notice(a, "No communities to show.")...)
	}
	upper, lower := a.split(min(a.height/3, 5))
	p.settle(len(entries), upper.height-1)
	value := len("Community")
	routes := max(len("Routes"), len(text.Number(p.shown.mostRoutes)))
	bars := max(a.width/6-7, 0)
	for _, e := range entries[p.top:min(p.top+upper.height, len(entries))] {
		value = max(value, min(len(e.Community.String()), a.width/4))
	}
	const kind, sessions = 9, 8
	h := accent.strong()
	heading := m.listLine(a.width).gap(1).cell(h, "Community", value).cell(h, "Kind", kind).figure(h, "Routes", routes).gap(bars).figure(h, "Sessions", sessions).add(h, "Meaning")
	lines = append(lines, p.lines(m, upper, len(entries), heading, func(out *line, i int) {
		e := &entries[i]
		c, filled := e.Community, (e.Routes*bars+p.shown.mostRoutes-1)/max(p.shown.mostRoutes, 1)
		out.gap(1).cell(normal.strong(), c.String(), value).cell(turnColor(int(c.Kind)).text(), c.Kind.String(), kind).figure(style{}, text.Number(e.Routes), routes)
		out.add(turnColor(int(c.Kind)).text(), strings.Repeat("▇", max(filled, 0))).gap(bars - max(filled, 0))
		out.figure(muted.text(), text.Number(e.Sessions()), sessions).text(report.Meaning(c, m.config.Meanings))
	})...)
	e := &entries[p.cursor]
	help, reference := m.helpOn(&item{node: e.Community.Tree().Roots[0]}, lower.inside().width)
	title := fmt.Sprintf("In %s on %s, first in message %d", text.Count(e.Messages, "message"), text.Count(e.Sessions(), "session"), e.FirstN)
	return append(lines, frame{area: lower, title: title, caption: reference}.draw(m.theme, help)...)
}

func (p *communitiesPage) enter(m *inspector) {
	if p.cursor < len(p.shown.entries) {
		m.useFilter("community == " + p.shown.entries[p.cursor].Community.String())
	}
}

func (p *communitiesPage) click(m *inspector, x, y int) {
	if p.pick(x, y) {
		p.enter(m)
	}
}
