package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"commscope/internal/dev/workload"
)

func TestTotalsStayTruePastKeep(t *testing.T) {
	const sessions = 3000
	path := filepath.Join(t.TempDir(), "reconnects.pcap")
	succeed(t, workload.Save(path, workload.Reconnects(sessions), 0))
	finish(t, program("check", "--keep", "1M", path)).expect(t, 0, "15,000 messages in 3,000 sessions", "capture.limit", "sessions)")
	finish(t, program("stats", "--keep", "1M", path)).expect(t, 0, "3,000 sessions in all", "3,000   3,000     standard  0:1")

	objects := finish(t, program("stats", "--json", "--keep", "1M", path)).expect(t, 0).stdout
	lines := strings.Split(strings.TrimSpace(objects), "\n")
	var limit struct {
		Sessions int
		Unlisted int `json:"unlisted_sessions"`
	}
	succeed(t, json.Unmarshal([]byte(lines[len(lines)-1]), &limit))
	if listed := strings.Count(objects, `"record":"session"`); limit.Sessions != sessions || listed+limit.Unlisted != sessions {
		t.Errorf("%d sessions are listed, and the last object is %+v", listed, limit)
	}
}
