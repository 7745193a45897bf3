package spelling

import "slices"

const (
	ios      = "Cisco IOS"
	xr       = "Cisco IOS XR"
	cisco    = "Cisco"
	junos    = "Junos"
	arista   = "Arista"
	nokia    = "Nokia"
	huawei   = "Huawei"
	frr      = "FRR"
	gobgp    = "GoBGP"
	openbgpd = "OpenBGPD"
	exabgp   = "ExaBGP"

	tcpdumpFlags = `, Flags \[[^\]]*\]: `

	bytesUnit = "bytes a second"

	transitiveBit = "whether the type is transitive"
	lowLabelBits  = "the four bits after the label"
	ospfCode      = "whether the type is the deprecated one"
	theAS         = "the AS"
	anySubtype    = "The sub-type is not shown: GoBGP prints every type that holds an AS or an address like this."
)

// table has every spelling that is not commscope's own. Rows that match the same text give a reading each.
// Rows with neither a word nor a pattern list what dissect's parser takes by itself.
var table = slices.Concat(plainRows, literalRows, targetRows, bandwidthRows, opaqueRows, evpnRows, ospfRows, flowSpecRows, otherRows)

var plainRows = []Spelling{
	{Whose: "Cisco, FRR", Example: "local-AS"},
	{Whose: cisco, Example: "gshut"},
	{Whose: "IANA", Example: "Standby PE", pattern: `Standby\sPE`, convert: to("standby-pe")},
	{Whose: "BIRD", Example: "(64496,100)"},
	{Whose: "BIRD", Example: "(64496, 1, 2)"},
	{Whose: junos, Example: "large:64496:1:2"},
	{Whose: "Cisco, FRR", Example: "internet", pattern: `internet`, convert: to("0:0"),
		Doubt: "Routers print 0:0 as internet, but in a Cisco community list the word matches every route."},
	{Whose: ios, Example: "4226809956", pattern: `([1-9]\d{8,9})`, convert: with(1, fromDecimal(8), to("0x$1"))},
	{Whose: huawei, Example: "<64496:100>", pattern: `< {n} : {n} >`, convert: to("$1:$2")},
	{Whose: huawei, Example: "<64496:1:2>", pattern: `< {n} : {n} : {n} >`, convert: to("$1:$2:$3")},
	{Whose: exabgp, Example: "[ 64496, 100 ]", Under: Plain, pattern: `\[ (\d{1,5}) , (\d{1,5}) \]`, convert: to("$1:$2")},
	{Whose: exabgp, Example: "[ 64496, 1, 2 ]", Under: Large, pattern: `\[ {n} , {n} , {n} \]`, convert: to("$1:$2:$3")},
}

