package main

import (
	"slices"
	"strings"
	"testing"

	"commscope/internal/dev/feedtest"
	"commscope/internal/dev/pipetest"
	"commscope/internal/teach/wire"
)

func TestADepartureThatIsReportedBeforeItsArrival(t *testing.T) {
	const adjRIBOutAfterPolicy = 0x50 // RFC 8671 section 4
	router := feedtest.Router{Addr: "192.0.2.2", ID: "192.0.2.2", AS: 64500, Port: 40001}
	in := feedtest.Peer{Addr: "192.0.2.1", AS: 64496}
	out := feedtest.Peer{Addr: "192.0.2.3", AS: 64510, Flags: adjRIBOutAfterPolicy}
	start := slices.Concat(feedtest.Initiation("r"), in.Up(router), out.Up(router))
	sent := out.Monitor(pipetest.Update("+203.0.113.0/24 64500 64496"))
	tagged := in.Monitor(pipetest.Update("+203.0.113.0/24 64496 NO_EXPORT"))
	for name, c := range map[string]struct {
		records [][]byte
		want    string
	}{
		"in the first dump":    {[][]byte{sent, tagged}, "had reported in message 5 that it sent it to AS 64510"},
		"after the End-of-RIB": {[][]byte{sent, in.Monitor(wire.RawUpdate(nil, nil, nil)), tagged}, "no findings"},
		"tagged only later":    {[][]byte{sent, in.Monitor(pipetest.Update("+203.0.113.0/24 64496")), tagged}, "no findings"},
		"with another path":    {[][]byte{sent, in.Monitor(pipetest.Update("+203.0.113.0/24 64496 64497 NO_EXPORT"))}, "no findings"},
	} {
		t.Run(name, func(t *testing.T) {
			feed := tempFile(t, "r.bmp", slices.Concat(start, slices.Concat(c.records...)))
			if report := finish(t, program("check", feed)).expect(t, 0).stdout; !strings.Contains(report, c.want) {
				t.Errorf("no %q in %s", c.want, report)
			}
		})
	}
}
