package main

import "github.com/spf13/pflag"

// stationFlags are the flags that make commscope a BMP station.
type stationFlags struct{}

func (s *stationFlags) register(*pflag.FlagSet) {}