var literalRows = []Spelling{
	{Whose: "Cisco, Junos", Example: "0x4:64496:1234736768", pattern: `{0x}:{admin}:{n}`, convert: literal},
	{Whose: junos, Example: "64496:65540L:100", pattern: `{n}:([\d.]+L|\d+\.\d+\.\d+\.\d+):{n}`, convert: with(1, fromDecimal(4), literal)},
	{Whose: junos, Example: "2:64496:100", Under: Extended, pattern: `{n}:{n}:{n}`, convert: with(1, fromDecimal(4), literal)},
	{Whose: nokia, Example: "ext:4300:000000000002", pattern: `ext:([[:xdigit:]]{4}):([[:xdigit:]]+)`, convert: with(2, hexDigits(12), to("0x$1$2"))},
	{Whose: "BIRD", Example: "(generic, 0x43000000, 0x1)"},
	{Whose: "BIRD", Example: "(unknown 0x4004, 64496, 1234736768)"},
	// Sixteen digits could as well be the bytes in hex.
	{Whose: exabgp, Example: "9225337896121356288", pattern: `([1-9]\d{14}|[1-9]\d{16,19})`, convert: wideDecimal},
	{Whose: exabgp, Example: `{ "value": 839958164144228, "string": "target:64496:100" }`,
		pattern: `\{ "value" : {n} (?:, "string" : "[^"]*" )?\}`, convert: with(1, fromDecimal(16), to("0x$1"))},
	{Whose: openbgpd, Example: "[4] 64496:1234736768", Under: Extended, pattern: `\[{n}\]:? {admin}:{n}`, convert: subtyped, Hides: transitiveBit},
	{Whose: openbgpd, Example: "[12] 0x8", Under: Extended, pattern: `\[{n}\]:? {0x}`, Doubt: "Of a sub-type that it does not know, OpenBGPD prints either the type or the value."},
	{Whose: frr, Example: "UNK:128, 10", pattern: `UNK:{n}, {n}`, Doubt: "FRR prints the type and the sub-type, but not the value."},
	{Whose: "tcpdump", Example: "target (0x0002), Flags [none]: 64496:100 (= 0.0.0.100)",
		pattern: `[a-z][\w-]* \(0x(0[0-2]0[23]|010b)\)` + tcpdumpFlags + `{admin}:{n}(?: \(= [\d.]+\))?`, convert: typed},
	{Whose: "tcpdump", Example: "unknown extd community typecode (0x030b), Flags [none]: 000000000064",
		pattern: `unknown extd community typecode \({0x}\)` + tcpdumpFlags + `([[:xdigit:]]{12})`, convert: with(1, hexDigits(4), to("0x$1$2"))},
	{Whose: "tcpdump", Example: "encapsulation (0x030c), Flags [none]: Tunnel type: VXLAN",
		pattern: `encapsulation \(0x030c\)` + tcpdumpFlags + `Tunnel type: (MPLS\sin\s\w+|VXLAN\sGPE|\w+)`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: "tcpdump", Example: "link-BW (0x4004), Flags [non-transitive]: bandwidth: 10.000 Mbps",
		pattern: `link-BW \(0x4004\)` + tcpdumpFlags + `bandwidth: {real} Mbps`, convert: to("bw:0:$1M"), Hides: theAS},
}

var targetRows = []Spelling{
	{Whose: "Junos, Nokia, ExaBGP", Example: "target:64496:100", word: "target", own: "rt"},
	{Whose: cisco, Example: "route-target:64496:100", word: "route-target", own: "rt"},
	{Whose: arista, Example: "Route-Target-AS:64496:100", word: "route-target-as", own: "rt"},
	{Whose: arista, Example: "Route-Target-IP:192.0.2.1:100", word: "route-target-ip", own: "rt"},
	{Whose: "BIRD", Example: "(rt, 64496, 100)"},
	{Whose: "OpenBGPD, Wireshark", Example: "rt 64496:100", pattern: `(?:rt\s|route\starget:) {admin}:{n}`, convert: to("rt:$1:$2")},
	{Whose: huawei, Example: "RT <64496 : 100>", pattern: `RT < {admin} : {n} >`, convert: to("rt:$1:$2")},
	{Whose: frr, Example: "RT:2001:db8::1:100", pattern: `RT:{ip6}:{n}`, convert: to("rt:[$1]:$2")},
	{Whose: gobgp, Example: "64496:100", Under: Extended, pattern: `<? {admin} : {n}(?: >)?`, convert: to("rt:$1:$2"), Doubt: anySubtype},
	{Whose: gobgp, Example: "64496:100", Under: Extended, pattern: `<? {admin} : {n}(?: >)?`, convert: to("ro:$1:$2"), Doubt: anySubtype},
	{Whose: gobgp, Example: "64496:125000", Under: Extended, pattern: `{n}:(\d{6,})`, convert: with(2, bitsOfBytes, to("bw:$1:$2")), Unit: bytesUnit, Doubt: anySubtype},
	{Whose: "Junos, Nokia, ExaBGP", Example: "origin:64496:100", word: "origin", own: "ro"},
	{Whose: "Cisco, FRR, MikroTik", Example: "SoO:64496:100", word: "soo", own: "ro"},
	{Whose: cisco, Example: "site-of-origin:64496:100", word: "site-of-origin", own: "ro"},
	{Whose: arista, Example: "Route-Origin-AS:64496:100", word: "route-origin-as", own: "ro"},
	{Whose: arista, Example: "Route-Origin-IP:192.0.2.1:100", word: "route-origin-ip", own: "ro"},
	{Whose: "OpenBGPD, Wireshark", Example: "soo 64496:100", pattern: `(?:soo\s|route\sorigin:) {admin}:{n}`, convert: to("ro:$1:$2")},
	{Whose: huawei, Example: "SoO <192.0.2.1 : 0>", pattern: `SoO < {admin} : {n} >`, convert: to("ro:$1:$2")},
	{Whose: exabgp, Example: "origin:64496:0.0.0.100", pattern: `origin:{n}:{ip}`, convert: with(2, addressNumber, to("ro:$1:$2"))},
}

