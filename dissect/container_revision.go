package dissect

import (
	"fmt"
	"strings"

	"commscope/internal/base/finding"
)

const (
	containerDraft = "draft-ietf-idr-wide-bgp-communities-06"
	laterDraft     = "draft-ietf-idr-wide-bgp-communities-12"
)

// containerRevision is what differs between the revisions of the container draft.
// Nothing on the wire names the revision; only the lengths show it.
type containerRevision struct {
	draft string
	// uncounted is how many of a container's bytes its Length leaves out.
	uncounted     int
	t, c          byte
	flags, length *Field
	malformed     rule
}

var (
	containerC = flag("container.flags.c", "C", "stops at a member AS", "crosses member ASes", "When clear, the container is removed between the member ASes of a confederation.")
	containerT = flag("container.flags.t", "T", "stays in the administrative domain", "crosses all ASes", "When clear, the container may cross the ASes of one operator but not leave them.")

	// revision06 stands for -08 too.
	revision06 = &containerRevision{
		draft: containerDraft, uncounted: containerHeaderSize, t: 0x01, c: 0x02,
		flags: containerFlagsField(containerDraft, containerC, containerT, "Here a set bit means \"may cross\", the opposite of an extended community's T bit."),
		length: containerLengthField(containerDraft, "revision -06: without the header",
			"How many bytes follow this header, the headers of every TLV and atom among them. Revision -12 of the draft counts this header too."),
		malformed: rule{finding.Container, withdraw, containerDraft + " section 8.1"},
	}
	revision12 = &containerRevision{
		draft: laterDraft, uncounted: 0, t: 0x02, c: 0x01,
		flags: containerFlagsField(laterDraft, containerT, containerC, "A set bit means \"may cross\". Revision -12 swaps T and C in its figure and example, though its prose still calls T bit 0."),
		length: containerLengthField(laterDraft, "revision -12: with the header",
			"How many bytes the container has, this six-byte header included. Revisions -06 and -08 of the draft leave the header out."),
		malformed: rule{finding.Container, withdraw, laterDraft + " section 8.1"},
	}
)

func containerFlagsField(draft string, high, low *Field, help string) *Field {
	return number("container.flags", "Flags", "How far the container travels. "+help).
		divided([]bitField{{reserved, 6}, {high, 1}, {low, 1}}).shown(setFlags).cites(draft + " section 3.1")
}

func containerLengthField(draft, revision, help string) *Field {
	return length("container.length", help).cites(draft + " section 3.1").
		shown(func(n *Node) string { return fmt.Sprintf("%d (%s)", n.Value, revision) })
}

func (r *containerRevision) clause(section string) string { return r.draft + " section " + section }

// sizeOf returns the size that the container at the start of b declares, header included.
func (r *containerRevision) sizeOf(b []byte) int { return int(bigEndian(b[4:6])) + r.uncounted }

// count returns how many containers fill value exactly, or zero if they do not.
func (r *containerRevision) count(value []byte) (containers int) {
	for len(value) > 0 {
		if len(value) < containerHeaderSize {
			return 0
		}
		size := r.sizeOf(value)
		if size < containerHeaderSize || size > len(value) {
			return 0
		}
		value = value[size:]
		containers++
	}
	return containers
}

// revisionOf returns the revision whose lengths fill an attribute's value, and -06 if neither does.
// If both do, the one with more containers has taken bytes inside one for a header.
func revisionOf(value []byte) *containerRevision {
	earlier, later := revision06.count(value), revision12.count(value)
	if later > 0 && (earlier == 0 || later < earlier) {
		return revision12
	}
	return revision06
}

// inOwnRevision makes a reference to the container draft name the revision of the container that the node is in.
func (n *Node) inOwnRevision(reference string) string {
	clause, found := strings.CutPrefix(reference, containerDraft)
	for outer := n; found && outer != nil; outer = outer.Parent {
		if outer.Field.kind == KindCommunity && revisionOf(outer.Bytes()) == revision12 {
			return laterDraft + clause
		}
	}
	return reference
}

// scope returns where a container with these flags stops.
func (r *containerRevision) scope(flags byte) (stops Scope) {
	if flags&r.c == 0 {
		stops |= StopsAtMemberAS
	}
	if flags&r.t == 0 {
		stops |= StopsAtDomain
	}
	return stops
}

// ScopeInDoubt reports whether Scope depends on which of a container's two flags
// is which, in a revision of the draft that contradicts itself on that.
func (c Community) ScopeInDoubt() bool {
	if c.Kind != Container || revisionOf(c.Bytes) != revision12 {
		return false
	}
	scope := c.Scope()
	return scope == StopsAtMemberAS || scope == StopsAtDomain
}

// ScopeReference names the clause that gives the community its Scope, or "" if it can have none.
func (c Community) ScopeReference() string {
	switch c.Kind {
	case Container:
		return revisionOf(c.Bytes).clause("3.1")
	case Extended, IPv6Specific:
		return "RFC 4360 section 6"
	case Standard, Large:
	}
	return ""
}
