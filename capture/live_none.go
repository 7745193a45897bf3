//go:build !cgo && !linux

package capture

import "errors"

var errNoLibpcap = errors.New("this build has no libpcap, and reads only files and pipes: run tcpdump -i INTERFACE -U -w - tcp port 179 | commscope -, or the same with dumpcap")

// OpenLive needs libpcap, which this build lacks.
func OpenLive(_, _ string, _ []uint16) (Source, error) { return nil, errNoLibpcap }

// Interfaces needs libpcap, which this build lacks.
func Interfaces() ([]Interface, error) { return nil, errNoLibpcap }