var bandwidthRows = []Spelling{
	{Whose: frr, Example: "LB:64496:125000 (1.000 Mbps)", pattern: `LB:{admin}:{n}(?: \([\d.]+ [KMG]?bps\))?`,
		convert: with(2, bitsOfBytes, to("bw-transitive:$1:$2")), Unit: bytesUnit, Hides: transitiveBit},
	{Whose: xr, Example: "LB:64496:1000", pattern: `LB:{admin}:{n}`, convert: to("bw:$1:$2k"), Unit: "kbit/s", Hides: transitiveBit},
	{Whose: junos, Example: "bandwidth:64496:125000", pattern: `bandwidth:{admin}:{n}`,
		convert: with(2, bitsOfBytes, to("bw-transitive:$1:$2")), Unit: bytesUnit, Hides: transitiveBit},
	{Whose: nokia, Example: "bandwidth:64496:1000", pattern: `bandwidth:{admin}:(\d{1,8})`, convert: to("bw:$1:$2M"), Unit: "Mbit/s", Hides: transitiveBit},
	{Whose: junos, Example: "bandwidth-non-transitive:64496:125000", pattern: `bandwidth-non-transitive:{admin}:{n}`,
		convert: with(2, bitsOfBytes, to("bw:$1:$2")), Unit: bytesUnit},
	{Whose: exabgp, Example: "bandwith:64496:125000", pattern: `bandwith:{n}:{n}`, convert: with(2, bitsOfBytes, to("bw:$1:$2")), Unit: bytesUnit}, //nolint:misspell // as it prints it
	{Whose: arista, Example: "Link-Bandwidth-AS:64496:125.0 MBps", pattern: `Link-Bandwidth-AS:{admin}:{real} ([KMGT]?)(?-i:Bps)`,
		convert: prefixedBandwidth, Unit: bytesUnit, Hides: "the digits that were rounded off, or " + transitiveBit},
	{Whose: ios, Example: "DMZ-Link Bw 125 kbytes", pattern: `DMZ-Link Bw {n} kbytes`,
		convert: with(1, bitsOfBytes, to("bw:0:$1k")), Unit: "kilobytes a second", Hides: theAS},
}

