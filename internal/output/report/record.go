package report

import (
	"strconv"

	"commscope/internal/feed"
	"commscope/internal/feed/header"
	"commscope/internal/store"
)

// views says in a few words, and then in full, what each view of a feed shows.
var views = [feed.Views]struct{ brief, help string }{
	feed.Wire:    {"as it was sent", "The router recorded the very bytes of the message."},
	feed.Table:   {"built around a table entry", "No router sent this UPDATE. The file has only the route and its attributes; the header, the lengths and the route's place are built."},
	feed.InPre:   {"from the peer, before policy", "Adj-RIB-In before the import policy: what the peer sent, which the router may have encoded anew."},
	feed.InPost:  {"from the peer, after policy", "Adj-RIB-In after the import policy. It is the router's own state, so nothing in it is a leak."},
	feed.LocRIB:  {"the router's best routes", "Loc-RIB: the routes that the router chose. It is the router's own state, so nothing in it is a leak."},
	feed.OutPre:  {"for the peer, before policy", "Adj-RIB-Out before the export policy. It is the router's own state, so nothing in it is a leak."},
	feed.OutPost: {"to the peer, after policy", "Adj-RIB-Out after the export policy: what the router sent."},
}

// IsBuilt reports whether a row's message was built around an entry of a table, and never sent.
func IsBuilt(row *store.Row) bool { return row.N != 0 && row.Context.Stream.View == feed.Table }

// feedDetails describes a row of a feed, which has a record's header where a capture has IP and TCP.
func feedDetails(row *store.Row) []Detail {
	stream, frame := row.Context.Stream, row.Frame()
	number := strconv.Itoa(frame.Number)
	details := []Detail{{
		Label: "Frame " + number, Value: frameTime(frame), Filter: "frame.number == " + number,
		Help: "The number of the record in its feed or, for BMP inside a capture, of the packet that completed it.",
	}}
	if record := header.Describe(stream.Format, row.Header); record.Label != "" {
		root := fieldDetail(record)
		root.Filter = "feed == " + stream.Format.String()
		details = append(details, root)
	}
	view := views[stream.View]
	return append(details,
		Detail{Label: "View", Value: stream.View.String() + ", " + view.brief, Filter: "view == " + stream.View.String(), Help: view.help},
		sessionDetail(row.Context),
	)
}

func fieldDetail(f header.Field) Detail {
	d := Detail{Label: f.Label, Value: f.Value, Help: f.Help}
	for _, child := range f.Children {
		d.Children = append(d.Children, fieldDetail(child))
	}
	return d
}
