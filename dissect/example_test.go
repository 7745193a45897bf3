package dissect_test

import (
	"errors"
	"fmt"
	"io"
	"log"

	"commscope/capture"
	"commscope/dissect"
	"commscope/reassembly"
)

// faultPrinter prints the errors in each message that it is given.
type faultPrinter struct{ scanner *dissect.Scanner }

func (p faultPrinter) Message(s *reassembly.Stream, data []byte, frames []reassembly.Frame) {
	var summary dissect.Summary
	p.scanner.Reset()
	p.scanner.Scan(&summary, data, dissect.Options{})
	for _, f := range summary.Findings {
		if f.Code.Severity() == dissect.SeverityError {
			fmt.Printf("frame %d from %s: %s: %s\n", frames[0].Number, s.Src.Addr(), f.Code, f.Text())
		}
	}
	if summary.Action() == dissect.TreatAsWithdraw {
		for _, route := range summary.Routes {
			fmt.Println("  lost:", summary.RouteText(route))
		}
	}
}

func (faultPrinter) Gap(*reassembly.Stream, reassembly.Gap)                         {}
func (faultPrinter) Closed(*reassembly.Stream, reassembly.Ending, reassembly.Frame) {}

// From a capture file to its findings: packets, TCP segments, messages, and what is wrong with them.
func Example() {
	source, err := capture.OpenFiles([]string{"../testdata/pcaps/malformed-bird.pcap"}, false)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = source.Close() }()

	decoder := capture.NewDecoder([]uint16{179})
	assembler := reassembly.New(faultPrinter{dissect.NewScanner()})
	for {
		packet, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if errors.Is(err, capture.ErrIdle) {
			continue
		}
		if err != nil {
			fmt.Println(err)
			break
		}
		if segment, _ := decoder.Decode(packet); segment != nil {
			assembler.Add(segment)
		}
	}
	assembler.Flush()
	// Output:
	// frame 36 from 198.51.100.1: malformed.community-length: COMMUNITIES is 6 bytes: one 4-byte value and 2 left over
	//   lost: 203.0.113.0/28
	// frame 44 from 198.51.100.1: malformed.community-length: EXTENDED_COMMUNITIES is 12 bytes: one 8-byte value and 4 left over
	//   lost: 203.0.113.16/28
	// frame 52 from 198.51.100.1: malformed.community-length: LARGE_COMMUNITY is 16 bytes: one 12-byte value and 4 left over
	//   lost: 203.0.113.32/28
}
