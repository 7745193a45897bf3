// This program uses the public packages as they were first released. It lists the
// messages of a capture, and copies the packets to another file.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"commscope/capture"
	"commscope/dissect"
	"commscope/reassembly"
	"commscope/ui"
)

// counter is a Source of the program's own.
type counter struct {
	from    capture.Source
	packets int
}

func (c *counter) Next() (*capture.Packet, error) {
	p, err := c.from.Next()
	if err == nil {
		c.packets++
	}
	return p, err
}

func (c *counter) Status() capture.Status { return c.from.Status() }
func (c *counter) Close() error           { return c.from.Close() }

// printer is a Watcher of the program's own.
type printer struct {
	scanner *dissect.Scanner
	streams map[reassembly.Stream]int
	routes  map[string]int
}

var _ reassembly.Watcher = (*printer)(nil)

func (p *printer) Gap(_ *reassembly.Stream, g reassembly.Gap)                     { fmt.Println("gap", g.Missing) }
func (p *printer) Closed(*reassembly.Stream, reassembly.Ending, reassembly.Frame) {}
func (p *printer) Closing(*reassembly.Stream)                                     {}
func (p *printer) Behind(*reassembly.Stream)                                      {}

func (p *printer) Message(stream *reassembly.Stream, data []byte, frames []reassembly.Frame) {
	p.streams[*stream]++
	p.scanner.Reset()
	var s dissect.Summary
	p.scanner.Scan(&s, data, dissect.Options{})
	fmt.Println("frame", frames[len(frames)-1].Number, stream.Src, s.Type)
	if s.Open != nil && *s.Open != (dissect.Open{}) {
		fmt.Println("  open", s.Open.AS, s.Open.ID, s.Open.HoldTime, s.Open.FourOctetAS)
	}
	if s.Notification != nil {
		fmt.Println("  notification", s.Notification.Code, s.Notification.Subcode, s.Notification.AboutUpdate())
	}
	for _, r := range s.Routes {
		p.routes[string(s.AppendRouteKey(nil, r))]++
		prefix, _ := s.Prefix(r)
		fmt.Println("  route", prefix, r.Family == dissect.IPv4Unicast, "path", s.Path, "local", s.Has(dissect.AttrLocalPref))
	}
	for c := range s.Communities() {
		fmt.Println("  community", c.Kind, c, c.Offset, c.Scope()&dissect.StopsAtAS != 0)
	}
	for i := range s.Nodes {
		fmt.Println("  next hop", s.Nodes[i].Addr())
	}
	for _, f := range s.Findings {
		fmt.Println("  finding", f.Code.String(), f.Action.String(), f.Action == s.Action(), f.Text() != "")
	}
	covered := 0
	for _, n := range dissect.Dissect(data, dissect.Options{}).Roots {
		covered += len(n.Bytes())
	}
	if covered != len(data) {
		fmt.Println("  the tree covers", covered, "of", len(data), "bytes")
	}
}

func fieldsNamed(name string) []*dissect.Field {
	return slices.DeleteFunc(dissect.Fields(), func(f *dissect.Field) bool { return !slices.Contains(f.Names(), name) })
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// choose needs a terminal, so it is only compiled.
func choose(ctx context.Context) (int, bool, error) {
	return ui.Choose(ctx, ui.Menu{
		Entries: []ui.Entry{{Section: "Files", Name: "demo.pcap", Detail: "two sessions"}},
		Look:    ui.Look{Theme: ui.DarkTheme, ASCII: true},
	})
}

func main() {
	file, err := capture.OpenFiles(os.Args[1:2], false)
	check(err)
	source := &counter{from: file}
	out, err := capture.Create(os.Args[2], source)
	check(err)
	p := &printer{
		scanner: dissect.NewScanner(fieldsNamed("bgp.update.path_attribute.next_hop")...),
		streams: map[reassembly.Stream]int{},
		routes:  map[string]int{},
	}
	decoder := capture.NewDecoder([]uint16{179})
	assembler := reassembly.New(p)
	for {
		packet, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		check(out.Write(packet))
		if segment, _ := decoder.Decode(packet); segment != nil {
			assembler.Add(segment)
		}
	}
	assembler.Flush()
	check(errors.Join(out.Close(), source.Close()))
	fmt.Println(source.packets, "packets,", len(p.streams), "streams,", len(p.routes), "routes")

	target, err := dissect.ParseCommunity("rt:64496:100")
	check(err)
	fmt.Printf("%s is %x\n", target, target.Bytes)
	_, err = dissect.ParseCommunity("neither")
	fmt.Println(errors.Is(err, dissect.ErrNoCommunity))
}
