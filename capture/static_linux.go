//go:build !cgo

package capture

import (
	"errors"
	"net"
	"net/netip"
	"slices"
)

func openDevice(iface, expression string, ports []uint16) (device, error) {
	if expression != "" {
		return nil, errors.New("-f needs libpcap, which this static build lacks: leave it out, or run sudo tcpdump -i INTERFACE -U -w - FILTER | commscope -")
	}
	return openSocket(iface, ports, nil)
}

// Interfaces lists what OpenLive can capture from, the likeliest first.
func Interfaces() ([]Interface, error) {
	system, err := net.Interfaces()
	if err != nil {
		return nil, listError(err)
	}
	var up, loopback, down []Interface
	for _, device := range system {
		iface := Interface{Name: device.Name, Up: device.Flags&net.FlagUp != 0, Addresses: addressesOf(device)}
		switch {
		case !iface.Up:
			down = append(down, iface)
		case device.Flags&net.FlagLoopback != 0:
			loopback = append(loopback, iface)
		default:
			up = append(up, iface)
		}
	}
	up = append(up, Interface{Name: anyInterface, Description: "All interfaces", Up: true})
	return slices.Concat(up, loopback, down), nil
}

func addressesOf(device net.Interface) (list []netip.Addr) {
	addresses, _ := device.Addrs() // the interface is of use without them
	for _, address := range addresses {
		if prefix, err := netip.ParsePrefix(address.String()); err == nil {
			list = append(list, prefix.Addr())
		}
	}
	return list
}
