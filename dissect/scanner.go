package dissect

import (
	"iter"
	"net/netip"
	"slices"
)

// MaxMessage is the size of the largest BGP message. Bytes past it are not read.
const MaxMessage = 65535

// Options is what the two ends of a session agreed on, for one direction. The
// zero value suits a modern session about which nothing is known.
type Options struct {
	TwoOctetAS bool
	// NoExtendedMessage is set when the receiver is known to lack that capability.
	NoExtendedMessage bool
	// External is set when the receiver is known to be in another AS.
	External bool
	// Internal is set when the receiver is known to be in the same AS.
	Internal bool
	// Reencoded is set for a message that a router's MRT or BMP writer built from
	// its own state. What such a writer leaves out or encodes anew is no finding.
	Reencoded bool
	AddPath   FamilySet
}

// Summary is what a scan learns of a message.
type Summary struct {
	Message  []byte
	Type     MessageType
	Findings []Finding
	// Nodes holds the fields that the Scanner was made for, without children.
	Nodes []Node

	// Attributes has those that must stay inside an AS, and every transitive one
	// but NEXT_HOP, AS4_PATH and the community attributes.
	Attributes []Attribute
	Path       Path // AS4_PATH is merged in
	// Confederated is set if the path has a confederation segment.
	Confederated bool
	Lists        []CommunityList
	Routes       []Route
	// Announced is how many of the routes are not withdrawals.
	Announced int
	// Scopes has every boundary at which one of the communities must stop.
	Scopes     Scope
	Families   FamilySet // of all route lists, readable or not
	EndOfRIB   Family    // zero unless the message is that marker
	Aggregator Aggregator
	Misfit     Misfit

	Open         *Open
	Notification *Notification
	Refresh      *Refresh

	firstCodes uint64
}

// Attribute locates a path attribute, header included.
type Attribute struct {
	Code           AttributeCode
	Offset, Length uint16
}

// Aggregator is the router that formed an aggregate; AS is zero if there is none.
type Aggregator struct {
	AS uint32
	ID [4]byte
}

// Misfit scores the signs that a message was read with the wrong Options. Zero
// means that there are none.
type Misfit struct{ ASWidth, AddPath int32 }

// Impossible is the least Misfit score of a reading that cannot be right.
const Impossible = 1 << 17

const unlikely = 1

// Has reports whether the message has the attribute, which must be one with a constant here.
func (s *Summary) Has(code AttributeCode) bool { return s.firstCodes&(1<<code) != 0 }

// Action returns the strongest action among the findings.
func (s *Summary) Action() (strongest Action) {
	for i := range s.Findings {
		strongest = max(strongest, s.Findings[i].Action)
	}
	return strongest
}

// Communities yields the message's whole communities in wire order.
func (s *Summary) Communities() iter.Seq[Community] {
	return func(yield func(Community) bool) {
		for _, list := range s.Lists {
			for value := range list.Values(s.Message) {
				if !yield(value) {
					return
				}
			}
		}
	}
}

// Prefix returns the IP prefix in one of the message's routes, if it has one.
func (s *Summary) Prefix(r Route) (netip.Prefix, bool) {
	if r.prefixAt == 0 {
		return netip.Prefix{}, false
	}
	start := int(r.prefixAt)
	addr := paddedAddr(s.Message[start:start+(int(r.prefixBits)+7)/8], r.ipv6)
	return netip.PrefixFrom(addr, int(r.prefixBits)).Masked(), true
}

// Scanner checks and summarizes messages. Once its buffers have grown it
// allocates nothing for a well-formed UPDATE. It is for one goroutine at a time.
type Scanner struct {
	w         walker
	leftovers bool
}

// NewScanner returns a Scanner that also records each occurrence of the given fields.
func NewScanner(record ...*Field) *Scanner {
	var recorded Parts
	for _, f := range record {
		recorded |= f.parts()
	}
	sc := &Scanner{
		w:         walker{recorded: recorded, wanted: wantOnly(record), repeats: repeatFinder{stamps: new(stampTable)}},
		leftovers: slices.Contains(record, leftover),
	}
	sc.w.planShortcuts()
	return sc
}

func wantOnly(record []*Field) []bool {
	wanted := make([]bool, len(fields))
	for _, f := range record {
		wanted[f.id] = true
	}
	for _, f := range fields { // bits are reached by way of their number
		wanted[f.id] = wanted[f.id] || slices.ContainsFunc(f.divisions, func(part bitField) bool { return wanted[part.field.id] })
	}
	return wanted
}

// Scan reads message into s, which stays valid until Reset.
func (sc *Scanner) Scan(s *Summary, message []byte, options Options) {
	if sc.w.recorded|sc.w.skipped == 0 && sc.w.takeUpdate(s, message, options) {
		return
	}
	sc.w.walkMessage(s, message, options, wholeMessage)
	if sc.leftovers && (s.Type != TypeUpdate || len(s.Findings) > 0) {
		s.addLeftovers(options)
	}
}

// addLeftovers takes them from the tree, as only the gaps between all other fields show them.
func (s *Summary) addLeftovers(options Options) {
	for n := range Dissect(s.Message, options).All() {
		if n.Leftover() {
			s.Nodes = append(s.Nodes, Node{Field: leftover, Offset: n.Offset, Length: n.Length, message: n.message})
		}
	}
}

// Reset reclaims the memory of all summaries made so far.
func (sc *Scanner) Reset() { sc.w.reset() }

func (w *walker) reset() {
	w.nodes = w.nodes[:0]
	w.findings = w.findings[:0]
	w.attributes = w.attributes[:0]
	w.lists = w.lists[:0]
	w.routes = w.routes[:0]
	w.hops = w.hops[:0]
}

func (w *walker) walk(s *Summary, data []byte, options Options, read func(cursor)) {
	data = data[:min(len(data), MaxMessage)]
	*s = Summary{}
	s.Message = data
	w.summary = s
	w.options = options
	w.update = updateState{}
	w.update.firstFinding = len(w.findings)

	nodes := len(w.nodes)
	findings := len(w.findings)
	attributes := len(w.attributes)
	lists := len(w.lists)
	routes := len(w.routes)
	read(w.cursor(data))

	s.firstCodes = w.update.seen[0]
	if len(w.nodes) > nodes || len(w.findings) > findings {
		s.Nodes, s.Findings = since(w.nodes, nodes), since(w.findings, findings)
	}
	s.Attributes = since(w.attributes, attributes)
	s.Lists = since(w.lists, lists)
	s.Routes = since(w.routes, routes)
}

// since returns what was appended after a length, in a slice that cannot grow into what comes next.
func since[T any](list []T, length int) []T { return list[length:len(list):len(list)] }
