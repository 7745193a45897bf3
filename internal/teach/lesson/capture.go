package lesson

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"path/filepath"
	"slices"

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
	if (l.Capture == "") == (len(l.Messages) == 0) {
		return nil, nil, l.problem("a lesson needs either a capture or messages")
	}
	if l.Capture != "" {
		source, err := capture.OpenFiles([]string{l.capturePath()}, false)
		return source, nil, err
	}
	var s scene.Scene
	links := map[[2]string]*scene.Link{}
	numbers := map[string]int{}
	n := 0
	for i, m := range l.Messages {
		from, fromErr := l.router(m.From)
		to, toErr := l.router(m.To)
		data, err := l.build(m, from, to)
		if err := cmp.Or(fromErr, toErr, err); err != nil {
			return nil, nil, l.problem("message %d: %w", i+1, err)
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

func (l *Lesson) router(name string) (scene.Router, error) {
	r, known := l.Routers[name]
	if !known {
		return scene.Router{}, fmt.Errorf("%q is not among the routers", name)
	}
	addr, addrErr := netip.ParseAddr(r.Address)
	id, idErr := netip.ParseAddr(cmp.Or(r.ID, r.Address))
	if addrErr != nil || idErr != nil || !id.Is4() || r.AS == 0 {
		return scene.Router{}, fmt.Errorf("router %s needs an address and an as, and with an IPv6 address an IPv4 id", name)
	}
	return scene.Router{Addr: addr, AS: r.AS, ID: id}, nil
}

func (l *Lesson) build(m Message, from, to scene.Router) ([]byte, error) {
	if from.Addr == to.Addr || from.Addr.Is4() != to.Addr.Is4() {
		return nil, errors.New("from and to need different addresses of one family")
	}
	if m.Hex != "" {
		return hexpaste.Parse(m.Hex)
	}
	internal := from.AS == to.AS || len(m.ConfedPath) > 0 || slices.Contains(l.Confed, from.AS) && slices.Contains(l.Confed, to.AS)
	u := wire.Update{Path: m.Path, ConfedPath: m.ConfedPath, LocalPref: internal, NextHop: from.Addr}
	if u.Path == nil && !internal {
		u.Path = []uint32{from.AS}
	}
	var announceErr, withdrawErr, err error
	u.Announce, announceErr = prefixes(m.Announce)
	u.Withdraw, withdrawErr = prefixes(m.Withdraw)
	u.Attributes, err = scene.Communities(m.Communities...)
	if err := cmp.Or(announceErr, withdrawErr, err); err != nil {
		return nil, err
	}
	for _, text := range m.Attributes {
		attribute, err := hexpaste.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("attribute: %w", err)
		}
		u.Attributes = append(u.Attributes, attribute)
	}
	data := u.Bytes()
	if len(data) > dissect.MaxMessage {
		return nil, fmt.Errorf("it comes to %d bytes, more than a message holds", len(data))
	}
	return data, nil
}

func prefixes(texts []string) (all []netip.Prefix, err error) {
	for _, text := range texts {
		prefix, err := netip.ParsePrefix(text)
		if err != nil {
			return nil, fmt.Errorf("%q is not a prefix such as 203.0.113.0/24", text)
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
