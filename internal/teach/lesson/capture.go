package lesson

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"

	"commscope/capture"
	"commscope/dissect"
	"commscope/internal/output/export"
	"commscope/internal/teach/hexpaste"
	"commscope/internal/teach/scene"
	"commscope/internal/teach/wire"
)

// greetingMessages is the two OPENs and two KEEPALIVEs that start a session.
const greetingMessages = 4

// source returns the lesson's packets, and the number of each named message.
func (l *Lesson) source() (capture.Source, map[string]int, error) {
	switch {
	case l.Capture == "" && len(l.Messages) == 0:
		return nil, nil, l.locate(wrong("messages", `a lesson needs packets; add "capture: FILE", or "routers:" and "messages:"`))
	case l.Capture != "" && len(l.Messages) > 0:
		return nil, nil, l.locate(wrong("capture", "a lesson has either a capture or messages; remove one"))
	case l.Capture != "":
		source, err := capture.OpenFiles([]string{l.capturePath()}, false)
		if err != nil {
			return nil, nil, l.locate(wrong("capture", "%v; name a capture file, relative to the lesson", err))
		}
		return source, nil, nil
	}
	var s scene.Scene
	links := map[[2]string]*scene.Link{}
	numbers := map[string]int{}
	n := 0
	for i, m := range l.Messages {
		from, fromErr := l.router(i, "from", m.From)
		to, toErr := l.router(i, "to", m.To)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return nil, nil, l.locate(err)
		}
		data, err := l.build(m, from, to)
		if err != nil {
			return nil, nil, l.locate(inEntry("messages", i, err))
		}
		pair := [2]string{min(m.From, m.To), max(m.From, m.To)}
		if links[pair] == nil {
			links[pair], n = s.Link(from, to).Establish(), n+greetingMessages
		}
		links[pair].Send(from, data)
		n++
		numbers[m.Name] = n
	}
	return s.Source(), numbers, nil
}

func (l *Lesson) capturePath() string {
	path := l.Capture
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(l.path), path)
	}
	if path == "-" { // a file's name here, not standard input
		return "./-"
	}
	return path
}

// router looks up the name that a key of a message has.
func (l *Lesson) router(message int, key, name string) (scene.Router, error) {
	r, known := l.Routers[name]
	if !known {
		fix := `list it under "routers:"`
		if len(l.Routers) > 0 {
			fix = fmt.Sprintf("write %q with one of %s, or %s", key+":", strings.Join(slices.Sorted(maps.Keys(l.Routers)), ", "), fix)
		}
		return scene.Router{}, inEntry("messages", message, wrong(key, "%q is not among the routers; %s", name, fix))
	}
	lacks := func(key, fix string) error {
		return &mistake{[]string{"routers", name, key}, fmt.Sprintf("router %s needs %s", name, fix)}
	}
	addr, addrErr := netip.ParseAddr(r.Address)
	id, idErr := netip.ParseAddr(cmp.Or(r.ID, r.Address))
	switch {
	case addrErr != nil:
		return scene.Router{}, lacks("address", `an IP address, as in "address: 192.0.2.1"`)
	case idErr != nil || !id.Is4():
		return scene.Router{}, lacks("id", `an IPv4 address as its BGP identifier, as in "id: 192.0.2.1"`)
	case r.AS == 0:
		return scene.Router{}, lacks("as", `an AS, as in "as: 64496"`)
	}
	return scene.Router{Addr: addr, AS: r.AS, ID: id}, nil
}

func parseHex(keys, text string) ([]byte, error) {
	data, err := hexpaste.Parse(text)
	if at, ok := errors.AsType[*hexpaste.Error](err); ok {
		// Its line counts from the start of the value, not of the file.
		return nil, wrong(keys, "%s; write pairs of digits such as c0 08", at.Text)
	}
	if err != nil {
		return nil, wrong(keys, "%v", err)
	}
	return data, nil
}

func (l *Lesson) build(m Message, from, to scene.Router) ([]byte, error) {
	if from.Addr == to.Addr || from.Addr.Is4() != to.Addr.Is4() {
		return nil, wrong("to", "from and to need different addresses of one family; name another router, or change its address")
	}
	if m.Hex != "" {
		return parseHex("hex", m.Hex)
	}
	internal := from.AS == to.AS || len(m.ConfedPath) > 0 || slices.Contains(l.Confed, from.AS) && slices.Contains(l.Confed, to.AS)
	u := wire.Update{Path: m.Path, ConfedPath: m.ConfedPath, LocalPref: internal, NextHop: from.Addr}
	if u.Path == nil && !internal {
		u.Path = []uint32{from.AS}
	}
	var announceErr, withdrawErr, err error
	u.Announce, announceErr = prefixes("announce", m.Announce)
	u.Withdraw, withdrawErr = prefixes("withdraw", m.Withdraw)
	u.Attributes, err = communities(m.Communities)
	if err := cmp.Or(announceErr, withdrawErr, err); err != nil {
		return nil, err
	}
	for i, text := range m.Attributes {
		attribute, err := parseHex(fmt.Sprint("attributes ", i), text)
		if err != nil {
			return nil, err
		}
		u.Attributes = append(u.Attributes, attribute)
	}
	data := u.Bytes()
	if len(data) > dissect.MaxMessage {
		return nil, fmt.Errorf("it comes to %d bytes, more than a message holds; split it in two", len(data))
	}
	return data, nil
}

func communities(texts []string) ([][]byte, error) {
	for i, text := range texts {
		if _, err := dissect.ParseCommunity(text); err != nil {
			return nil, wrong(fmt.Sprint("communities ", i), "%v", err)
		}
	}
	return scene.Communities(texts...)
}

func prefixes(key string, texts []string) (all []netip.Prefix, err error) {
	for i, text := range texts {
		prefix, err := netip.ParsePrefix(text)
		if err != nil {
			return nil, wrong(fmt.Sprint(key, " ", i), "%q is not a prefix such as 203.0.113.0/24", text)
		}
		all = append(all, prefix.Masked())
	}
	return all, nil
}

// Save writes the lesson's packets to a file that Wireshark opens.
func (l *Lesson) Save(path string) (err error) {
	if err := export.Refuse(path, []string{l.path, l.capturePath()}); err != nil {
		return err
	}
	source, _, err := l.source()
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, source.Close()) }()
	out, err := capture.Create(path, source)
	if err != nil {
		return err
	}
	for err == nil {
		var packet *capture.Packet
		if packet, err = source.Next(); err == nil {
			err = out.Write(packet)
		} else if _, damaged := errors.AsType[*capture.Damage](err); damaged {
			err = nil
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return cmp.Or(err, out.Close())
}