var opaqueRows = []Spelling{
	{Whose: frr, Example: "ET:8", word: "et", own: "encap"},
	{Whose: "Cisco, ExaBGP", Example: "ENCAP:8"},
	{Whose: junos, Example: "encapsulation:vxlan", word: "encapsulation", own: "encap"},
	{Whose: junos, Example: "encapsulation:vxlan(0x8)", pattern: `encapsulation:[\w-]+ \({0x}\)`, convert: with(1, decimalOfHex, to("encap:$1"))},
	{Whose: junos, Example: "encapsulation:0L:13", pattern: `encapsulation:0L?:{n}`, convert: to("encap:$1")},
	{Whose: junos, Example: "encapsulation0:0:0:0:vxlan", pattern: `encapsulation:?0:0:0:0:{name}`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: xr, Example: "Encapsulation Type:8", pattern: `Encapsulation\sType: {n}`, convert: to("encap:$1")},
	{Whose: arista, Example: "TunnelEncap:tunnelTypeVxlan", pattern: `TunnelEncap:tunnelType{name}`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: nokia, Example: "bgp-tunnel-encap:VXLAN", pattern: `bgp-tunnel-encap:{name}`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: huawei, Example: "Tunnel Type <VxLan>", pattern: `Tunnel Type < {tunnel}(?:\(\d+\))? >`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: gobgp, Example: "[VXLAN]", pattern: `\[{tunnel}\]`, convert: with(1, tunnelNumber, to("encap:$1"))},
	{Whose: gobgp, Example: "tunnel: 14", Under: Extended, pattern: `tunnel: {n}`, convert: to("encap:$1")},

	{Whose: "Junos, FRR", Example: "color:0:100"},
	{Whose: "FRR, Nokia", Example: "Color:01:100", pattern: `color:(01|10|11):{n}`, convert: colorOnly},
	{Whose: arista, Example: "Color:CO(01):100", pattern: `Color:CO\(([01]{2})\):{n}`, convert: colorOnly},
	{Whose: huawei, Example: "Color <0 : 100>", pattern: `Color < 0 : {n} >`, convert: to("color:$1")},
	{Whose: gobgp, Example: "[100]", Under: Extended, pattern: `\[(\d{1,10})\]`, convert: to("color:$1"),
		Doubt: "GoBGP prints a color as a bare number, but so it does the value of a type that it does not know."},
	{Whose: gobgp, Example: "[1688849860265217]", Under: Extended, pattern: `\[\d{11,17}\]`, Doubt: "Of a type that it does not know, GoBGP prints only the last seven bytes."},

	{Whose: frr, Example: "OVS:not-found", word: "ovs", own: "validation"},
	{Whose: "OpenBGPD, FRR", Example: "ovs not-found", pattern: `ovs[:\s] {state}`, convert: with(1, stateNumber, to("validation:$1"))},
	{Whose: junos, Example: "validation-state:unknown", pattern: `(?:origin-)?validation-state:{state}`, convert: with(1, stateNumber, to("validation:$1"))},
	{Whose: xr, Example: "VALIDITY:1", pattern: `VALIDITY:([012])`, convert: to("validation:$1")},
	{Whose: gobgp, Example: "[not-found]", Under: Extended, pattern: `\[{state}\]`, convert: with(1, stateNumber, to("validation:$1"))},

	{Whose: ios, Example: "Cost:pre-bestpath:128:1280", pattern: `Cost:pre-bestpath:{n}:{n}(?: \(default[^)]*\))?`,
		convert: with(1, fromDecimal(2), with(2, fromDecimal(8), to("0x430180$1$2"))), Hides: transitiveBit},
	{Whose: ios, Example: "Cost:igp:1:100", pattern: `Cost:igp:{n}:{n}(?: \(default[^)]*\))?`,
		convert: with(1, fromDecimal(2), with(2, fromDecimal(8), to("0x430181$1$2"))), Hides: transitiveBit},
}

