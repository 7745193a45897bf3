//go:build linux

package netlab

import (
	"errors"
	"fmt"
	"net/netip"
)

// maxLinks is how many /30 networks fit in 192.0.2.0/24.
const maxLinks = 64

// A Link is a veth pair.
type Link struct{ A, B End }

// An End is one side of a link.
type End struct {
	*Namespace
	Interface string
	Addr      netip.Addr
}

// Connect joins two namespaces. The lab's first link is veth0 at both ends,
// with 192.0.2.1 and 192.0.2.2; the next is veth1, with .5 and .6.
func (l *Lab) Connect(a, b *Namespace) (*Link, error) {
	if l.links == maxLinks {
		return nil, fmt.Errorf("a lab has at most %d links", maxLinks)
	}
	name, network := fmt.Sprintf("veth%d", l.links), netip.AddrFrom4([4]byte{192, 0, 2, byte(4 * l.links)})
	l.links++
	link := &Link{End{a, name, network.Next()}, End{b, name, network.Next().Next()}}
	if err := a.IP("link", "add", name, "type", "veth", "peer", "name", name, "netns", b.Name); err != nil {
		return nil, err
	}
	return link, errors.Join(link.A.bringUp(), link.B.bringUp())
}

// Pair adds two namespaces and a link between them.
func (l *Lab) Pair() (*Link, error) {
	a, err := l.Namespace()
	if err != nil {
		return nil, err
	}
	b, err := l.Namespace()
	if err != nil {
		return nil, err
	}
	return l.Connect(a, b)
}

func (e End) bringUp() error {
	if err := e.IP("address", "add", e.Addr.String()+"/30", "dev", e.Interface); err != nil {
		return err
	}
	return e.IP("link", "set", e.Interface, "up")
}

// claim lets the end speak as local, and finds remote across the link.
func (e End) claim(local, remote netip.Addr) error {
	if local != e.Addr {
		args := []string{"address", "replace", local.String(), "dev", e.Interface}
		if local.Is6() {
			args = append(args, "nodad") // usable at once
		}
		if err := e.IP(args...); err != nil {
			return err
		}
	}
	return e.IP("route", "replace", remote.String(), "dev", e.Interface)
}
