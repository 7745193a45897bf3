package dissect

import "encoding/hex"

const (
	pmsi = attr + ".pmsi"
	mldp = pmsi + ".mldp.fec"
)

var (
	pmsiFlags = number(pmsi+".tunnel.flags", "Flags", "What receivers should do about the tunnel.").divided(pmsiBits).frames().shown(setFlags)
	pmsiBits  = []bitField{
		{reserved, 1},
		{yesNo(pmsi+".flags.extension", "Extension", "More flags are in an extended community."), 1},
		{yesNo(pmsi+".flags.lir_pf", "Leaf information per flow", "Receivers answer for each flow."), 1},
		{number(pmsi+".flags.assisted", "Assisted replication", "The sender's part in assisted replication."), 2},
		{yesNo(pmsi+".flags.bm", "Prune broadcast and multicast", "The sender wants no flooded broadcast or multicast."), 1},
		{yesNo(pmsi+".flags.unknown", "Prune unknown unicast", "The sender wants no flooded unknown unicast."), 1},
		{yesNo(pmsi+".flags.leaf", "Leaf information required", "Receivers answer with a Leaf A-D route."), 1},
	}
	pmsiType = number(pmsi+".tunnel.type", "Tunnel type", "How the traffic is replicated.").named(enum{
		0: "no tunnel information", 1: "RSVP-TE P2MP LSP", 2: "mLDP P2MP LSP", 3: "PIM-SSM tree", 4: "PIM-SM tree",
		5: "BIDIR-PIM tree", 6: "ingress replication", 7: "mLDP MP2MP LSP", 8: "transport tunnel",
		10: "assisted replication", 11: "BIER", 12: "SR-MPLS P2MP tree", 13: "SRv6 P2MP tree", 255: "wildcard",
	})
	pmsiLabel      = labelOrVNIField(pmsi+".label", mplsLabel).alias(evpn + ".vni")
	pmsiEndpoint   = address(pmsi+".ingress_rep_ip", "Endpoint", "Where to send a copy of each packet.")
	pmsiSender     = address(pmsi+".pimsm.sender_address", "Sender", "The root or source of the tree.").alias(pmsi+".pimssm.root_node", pmsi+".bidir_pim_tree.sender")
	pmsiGroup      = address(pmsi+".pimsm.pmulticast_group", "Group", "The provider's multicast group.").alias(pmsi+".pimssm.pmulticast_group", pmsi+".bidir_pim_tree.pmulticast_group")
	pmsiIdentifier = octets(pmsi+".tunnel.id", "Tunnel identifier", "Identifies the tunnel, in its protocol's own terms.").shown(identifierText)
)

func readPMSITunnel(v *attributeValue) {
	if v.left() < 5 {
		v.w.malformed(v.lengthAt, "PMSI_TUNNEL is %s; it takes at least 5", byteCount(v.left()))
		return
	}
	v.u8(pmsiFlags)
	kind := v.u8(pmsiType)
	v.uint(pmsiLabel, labelSize)
	size := v.left()
	m := unrecorded
	if size > 0 {
		m = v.begin(pmsiIdentifier, 0)
	}
	if !v.tunnelIdentifier(kind) {
		v.w.malformed(v.lengthAt, "PMSI_TUNNEL has an identifier of %s, which does not fit tunnel type %d", byteCount(size), kind)
	}
	v.pos = v.end
	v.finish(m)
}

// tunnelIdentifier reads the fields of an identifier, if it knows them. It
// returns false for a size that the tunnel's type rules out.
func (c *cursor) tunnelIdentifier(kind int) bool {
	switch kind {
	case 1:
		c.try(rsvpSession)
	case 2, 7:
		if mldpElementSize(c) == c.left() {
			c.mldpElement()
		}
	case 3, 4, 5:
		return c.try(pimTree)
	case 6:
		return !c.more() || c.try(replicator)
	case 10:
		c.try(replicator)
	}
	return true
}

func identifierText(n *Node) string {
	if len(n.Children) == 0 {
		return hex.EncodeToString(n.Bytes())
	}
	return n.joinChildren(" ")
}