var evpnRows = []Spelling{
	{Whose: frr, Example: "Rmac:00:00:5e:00:53:01", word: "rmac", own: "router-mac"},
	{Whose: arista, Example: "EvpnRouterMac:00:00:5e:00:53:01", word: "evpnroutermac", own: "router-mac"},
	{Whose: nokia, Example: "mac-nh:00:00:5e:00:53:01", word: "mac-nh", own: "router-mac"},
	{Whose: "Cisco, GoBGP", Example: "Router MAC:0000.5e00.5301", pattern: `(?:EVPN )?Router(?:'?s)?[\s-]MAC: {mac}`, convert: with(1, macHex, to("0x0603$1"))},
	{Whose: huawei, Example: "Router's MAC <0000-5e00-5301>", pattern: `Router's MAC < {mac} >`, convert: with(1, macHex, to("0x0603$1"))},

	{Whose: frr, Example: "MM:3", word: "mm", own: "mac-mobility"},
	{Whose: "FRR, GoBGP", Example: "MM:3, sticky MAC", pattern: `(?:MM|mac-mobility): {n}(, sticky(?:\sMAC)?)?`, convert: flagged(to("mac-mobility:$1"), 2, "sticky")},
	{Whose: junos, Example: "mac-mobility:0x1:sticky (sequence 3)", pattern: `mac-mobility:{0x}(?::sticky)? \(sequence {n}\)`, convert: mobility},
	{Whose: "Cisco NX-OS, IOS XR", Example: "MAC Mobility Sequence:00:3", pattern: `(?:EVPN )?MAC\sMobility(?: Sequence)?:(?:0x)?(0?[01]):{n}`, convert: mobility},
	{Whose: arista, Example: "EvpnMacMobility:3", pattern: `EvpnMacMobility:{n}`, convert: to("mac-mobility:$1")},
	{Whose: arista, Example: "EvpnMacMobility:sticky", pattern: `EvpnMacMobility:sticky`, convert: to("mac-mobility:0:sticky"), Hides: "the sequence number"},
	{Whose: nokia, Example: "mac-mobility:Seq:3/Static", pattern: `mac-mobility:Seq:{n}(/Static)?`, convert: flagged(to("mac-mobility:$1"), 2, "sticky")},
	{Whose: huawei, Example: "Mac Mobility <flag:1 seq:3 res:0>", pattern: `Mac Mobility < flag:([01]) seq:{n} res:0 >`, convert: mobility},

	{Whose: nokia, Example: "es-import:00:00:5e:00:53:01", word: "es-import", own: "rt:es-import"},
	{Whose: frr, Example: "ES-Import-Rt:00:00:5e:00:53:01", word: "es-import-rt", own: "rt:es-import"},
	{Whose: arista, Example: "EvpnEsImportRt:00:00:5e:00:53:01", word: "evpnesimportrt", own: "rt:es-import"},
	{Whose: "Junos, GoBGP", Example: "es-import-target:0-0-5e-0-53-1", pattern: `es-import(?:-target|\srt): {mac}`, convert: with(1, macHex, to("0x0602$1"))},
	{Whose: cisco, Example: "EVPN ES Import:0000.5e00.5301", pattern: `EVPN ES[\s-]Import: {mac}`, convert: with(1, macHex, to("0x0602$1"))},
	{Whose: nokia, Example: "target:00:00:5e:00:53:01", pattern: `target:(\w\w(?::\w\w){5})`, convert: with(1, macHex, to("0x0602$1"))},
	{Whose: huawei, Example: "RT <0000-5e00-5301>", pattern: `RT < (\w{4}-\w{4}-\w{4}) >`, convert: with(1, macHex, to("0x0602$1"))},

	{Whose: junos, Example: "esi-label:0x0:all-active (label 0)", pattern: `esi-label:{0x}:[\w-]+ \(label (0)\)`, convert: esiLabel},
	{Whose: junos, Example: "esi-label:0x1:single-active (label 100)", pattern: `esi-label:{0x}:[\w-]+ \(label {n}\)`,
		convert: with(2, nonZero, with(2, labelField, esiLabel)), Hides: lowLabelBits},
	{Whose: xr, Example: "EVPN ESI Label:0x00:100", pattern: `EVPN ESI Label:{0x}:{n}`, convert: with(2, labelField, esiLabel), Hides: lowLabelBits},
	{Whose: nokia, Example: "esi-label:100/All-Active", pattern: `esi-label:{n}/((?:all|single)-active)`,
		convert: with(1, labelField, to("esi-label:$2:$1")), Hides: lowLabelBits},
	{Whose: arista, Example: "EvpnEsiLabel:0", pattern: `EvpnEsiLabel:{n}`,
		convert: with(1, labelField, to("esi-label:all-active:$1")), Hides: "the redundancy mode, or " + lowLabelBits},
	{Whose: frr, Example: "ESI-label-Rt:AA", pattern: `ESI-label-Rt:AA`, convert: to("esi-label:all-active:0"), Hides: "the label"},
	{Whose: frr, Example: "ESI-label-Rt:SA", pattern: `ESI-label-Rt:SA`, convert: to("esi-label:single-active:0"), Hides: "the label"},
	{Whose: gobgp, Example: "esi-label: 1600", pattern: `esi-label:\s{n}`, convert: to("esi-label:all-active:$1")},
	{Whose: gobgp, Example: "esi-label: 1600, single-active", pattern: `esi-label:\s{n}, single-active`, convert: to("esi-label:single-active:$1")},

	{Whose: "FRR, Junos", Example: "Default Gateway", pattern: `Default\sGateway|evpn-default-gateway`, convert: to("default-gateway")},
	{Whose: ios, Example: "EVPN DEF GW:0:0", pattern: `EVPN DEF GW:0:0`, convert: to("default-gateway")},
	{Whose: frr, Example: "ND:Router Flag", pattern: `ND:Router Flag`, convert: to("arp-nd:router"), Hides: "the other flags"},
	{Whose: frr, Example: "ND:Proxy", pattern: `ND:Proxy`, convert: to("arp-nd:proxy"), Hides: "the other flags"},
	{Whose: arista, Example: "EvpnNdFlags:pflag", pattern: `EvpnNdFlags:pflag`, convert: to("arp-nd:proxy"), Doubt: "The proxy flag has no assigned bit; FRR's is assumed."},
	{Whose: ios, Example: "EVPN Mcast Flags:3", pattern: `EVPN Mcast Flags:(\d)`, convert: to("0x0609000$100000000")},

	{Whose: frr, Example: "DF: (alg: 2, pref: 100)", pattern: `DF: \(alg: {n}, pref: {n}\)`, convert: to("df-election:$1:preference=$2")},
	{Whose: frr, Example: "DF: (alg: 2, bmap: 0x8000 pref: 100)", pattern: `DF: \(alg: {n}, bmap: {0x} pref: {n}\)`,
		convert: with(1, fromDecimal(2), with(2, hexDigits(4), with(3, fromDecimal(4), to("0x0606$1$200$3"))))},
	{Whose: arista, Example: "DF Election: Preference 100", pattern: `DF Election: Preference {n}`, convert: to("df-election:2:preference=$1"), Hides: "the flags"},
	{Whose: nokia, Example: "df-election::DF-Type:Preference/DP:1/DF-Preference:100/AC:1", pattern: `df-election::DF-Type:Preference/DP:([01])/DF-Preference:{n}/AC:([01])`,
		convert: flagged(flagged(to("df-election:2:preference=$2"), 1, "no-preempt"), 3, "ac-df")},
	{Whose: nokia, Example: "df-election::DF-Type:Auto/DP:0/DF-Preference:0/AC:1", pattern: `df-election::DF-Type:Auto/DP:0/DF-Preference:0/AC:([01])`,
		convert: flagged(to("df-election:0"), 1, "ac-df")},

	{Whose: xr, Example: "EVPN L2 ATTRS:0x02:1500", pattern: `EVPN L2 ATTRS:{0x}:{n}`, convert: with(1, hexDigits(4), with(2, fromDecimal(4), to("0x0604$1$20000")))},
	{Whose: huawei, Example: "EVPN L2 Attributes <MTU:1500 C:0 P:1 B:0>", pattern: `EVPN L2 Attributes < MTU:{n} C:([01]) P:([01]) B:([01]) >`,
		convert: flagged(to("l2-attributes:$1"), 2, "control-word", "primary", "backup")},
	{Whose: nokia, Example: "l2-attribute:MTU: 1500 V: 0 M: 0 F: 0 C: 0 P: 1 B: 0", pattern: `l2-attribute:MTU: {n} (?:V: 0 M: 0 )?(?:F: ([01]) )?C: ([01]) P: ([01]) B: ([01])`,
		convert: flagged(to("l2-attributes:$1"), 2, "flow-label", "control-word", "primary", "backup")},
	{Whose: gobgp, Example: "evpn-l2-info: is-primary-pe, mtu 1500", pattern: `evpn-l2-info: (is-primary-pe, )?(is-backup-pe, )?(control-word, )?(flow-label, )?mtu {n}`,
		convert: flagged(to("l2-attributes:$5"), 1, "primary", "backup", "control-word", "flow-label")},
}

