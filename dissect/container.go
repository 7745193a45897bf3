package dissect

import (
	"fmt"
	"strconv"

	"commscope/internal/base/finding"
)

const (
	containerHeaderSize = 6

	wideType      = 1
	wideFixedSize = 12
	registeredBit = 1 << 31

	targetsTLV    = 1
	excludesTLV   = 2
	parametersTLV = 3
)

// containerClause cites what the revisions have in common.
func containerClause(section string) string { return containerDraft + " section " + section }

var (
	containerType = number("container.type", "Type", "What the container holds. A router skips a type it does not know by its length.").named(enum{wideType: "Wide Community"}).cites(containerClause("3.1"))

	wideValue = number("wide.community", "Community", "The action that a router is asked to take.").divided(wideValueBits).cites(containerClause("4.1")).
			shown(func(n *Node) string { return actionText(uint32(n.Value)) })
	wideValueBits = []bitField{
		{flag("wide.registered", "I", "locally defined", "registered with IANA", "When set, the action means the same everywhere. When clear, the context AS defines it."), 1},
		{number("wide.value", "Action", "The number of the action."), 31},
	}
	wideSource  = number("wide.source_as", "Source AS", "The AS that attached this community.").cites(containerClause("4.2"))
	wideContext = number("wide.context_as", "Context AS", "The AS that defines what the action and the classes mean.").cites(containerClause("4.3"))

	wideList = func() tlvFormat {
		t := tlvs("wide.tlv", "TLV", "A list of atoms. The action applies to any target, or to all if none is given; an exclusion beats a target.",
			enum{targetsTLV: "Targets", excludesTLV: "Exclude Targets", parametersTLV: "Parameters"}, 1, 2)
		t.item.cites(containerClause("4.4")).shown(commaList)
		t.kind.help = "Whether the atoms are targets, exclusions or parameters. Each may appear once."
		t.length.help = "How many bytes of atoms follow, counting the three-byte header of each."
		return t
	}()
)

func actionText(value uint32) string {
	if value&registeredBit != 0 {
		return "registered action " + strconv.FormatUint(uint64(value&^registeredBit), 10)
	}
	return "action " + strconv.FormatUint(uint64(value), 10)
}

func containerName(b []byte) string {
	if kind := bigEndian(b[:min(len(b), 2)]); kind != wideType {
		return fmt.Sprintf("Container type %d", kind)
	}
	return "Wide Community"
}

func explainContainer(b []byte) (help, reference string) {
	if bigEndian(b[:min(len(b), 2)]) != wideType {
		return "A container of a type that is not defined. A router skips it by its length and still honours its flags.", revisionOf(b).clause("3.1")
	}
	return "An action, the AS that defines it, and optional lists of where it applies, where it does not, and with which parameters.", revisionOf(b).clause("4")
}

func readContainers(c cursor, lengthAt span) {
	w, first := c.w, len(c.w.lists)
	revision := revisionOf(c.ahead())
	w.rule = &revision.malformed
	w.update.laterContainer = w.update.laterContainer || revision == revision12 && !w.nested
	if !c.more() {
		w.malformed(lengthAt, "COMMUNITY_CONTAINER is empty; it must hold at least one container")
	}
	for c.more() {
		if c.left() < containerHeaderSize {
			w.misframed(c.span(), "A container needs a %d-byte header, but only %s left in the attribute", containerHeaderSize, remain(c.left()))
			break
		}
		readContainer(&c, revision)
	}
	if lists := w.lists[first:]; len(lists) > 1 {
		w.repeats.start(len(lists))
		for _, list := range lists {
			if at := (span{int(list.Offset), int(list.Offset) + int(list.Length)}); w.repeats.second(w.data, at) {
				w.repeatedCommunity(Container, at)
			}
		}
	}
}

func readContainer(c *cursor, revision *containerRevision) {
	w := c.w
	start, muted := c.pos, w.muted
	m := c.begin(communityFields[Container], 0)
	kind := c.u16(containerType)
	flags := c.u8(revision.flags)
	if unused := c.u8(reserved) | flags&^int(revision.c|revision.t)<<8; unused != 0 {
		w.remark(finding.ReservedBits, revision.clause("3.1"), c.last(2), "The container header has 0x%04x in bits that must be zero", unused)
	}
	size := c.u16(revision.length) + revision.uncounted - containerHeaderSize
	lengthAt := c.last(2)
	if size > c.left() {
		w.misframed(lengthAt, "The container claims %s, but only %s left in the attribute", byteCount(size), remain(c.left()))
		w.muted = true
	} else {
		w.addList(Container, span{start, c.pos + size})
		w.summary.Scopes |= revision.scope(byte(flags))
	}
	if body := c.take(size); kind == wideType {
		readWide(body, lengthAt)
	} else {
		body.rest(rawValue)
	}
	w.muted = muted
	c.finish(m)
}

func readWide(c cursor, lengthAt span) {
	w := c.w
	if c.left() < wideFixedSize {
		w.misframed(lengthAt, "The wide community is %s; its value and two AS numbers take %d", byteCount(c.left()), wideFixedSize)
	}
	c.u32(wideValue)
	c.u32(wideSource)
	c.u32(wideContext)
	var seen codeSet
	c.eachTLV(&wideList, func(t tlv) {
		if seen.has(AttributeCode(t.kind)) {
			w.malformed(t.kindAt, "The wide community has a second TLV of sub-type %d; each may appear once", t.kind)
		}
		seen.add(AttributeCode(t.kind))
		if _, known := wideList.kind.enum[uint64(t.kind)]; !known {
			t.rest(rawValue)
		}
		t.eachTLV(&atomList, func(atom tlv) { readAtom(atom, t.kind == excludesTLV) })
	})
}
