package main

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"commscope/dissect"
	"commscope/internal/base/finding"
	"commscope/internal/judge/session"
	"commscope/internal/query/filter"
	"commscope/internal/store"
)

// input holds the flags of every command that reads packets.
type input struct {
	files        []string
	iface, bpf   string
	follow       bool
	count        int
	write        string
	filter       string
	ports        []uint16
	sessions     session.Config
	ignore       finding.Set
	keep         int
	dictionaries []string
	rules        ruleFlags
	station      stationFlags
	withProof    bool
	followers    []store.Follower
}

// parsed is a flag whose values a function reads as they come.
type parsed struct {
	kind  string
	parse func(string) error
}

func (p parsed) String() string         { return "" }
func (p parsed) Type() string           { return p.kind }
func (p parsed) Set(value string) error { return p.parse(value) }

// eachItem makes a flag take a list with commas.
func eachItem(parse func(string) error) func(string) error {
	return func(list string) error {
		for item := range strings.SplitSeq(list, ",") {
			if err := parse(strings.TrimSpace(item)); err != nil {
				return err
			}
		}
		return nil
	}
}

func (in *input) register(cmd *cobra.Command) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringArrayVarP(&in.files, "read", "r", nil, "read `FILE`, as an argument does; - is standard input")
	f.StringVarP(&in.iface, "interface", "i", "", "capture on `IFACE`, or on any")
	f.StringVarP(&in.bpf, "capture-filter", "f", "", "capture what the `BPF` expression selects, not just TCP port 179")
	in.station.register(f)
	f.VarP(parsed{"COUNT", in.setCount}, "count", "c", "stop after this many BGP messages")
	f.StringVarP(&in.filter, "filter", "Y", "", "show only the messages that `FILTER` selects")
	f.StringVarP(&in.write, "write", "w", "", "save every packet to `OUT`; with -Y, just the selected messages")
	f.BoolVar(&in.withProof, "with-proof", false, "with -Y and -w, also save the messages that prove their findings")
	f.BoolVar(&in.follow, "follow", false, "keep reading as the file grows")
	f.Var(parsed{"N", eachItem(in.addPort)}, "port", "read BGP on this TCP port too (repeatable)")
	f.Var(parsed{"ADDR=ASN", eachItem(in.addAS)}, "as", "give the AS of the router at an address (repeatable)")
	f.Var(parsed{"ASN,...", asList(&in.sessions.Confed)}, "confed", "give the member ASes of a confederation")
	f.Var(parsed{"ASN,...", asList(&in.sessions.AdminDomain)}, "admin-domain", "give the ASes of one administrative domain")
	f.Var(parsed{"2|4", choice(&in.sessions.TwoOctetAS, "4", "2")}, "as-width", "octets of an AS number, where the OPENs are missing")
	f.Var(parsed{"on|off", choice(&in.sessions.AddPath, "off", "on")}, "add-path", "whether routes have path IDs, where the OPENs are missing")
	f.Var(parsed{"CODE,...", eachItem(in.addIgnored)}, "ignore", "leave out findings with these codes")
	in.rules.register(cmd)
	f.Var(parsed{"SIZE", in.setKeep}, "keep", "stay within this much memory; past it the oldest routes and sessions are let go (default 1GiB)")
	registerDictionary(cmd, &in.dictionaries)

	complete(cmd, "interface", interfaceNames)
	complete(cmd, "ignore", finding.Every.Names)
}

func registerDictionary(cmd *cobra.Command, paths *[]string) {
	cmd.Flags().StringArrayVar(paths, "dictionary", nil, "read operators' meanings from `PATH`, a file or a folder (repeatable)")
}

func complete(cmd *cobra.Command, flag string, values func() []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return values(), cobra.ShellCompDirectiveNoFileComp
	}))
}

func (in *input) setCount(text string) (err error) {
	in.count, err = strconv.Atoi(text)
	if err != nil || in.count < 1 {
		return errors.New("give a number from 1")
	}
	return nil
}

func (in *input) addPort(text string) error {
	port, err := strconv.ParseUint(text, 10, 16)
	if err != nil || port == 0 {
		return errors.New("a port is a number from 1 to 65535")
	}
	in.ports = append(in.ports, uint16(port))
	return nil
}

func parseAS(text string) (uint32, error) {
	as, ok := dissect.ParseAS(strings.TrimPrefix(strings.ToUpper(text), "AS"))
	if !ok || as == 0 {
		return 0, fmt.Errorf("%q is not an AS number such as 64496", text)
	}
	return as, nil
}

func (in *input) addAS(text string) error {
	address, number, found := strings.Cut(text, "=")
	addr, err := netip.ParseAddr(strings.Trim(address, "[]"))
	if !found || err != nil {
		return errors.New("write an address and an AS, as in 192.0.2.1=64496")
	}
	if in.sessions.AS == nil {
		in.sessions.AS = map[netip.Addr]uint32{}
	}
	in.sessions.AS[addr.WithZone("")], err = parseAS(number)
	return err
}

func asList(list *[]uint32) func(string) error {
	return eachItem(func(text string) error {
		as, err := parseAS(text)
		*list = append(*list, as)
		return err
	})
}

func choice(target *session.Choice, no, yes string) func(string) error {
	return func(text string) error {
		i := slices.Index([]string{session.Auto: "auto", session.No: no, session.Yes: yes}, text)
		if i < 0 {
			return fmt.Errorf("use %s or %s", yes, no)
		}
		*target = session.Choice(i)
		return nil
	}
}

func (in *input) addIgnored(name string) error {
	if in.rules.ignore(name) {
		return nil
	}
	codes := finding.Named(name)
	if codes == 0 {
		return filter.UnknownCode(name)
	}
	in.ignore |= codes
	return nil
}

func (in *input) setKeep(text string) error {
	digits, shift := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 0
	if unit := strings.IndexAny(digits, "KMGT"); unit >= 0 && unit == len(digits)-1 {
		digits, shift = digits[:unit], 10*(1+strings.IndexByte("KMGT", digits[unit]))
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	size := number * float64(int64(1)<<shift)
	if err != nil || !(size >= 1<<20 && size < math.MaxInt/2) {
		return errors.New("give a size of at least 1M, such as 512M or 4G")
	}
	in.keep = int(size)
	return nil
}
