package main

import (
	"path/filepath"
	"testing"
)

// Only the cooked headers of this capture show that the router's two addresses are one host.
func TestASavedProofKeepsItsHost(t *testing.T) {
	out := filepath.Join(t.TempDir(), "leaks.pcap")
	finish(t, program("dump", "-Y", "leak", "--with-proof", "-w", out, "internal/judge/leak/testdata/midsession.pcap")).expect(t, 0)
	finish(t, program("check", out)).expect(t, 1, "3 messages in 2 sessions: 2 errors")
}