var ospfRows = []Spelling{
	{Whose: cisco, Example: "OSPF DOMAIN ID:0x0005:0x0000000A0200", pattern: `OSPF DOMAIN[\s-]ID:{0x}:{0x}`, convert: with(1, hexDigits(4), with(2, hexDigits(12), to("0x$1$2")))},
	{Whose: "Junos, OpenBGPD", Example: "domain-id:192.0.2.1:0", pattern: `(?:domain-id:|odi\s){admin}:{n}`, convert: to("ospf-domain:$1:$2")},
	{Whose: huawei, Example: "OSPF DOMAIN ID <192.0.2.1 : 0>", pattern: `OSPF DOMAIN ID < {ip} : {n} >`, convert: to("ospf-domain:$1:$2"), Hides: "which of the four types it has"},
	{Whose: "Cisco IOS, Junos", Example: "OSPF RT:0.0.0.0:5:1", pattern: `(?:OSPF\sRT|rte-type):{ip}:{n}:([01])`, convert: ospfType, Hides: ospfCode},
	{Whose: xr, Example: "OSPF route-type:0:2:0x0", pattern: `OSPF route-type:([\d.]+):{n}:0x([01])`, convert: ospfType, Hides: ospfCode},
	{Whose: huawei, Example: "OSPF RT <0.0.0.0 : 1 : 0>", pattern: `OSPF RT < {ip} : {n} : ([01]) >`, convert: ospfType, Hides: ospfCode},
	{Whose: cisco, Example: "OSPF ROUTER ID:192.0.2.1:0", pattern: `OSPF ROUTER[\s-]ID:{ip}(?::0)?`, convert: to("ospf-router:$1"), Hides: ospfCode},
	{Whose: huawei, Example: "OSPF ROUTER ID <192.0.2.1 : 0>", pattern: `OSPF ROUTER ID < {ip} : 0 >`, convert: to("ospf-router:$1"), Hides: ospfCode},
	{Whose: openbgpd, Example: "ori 192.0.2.1:0", pattern: `ori\s{ip}:0`, convert: to("ospf-router:$1")},
	{Whose: openbgpd, Example: "ort 0x501", pattern: `ort\s{0x}`, convert: with(1, hexDigits(12), to("0x0306$1"))},
}

