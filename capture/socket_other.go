//go:build cgo && !linux

package capture

import "errors"

func openSocket(string, []uint16, []instruction) (device, error) { return nil, errors.ErrUnsupported }
