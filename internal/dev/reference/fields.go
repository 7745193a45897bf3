package reference

import (
	"maps"
	"slices"
	"strings"

	"commscope/internal/query/filter"
)

func fieldsPage() string {
	p := newPage("Filter fields")
	p.paragraph("Every name that a filter (`-Y`, or `/` in the inspector) can use. Letter case does not matter.")
	names := filter.Names()

	p.heading("Messages, sessions and packets")
	p.table("Field", "Is", "Meaning")
	for _, name := range names {
		if !name.OfTree {
			p.row(code(name.Name), name.Type, name.Help)
		}
	}

	p.heading("Fields of the tree")
	p.paragraph("A field's name is its row's start and one of the endings, as in `bgp.cap.ap.afi`. It is a number unless marked\n" +
		"otherwise; a group is only present or absent. Where Wireshark has the field, the name is Wireshark's. These match more\n" +
		"than they do there: the `srv6_l2vpn` and `srv6_l3vpn` SID fields match either service, the PMSI PIM fields any PIM tree,\n" +
		"the `vxlan` and `nvgre` fields either, and `bgp.evpn.nlri.vni` all 24 bits of any EVPN or PMSI label, whatever the encapsulation.\n" +
		"The MPLS label fields are the upper 20 of those bits. An SR Policy's color, distinguisher, preference and binding label are\n" +
		"numbers, not bytes.")
	p.table("Start", "Endings")
	endings := map[string][]string{}
	for _, name := range names {
		if !name.OfTree {
			continue
		}
		cut := strings.LastIndex(name.Name, ".") + 1
		start := name.Name[:cut]
		endings[start] = append(endings[start], code(name.Name[cut:])+typeMark(name.Type))
	}
	for _, start := range slices.Sorted(maps.Keys(endings)) {
		p.row(code(start), strings.Join(endings[start], ", "))
	}
	return p.String()
}

func typeMark(fieldType string) string {
	switch fieldType {
	case "a number":
		return ""
	case "only present or absent":
		return " (group)"
	}
	return " (" + fieldType[strings.LastIndex(fieldType, " ")+1:] + ")"
}
