package main

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"commscope/internal/feed/station"
)

// stationFlags are the flags that make commscope a BMP station.
type stationFlags struct {
	given bool
	// at has an invalid address for all of this machine's.
	at   netip.AddrPort
	from []netip.Prefix
}

func (s *stationFlags) register(f *pflag.FlagSet) {
	f.Var(parsed{"ADDR:PORT", s.setAddress}, "bmp", "be a BMP station there; a bare port listens on loopback only")
	f.Var(parsed{"PREFIX,...", eachItem(s.addRouters)}, "bmp-from", "the routers that may connect; required for any address but loopback")
}

func (s *stationFlags) setAddress(text string) error {
	wrong := errors.New("write a port, or an address and a port, as in 11019, 192.0.2.9:11019 or [2001:db8::9]:11019")
	if !strings.Contains(text, ":") {
		text = "localhost:" + text
	}
	host, digits, err := net.SplitHostPort(text)
	if err != nil {
		return wrong
	}
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return wrong
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	addr, err := netip.ParseAddr(host)
	if err != nil && host != "" {
		return wrong
	}
	if s.given {
		return errors.New("a station has one address; :PORT listens on all")
	}
	s.given = true
	s.at = netip.AddrPortFrom(addr.Unmap(), uint16(port))
	return nil
}

func (s *stationFlags) addRouters(text string) error {
	if addr, err := netip.ParseAddr(text); err == nil {
		addr = addr.Unmap().WithZone("")
		text = netip.PrefixFrom(addr, addr.BitLen()).String()
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return fmt.Errorf("%q is not an address or a prefix such as 192.0.2.0/24", text)
	}
	s.from = append(s.from, prefix.Masked())
	return nil
}

func (s *stationFlags) check() error {
	switch {
	case !s.given && s.from != nil:
		return errors.New("--bmp-from names the routers of a station and needs --bmp")
	case s.given && s.from == nil && !s.at.Addr().IsLoopback():
		return fmt.Errorf("BMP has no authentication, so --bmp %s needs the routers' addresses, as in --bmp-from 192.0.2.0/24", s.address())
	}
	return nil
}

func (s *stationFlags) address() string {
	if !s.at.Addr().IsValid() {
		return fmt.Sprintf(":%d", s.at.Port())
	}
	return s.at.String()
}

func (s *stationFlags) listen() (*station.Station, error) {
	listening, err := station.Listen(s.at, s.from)
	if err != nil {
		return nil, err
	}
	s.at = netip.AddrPortFrom(s.at.Addr(), listening.Addr().Port())
	warn("waiting for BMP on " + s.address())
	return listening, nil
}
