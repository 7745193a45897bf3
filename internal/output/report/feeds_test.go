package report

import (
	"net/netip"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/feed"
	"commscope/internal/judge/session"
	"commscope/internal/store"
	"commscope/internal/teach/wire"
)

func keepaliveOn(stream feed.Stream) (text, object string) {
	context := &session.Context{Stream: &stream, Sender: session.Speaker{Addr: stream.Src}, Receiver: session.Speaker{Addr: stream.Dst}}
	row := store.Row{N: 1, Context: context, Data: wire.Keepalive(), Frames: []feed.Frame{{Number: 1}}}
	var summary dissect.Summary
	row.Scan(dissect.NewScanner(), &summary)
	return string(Dump{}.Append(nil, &row, &summary)), string(new(JSON).AppendMessage(nil, &row, &summary))
}

func TestOnlyFeedsHaveAFeedAndAView(t *testing.T) {
	peer, nowhere := netip.MustParseAddrPort("192.0.2.1:0"), netip.MustParseAddrPort("0.0.0.0:0")
	text, object := keepaliveOn(feed.Stream{Src: peer, Dst: peer})
	if strings.Contains(text, "wire") || strings.Contains(object, `"feed"`) || strings.Contains(object, `"view"`) {
		t.Errorf("from a capture:\n%s%s", text, object)
	}
	text, object = keepaliveOn(feed.Stream{Src: peer, Dst: nowhere, Format: feed.BMP, View: feed.InPre, Instance: "red", Receiver: feed.Party{Name: "edge\x1b[2J"}})
	if !strings.Contains(text, "192.0.2.1 > edge") || !strings.Contains(text, " in-pre vrf red KEEPALIVE") || strings.Contains(text+object, "\x1b") {
		t.Errorf("from a feed: %q", text)
	}
	if !strings.Contains(object, `"feed":"bmp","view":"in-pre","vrf":"red","dst_name":"edge`) {
		t.Errorf("from a feed: %s", object)
	}
	if text, _ = keepaliveOn(feed.Stream{Src: peer, Dst: nowhere, Format: feed.MRT, View: feed.Table}); !strings.Contains(text, "192.0.2.1 > router") {
		t.Errorf("from a table that names no router: %q", text)
	}
}