var flowSpecRows = []Spelling{
	{Whose: junos, Example: "traffic-rate:64496:125000", word: "traffic-rate", own: "rate-bytes"},
	{Whose: cisco, Example: "FLOWSPEC Traffic-rate:64496,125000", pattern: `FLOWSPEC Traffic-rate:{n},{n}`, convert: to("rate-bytes:$1:$2")},
	{Whose: "FRR, ExaBGP", Example: "FS:rate 125000.000000", pattern: `(?:FS:rate\s|rate-limit[:\s]){real}`, convert: to("rate-bytes:0:$1"), Hides: theAS},
	{Whose: gobgp, Example: "rate: 125000.000000(as: 64496)", pattern: `rate: {real}\(as: {n}\)`, convert: to("rate-bytes:$2:$1")},
	{Whose: gobgp, Example: "[rate: 125000.000000]", pattern: `\[rate: {real}\]`, convert: to("rate-bytes:0:$1")},
	{Whose: gobgp, Example: "discard(as: 64496)", pattern: `discard\(as: {n}\)`, convert: to("rate-bytes:$1:0")},
	{Whose: gobgp, Example: "[discard]", pattern: `\[discard\]`, convert: to("rate-bytes:0:0")},
	{Whose: "FRR, Cisco, GoBGP", Example: "FS:redirect VRF RT:64496:100", pattern: `(?:FS:redirect VRF RT|FLOWSPEC Redirect-RT|redirect): {admin}:{n}`, convert: to("redirect:$1:$2")},
	{Whose: "FRR, GoBGP, ExaBGP", Example: "FS:marking 46", pattern: `(?:FS:marking|remark:|mark|traffic-marking:) {n}`, convert: to("mark:$1")},
	{Whose: "GoBGP, ExaBGP", Example: "action: terminal-sample", pattern: `action:?\s(?:(terminal)(-sample)?|(sample)(-terminal)?)`,
		convert: flagged(to("traffic-action"), 1, "terminal", "sample", "sample", "terminal")},
	{Whose: frr, Example: "FS:action eval stops, sample", pattern: `FS:action (?:eval stops|(terminate) \(apply\))(, sample)?`,
		convert: flagged(to("traffic-action"), 1, "terminal", "sample"), Doubt: "FRR does not print these two flags reliably."},
	{Whose: frr, Example: "FS:redirect IP 0x0", pattern: `FS:redirect IP 0x([01])`, convert: flagged(to("redirect-next-hop"), 1, "copy")},
	{Whose: frr, Example: "NH:192.0.2.1:0", pattern: `NH:{ip}:([01])`, convert: flagged(to("redirect-ip:$1"), 2, "copy")},
	{Whose: exabgp, Example: "redirect-to-nexthop", pattern: `(?:redirect|(copy))-to-nexthop`, convert: flagged(to("redirect-next-hop"), 1, "copy")},
	{Whose: exabgp, Example: "redirect-to-nexthop-ietf 192.0.2.1", pattern: `(?:redirect|(copy))-to-nexthop-ietf {ip}(?: \(with copy\))?`, convert: flagged(to("redirect-ip:$2"), 1, "copy")},
	{Whose: exabgp, Example: "interface-set:input:64496:1", pattern: `interface-set:{name}:{n}:{n}`,
		convert: with(1, directionToken, to("interface-set:$2:$3:$1")), Hides: transitiveBit},
}