var (
	rsvpHead = runOf(address(pmsi+".rsvp.id", "P2MP ID", "Names the set of leaves. It is a number, written as an address."), 4).then(reserved, 2).
			then(number(pmsi+".rsvp.tunnel_id", "Tunnel ID", "Names the tunnel at its root.").shown(tagged("tunnel ")), 2)
	rsvpSession = oneOf(
		rsvpHead.then(address(pmsi+".rsvp.ext_tunnel_idv4", "Extended tunnel ID", "Usually the root's address."), 4),
		rsvpHead.then(address(pmsi+".rsvp.ext_tunnel_idv6", "Extended tunnel ID", "Usually the root's address."), 16))
	pimTree    = oneOf(runOf(pmsiSender, 4).then(pmsiGroup, 4), runOf(pmsiSender, 16).then(pmsiGroup, 16))
	replicator = single(pmsiEndpoint, 4, 16)

	mldpHead = runOf(number(mldp+".type", "Tree type", "The kind of mLDP tree.").named(enum{6: "P2MP", 7: "MP2MP upstream", 8: "MP2MP downstream"}).cites("RFC 6388 section 2.2"), 1).
			then(number(mldp+".address_family", "AFI", "The kind of address that the root has.").named(afiNames).frames(), 2).
			then(number(mldp+".address_length", "Root length", "How many bytes the root's address has.").frames(), 1)
	mldpRoot = eitherAddress{
		ipv4: address(mldp+".root_nodev4", "Root", "The router at which the tree starts.").shown(taggedAddress("root ")),
		ipv6: address(mldp+".root_nodev6", "Root", "The router at which the tree starts.").shown(taggedAddress("root ")),
	}
	mldpOtherRoot    = octets(mldp+".root_node", "Root", "A root whose size is that of no IP address.")
	mldpOpaqueLength = number(mldp+".opaque_length", "Opaque length", "How many bytes follow, which name the tree at its root.").frames()
	mldpValues       = tlvs(mldp+".opaque_value", "Opaque value", "Names the tree at its root.", enum{1: "Generic LSP identifier", 255: "Extended type"}, 1, 2).
				aliased(mldp+".opaque_value_type", mldp+".opaque_value_length").cites("RFC 6388 section 2.3")
	mldpIdentifier = single(number(mldp+".opaque_value_unique_id_rn", "Identifier", "The root's number for the tree.").shown(tagged("tree ")), 4)
	mldpExtended   = runOf(mldpValues.kind, 1).
			then(number(mldp+".opaque_ext_value_type", "Extended type", "Says what the value is.").frames(), 2).
			then(number(mldp+".opaque_ext_length", "Length", "How many bytes the value has.").frames(), 2)
)

// mldpElementSize returns the size that the lengths in an mLDP FEC element give it.
func mldpElementSize(c *cursor) int {
	opaqueAt := mldpHead.size + int(c.peek(mldpHead.size-1, 1))
	return opaqueAt + 2 + int(c.peek(opaqueAt, 2))
}

// mldpElement reads the name of an mLDP tree, if all of it is there.
func (c *cursor) mldpElement() bool {
	if mldpElementSize(c) > c.left() {
		return false
	}
	rootSize := int(c.peek(mldpHead.size-1, 1))
	c.all(&mldpHead)
	if !mldpRoot.read(c, rootSize) && rootSize > 0 {
		c.bytes(mldpOtherRoot, rootSize)
	}
	values := c.take(c.u16(mldpOpaqueLength))
	for values.more() {
		values.mldpValue()
	}
	return true
}

// mldpValue finds no fault, for only the root has to understand the value.
func (c *cursor) mldpValue() {
	header := 3
	extended := c.peek(0, 1) == 255
	if extended {
		header = mldpExtended.size
	}
	size := header + int(c.peek(header-2, 2))
	switch {
	case size > c.left():
		c.rest(rawValue)
	case extended:
		m := c.begin(mldpValues.item, 255)
		value := c.take(size)
		value.all(&mldpExtended)
		value.rest(rawValue)
		c.finish(m)
	default:
		c.oneTLV(&mldpValues, func(value tlv) {
			if value.kind != 1 || !value.try(mldpIdentifier) {
				value.rest(rawValue)
			}
		})
	}
}
