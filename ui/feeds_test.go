package ui

import (
	"path/filepath"
	"testing"

	"commscope/internal/feed/merge"
	"commscope/internal/pipeline"
)

func feedConfig(tb testing.TB, name string) Config {
	tb.Helper()
	inputs, err := merge.Open([]string{filepath.Join("..", "testdata", "feeds", name)}, false)
	if err != nil {
		tb.Fatal(err)
	}
	return Config{Title: name, Store: read(tb, pipeline.Config{Source: inputs.Source(merge.Options{})}, inputs)}
}

func TestAFeedShowsItsRecordInPlaceOfIPAndTCP(t *testing.T) {
	d := start(t, feedConfig(t, "rib-out-leak.bmp"), 160, 70).keys("G").shows("out-post", "in-pre", "edge", "BMP record", "to the peer, after policy")
	d.keys("tab", "+", "g").shows("Peer address", "edge, AS 64500").lacks("Source port").lacks("Time to live")
	d.keys("+", "g", "down", "down", "f").shows("/ view == out-post")
	d.keys("5").shows("edge, AS 64500", "✖ leak.non-transitive")
}

func TestATableEntryIsShownAsBuilt(t *testing.T) {
	d := start(t, feedConfig(t, "bird-table4.mrt"), 80, 24).shows("table", "built around a table entry", "Bytes as built", "…2.2")
	d.lacks("0.0.0.0").keys("3").shows("not recorded").lacks(":0 ").lacks("0.0.0.0:")
}