var otherRows = []Spelling{
	{Whose: "Junos, Cisco, OpenBGPD", Example: "src-as:64496:0", pattern: `(?:src-as:|Source\sAS:|MVPN\sAS:|srcas\s){admin}:0(?:\.0\.0\.0)?`, convert: to("source-as:$1")},
	{Whose: "Junos, Cisco, OpenBGPD", Example: "rt-import:192.0.2.1:7", pattern: `(?:rt-import:|VRF\sRoute\sImport:|MVPN\sVRF:|vrfri\s){ip}:{n}`, convert: to("vrf-import:$1:$2")},
	{Whose: "OpenBGPD, Cisco", Example: "l2vid 64496:100", pattern: `(?:l2vid\s|L2VPN\sAGI:){admin}:{n}`, convert: to("l2vpn-id:$1:$2")},
	{Whose: openbgpd, Example: "bdc 64496:1", pattern: `bdc\s{admin}:{n}`, convert: to("collection:$1:$2")},
	{Whose: openbgpd, Example: "mac-mob 0x3", pattern: `mac-mob\s{0x}`, convert: with(1, hexDigits(12), to("0x0600$1"))},
	{Whose: openbgpd, Example: "esi-lab 0x640", pattern: `esi-lab\s{0x}`, convert: with(1, hexDigits(12), to("0x0601$1"))},
	{Whose: openbgpd, Example: "esi-rt 0x5e005301", pattern: `esi-rt\s{0x}`, convert: with(1, hexDigits(12), to("0x0602$1"))},
	{Whose: openbgpd, Example: "defgw 0x0", pattern: `defgw\s{0x}`, convert: with(1, hexDigits(12), to("0x030d$1"))},
	{Whose: exabgp, Example: "l2info:19:0:1500:0", pattern: `l2info:{n}:{n}:{n}:{n}`,
		convert: with(1, fromDecimal(2), with(2, fromDecimal(2), with(3, fromDecimal(4), with(4, fromDecimal(4), to("0x800a$1$2$3$4")))))},
	{Whose: junos, Example: "Layer2-info: encaps: VPLS, control flags:[0x2] Control-Word, mtu: 1500, site preference: 100",
		pattern: `Layer2-info: encaps: (VPLS|VLAN|ETHERNET), control flags:(?:\[{0x}\][\w\s-]*)?, mtu: {n}, site preference: {n}`, convert: layer2Info},
	{Whose: ios, Example: "L2VPN L2:0x0:MTU-1500", pattern: `L2VPN L2:{0x}:MTU-{n}`,
		convert: with(1, hexDigits(2), with(2, fromDecimal(4), to("0x800a13$1$20000"))), Hides: "the encapsulation, or the preference"},
	{Whose: "All", Example: "Route Distinguisher: 64496:100", pattern: `(?:Route[\s-]Dist(?:inguisher|\.)?|RD) [:=]? {admin}:{n}`,
		Doubt: "A route distinguisher looks like a community, but is part of the route."},
}
