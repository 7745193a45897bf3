package dissect

import "fmt"

const (
	dpath      = "update.attribute.dpath"
	domainSize = 7
)

var (
	domainSegment = group(attr+".dpath", "Domain segment", "The domains that the route has passed through, the nearest first.").shown(commaList)
	domainCount   = number(dpath+".length", "Count", "How many domains the segment has.").frames()
	domain        = group(dpath+".domain", "Domain", "A network in which the route was carried in one family.").shown(domainText)
	domainFields  = runOf(number(dpath+".ga", "Global administrator", "The first part of the domain's identifier, often an AS number."), 4).
			then(number(dpath+".la", "Local administrator", "The second part of the domain's identifier."), 2).
			then(number(dpath+".isf.safi", "Family", "The SAFI in which the gateway received the route. Zero stands for a route of its own.").
				named(enum{0: "local", 1: "unicast", safiEVPN: "EVPN", safiVPN: "VPN"}), 1)
)

func domainText(n *Node) string {
	if len(n.Children) < len(domainFields.fields) {
		return ""
	}
	return fmt.Sprintf("%d:%d:%s", n.Children[0].Value, n.Children[1].Value, n.Children[2].brief())
}

func readDomainPath(v *attributeValue) {
	if !v.more() {
		v.w.malformed(v.lengthAt, "D-PATH is empty; it must name at least one domain")
	}
	for v.more() {
		m := v.begin(domainSegment, 0)
		readDomains(&v.cursor)
		v.finish(m)
	}
}

func readDomains(c *cursor) {
	count := c.u8(domainCount)
	switch {
	case count == 0:
		c.w.malformed(c.last(1), "A D-PATH segment has no domains; it must have at least one")
		c.exhaust()
	case count*domainSize > c.left():
		c.w.misframed(c.last(1), "A D-PATH segment needs %s for its domains, but only %s left", byteCount(count*domainSize), remain(c.left()))
		c.exhaust()
	default:
		for range count {
			m := c.begin(domain, 0)
			c.all(&domainFields)
			c.finish(m)
		}
	}
}
