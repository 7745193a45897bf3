package explain

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"commscope/dissect"
	"commscope/internal/output/report"
)

// outline is describe with the codes of logged errors, and "?" before each part that was not understood.
func outline(readings []Reading) string {
	var parts []string
	for i, r := range readings {
		if r.logged != nil {
			parts = append(parts, fmt.Sprintf("%d/%d", r.logged.code, r.logged.subcode))
		}
		parts = append(parts, describe(readings[i:i+1]))
	}
	for _, r := range readings {
		for _, u := range r.unknown {
			parts = append(parts, "?"+u.text)
		}
	}
	return strings.Join(parts, " ")
}

func expectOutlines(t *testing.T, table map[string]string) {
	t.Helper()
	for paste, want := range table {
		for _, text := range []string{paste, "```\r\n> " + strings.ReplaceAll(paste, "\n", "\r\n> ") + "\r\n```\r\n"} {
			readings, err := Read(text, Any)
			if got := outline(readings); got != want {
				t.Errorf("%q:\n got %s, %v\nwant %s", text, got, err, want)
				break
			}
		}
	}
}

const (
	mac  = "00:00:5e:00:53:01"
	evpn = "rt:64496:100 encap:vxlan router-mac:" + mac
)

var showLines = map[string]string{
	// Cisco
	"Extended Community: RT:64496:100 ENCAP:8 Router MAC:0000.5E00.5301":                evpn,
	"  Extended Community: RT:64496:100 ENCAP:8 Router\n    MAC:0000.5E00.5301":         evpn,
	"Extcommunity: RT:64496:100 ENCAP:8 MAC Mobility Sequence:00:19":                    "rt:64496:100 encap:vxlan mac-mobility:19",
	"Extended Community: 0x4:64496:1234736768 0x8800:32768:0 , recursive-via-connected": "bw-transitive:64496:10M 0x8800800000000000",
	"Extended community: LB:64496:1000":                                                 "bw-transitive:64496:8k bw:64496:1M",
	"Extended community: EVPN L2 ATTRS:0x02:0 Color:7 Source AS:64496:0":                "l2-attributes:0:primary color:7 source-as:64496",
	"Extended Community: FLOWSPEC Traffic-rate:64496,62500":                             "rate-bytes:64496:62500",
	"set extcommunity rt 64496:1 64496:2 additive":                                      "rt:64496:1 rt:64496:2",
	`BGP routing table entry for 64496:7:203.0.113.0/24, version 4
  65540 65541
    192.0.2.1 from 192.0.2.1 (192.0.2.1)
      Community: 4226809956 4226809957
        4226809958
      Extended Community: RT:64496:100 OSPF DOMAIN ID:0x0005:0x000000010200
        OSPF RT:0.0.0.0:2:0 OSPF ROUTER ID:192.0.2.1:0
      Route Distinguisher: 64496:7
      Updated on Jan 1 2026 10:00:00 UTC
  65542
    192.0.2.2 from 192.0.2.2 (192.0.2.2)`: "64496:100 64496:101 64496:102 rt:64496:100 ospf-domain:0:66048 ospf-type:0.0.0.0:network ospf-router:192.0.2.1",
	// Junos
	"Communities: target:64496:100 encapsulation:vxlan(0x8) router-mac:" + mac:                       evpn,
	"Communities: 64496:1 large:64496:1:2 mac-mobility:0x1:sticky (sequence 0) evpn-default-gateway": "64496:1 64496:1:2 mac-mobility:0:sticky default-gateway",
	"Communities: esi-label:0x0:all-active (label 23) es-import-target:0-0-5e-0-53-1":                "esi-label:all-active:368 rt:es-import:" + mac,
	"Communities: Layer2-info: encaps: VPLS, control flags:[0x0] , mtu: 0, site preference: 100":     "l2-info:vpls:0:preference=100",
	"64496:65540L:100": "0xfbf0000100040064",
	"set policy-options community TAGS members [ 258:192.0.2.1:7 0x4300:0.0.0.0:2 traffic-rate:0:1250 ]": "rt:192.0.2.1:7 validation:invalid rate-bytes:0:1250 ?TAGS",
	// Arista, Nokia, Huawei, MikroTik
	"Extended Community: Route-Target-AS:64496:100 TunnelEncap:tunnelTypeVxlan EvpnRouterMac:" + mac:                              evpn,
	"Extended Community: Link-Bandwidth-AS:64496:12.5 MBps Color:CO(00):500":                                                      "bw:64496:100M color:500",
	"Communities       : [target:64496:100, bgp-tunnel-encap:VXLAN, mac-nh:" + mac + "]":                                          evpn,
	"Community      : target:64496:100\n                 mac-mobility:Seq:2/Static\nCluster        : No Cluster Members":          "rt:64496:100 mac-mobility:2:sticky",
	"Ext-Community: RT <64496 : 100>, Tunnel Type <VxLan>, Router's MAC <0000-5e00-5301>":                                         evpn,
	"Ext-Community:RT <64496 : 100>, Bypass Label<0 : 0 : 48124>, Color <0 : 101>":                                                "rt:64496:100 color:101 ?Bypass Label<0 : 0 : 48124>",
	"Community: <64496:1>, <64496:2>, no-export":                                                                                  "64496:1 64496:2 NO_EXPORT",
	`bgp.as-path="65540" .communities=64496:1,64496:2 .ext-communities=rt:64496:100 .large-communities=64496:1:2 .local-pref=100`: "64496:1 64496:2 rt:64496:100 64496:1:2",
	// FRR, BIRD, GoBGP, OpenBGPD, ExaBGP
	"Extended Community: RT:64496:100 ET:8 MM:4, sticky MAC UNK:3, 2 Default Gateway DF: (alg: 2, pref: 100) OVS:not-found": "rt:64496:100 encap:vxlan " +
		"mac-mobility:4:sticky default-gateway df-election:highest-preference:preference=100 validation:not-found ?UNK:3, 2",
	"rcvd UPDATE w/ attr: nexthop 192.0.2.1, origin i, community 64496:1, extcommunity RT:64496:100, path 65540 65541":                      "64496:1 rt:64496:100",
	"\tBGP.ext_community: (rt, 64496, 100)\n\t\t(generic, 0x30c0000, 0x8)\n\tBGP.large_community: (64496, 1, 2)":                            "rt:64496:100 encap:vxlan 64496:1:2",
	"[{Origin: i} {Communities: 64496:1, no-export} {Extcomms: [64496:100], [VXLAN], [router's mac: " + mac + "], [100]} {LocalPref: 100}]": "64496:1 NO_EXPORT rt:64496:100 ro:64496:100 encap:vxlan router-mac:" + mac + " color:100",
	"{Extcomms: [1688849860265217], [rate: 50000.000000(as: 64496)], [remark: 46]}":                                                         "rate-bytes:64496:50000 mark:46 ?[1688849860265217]",
	"{LargeCommunity: [ 64496:1:2, 64496:3:4]} {Med: 5}":                                                                                    "64496:1:2 64496:3:4",
	"Ext. Communities: rt 64496:100 ovs not-found odi 64496:1 novel 64496:2":                                                                "rt:64496:100 validation:not-found ospf-domain:64496:1 ?novel 64496:2",
	"next-hop 192.0.2.1 community [ 64496:1 64496:2 ] extended-community [ target:64496:100 rate-limit:9600 ] med 70000":                    "64496:1 64496:2 rt:64496:100 rate-bytes:0:9600",
	`{ "med": 70000, "community": [ [ 64496, 1 ], [ 64496, 2 ] ], "large-community": [ [ 64496, 1, 2 ] ], ` +
		`"extended-community": [ { "value": 9225337896121356288, "string": "rate-limit:50000" } ], "local-preference": 100 }`: "64496:1 64496:2 64496:1:2 rate-bytes:64496:50000",
	"9225337896121356288": "rate-bytes:64496:50000",
	"1121433140854884":    "ro:64496:100",
	"4300000000000001":    "validation:not-found",
	// Labels, and words that are not understood
	"Community (8), length: 12, Flags [OT]: 64496:1,  NO_EXPORT64496:2": "64496:1 NO_EXPORT 64496:2",
	"Extended Community: 16388:64496:1234736768":                        "bw:64496:10M",
	"Extended Community (16), length: 16, Flags [OT]:\n  target (0x0202), Flags [none]: 64496:100\n" +
		"  unknown extd community typecode (0x030b), Flags [none]: 000000000064": "rt:64496L:100 color:100",
	"Large Community: 64496:1:2 64496:65540L:100": "64496:1:2 ?64496:65540L:100",
	"Large Community: 64496:1:2 64496:3":          "64496:1:2 ?64496:3",
	"RT:64496:1 XT:8 MM:3":                        "rt:64496:1 mac-mobility:3 ?XT:8",
	"[64496:1 no-exprot 64496:70000]":             "64496:1 ?no-exprot ?64496:70000",
	"10:00:00 tagged 64496:1 by 65540":            "64496:1 ?tagged ?by 65540 ?10:00:00",
}

func TestShowLines(t *testing.T) { expectOutlines(t, showLines) }

const (
	badCommunities = "COMMUNITIES malformed.community-length@2"
	updateBody     = "0000 0014 40010100 4002060201 0000fbf0 400304c0000201 18cb0071"
	updateHeader   = ones + "002f02"
	iosLine        = "*Jan  1 10:00:00.1: %BGP-3-NOTIFICATION: sent to neighbor 192.0.2.1 "
)

var logLines = map[string]string{
	iosLine + "3/9 (unsupported option specified) 8 bytes E0630501 02030405":                                                                          "3/9 Attribute 99",
	iosLine + "3/5 (bad length) 9 bytes C00806FB\nF0006400 01":                                                                                        "3/5 " + badCommunities,
	iosLine + "active 2/2\n(peer in wrong AS) 4 bytes 0000FBF0":                                                                                       "2/2 NOTIFICATION",
	iosLine + "4/0 (hold time expired) 0 bytes\n" + iosLine + "4/0 (hold time expired)":                                                               "4/0 NOTIFICATION",
	iosLine + "3/1 (update malformed) 0 bytes " + updateHeader + "\n" + updateBody:                                                                    "3/1 NOTIFICATION UPDATE",
	iosLine + "3/10 (illegal network) 4 bytes 21CB0071":                                                                                               "3/10 NOTIFICATION",
	iosLine + "6/1 (max prefixes) 7 bytes 00010100 000064":                                                                                            "6/1 NOTIFICATION",
	iosLine + "3/5 (x) 9 bytes C00806FB F0006400 01\n" + iosLine + "6/2 (shut) 0 bytes":                                                               "3/5 " + badCommunities + " 6/2 NOTIFICATION",
	"Bgp: %BGP-3-NOTIFICATION: received from neighbor 192.0.2.1 (VRF default AS 64496) 6/4 (Cease/administrative reset) 0 bytes":                      "6/4 NOTIFICATION",
	"rpd[10]: NOTIFICATION received from 192.0.2.1 (External AS 64496): code 3 (Update Message Error) subcode 4 (flags), Data:  c8 07 08 00 00 fb":    "3/4 AGGREGATOR malformed.attribute-overrun@2",
	"rpd[10]: NOTIFICATION sent to 192.0.2.1 (External AS 64496): code 4 (Hold Timer Expired Error), Reason: holdtime expired for 192.0.2.1":          "4/0 NOTIFICATION",
	"%%01BGP/6/SEND_NOTIFY(l): The router sent a NOTIFICATION message to peer 192.0.2.1. (ErrorCode=3, SubErrorCode=5, ErrorData=c00806fbf000640001)": "3/5 " + badCommunities,
	"BGP: %NOTIFICATION: sent to neighbor 192.0.2.1 3/5 (UPDATE Message Error/Attribute Length Error) 9 bytes c0 08 06 f":                             "3/5 COMMUNITIES malformed.attribute-overrun@2",
	"NOTIFICATION 3/9 (optional attribute error): e0 63 05 01 02 03 04 05":                                                                            "3/9 Attribute 99",
	"Major error Code: UPDATE Message Error (3)\nMinor error Code (Update Message): Optional Attribute Error (9)\nData: e063050102030405":             "3/9 Attribute 99",
	iosLine + "3/9 (x) 4 bytes E0630101 on vrf red":                                                                                                   "3/9 Attribute 99",
	"Community (8), length: 4, Flags [OT]: 64496:1\n0x0000:  " + ones + "0036020000001b4001010040020602010000fbf0400304c0000201c00804fbf0000118cb0071\n" +
		"Notification Message (3), length: 21, Cease (6)\n0x0000:  " + ones + "0015 03 0602": "UPDATE NOTIFICATION",
	"ErrorData=c00806fbf000640001":                                                                                         badCommunities,
	`Peer 1: 192.0.2.1: sent notification: code CEASE subcode CONN_COLL_RES`:                                               "6/7 NOTIFICATION",
	"2026-01-01 10:00:00.1 <RMT> peer1: Error: Invalid attribute length: c00806fbf000640001":                               "3/5 " + badCommunities,
	"2026-01-01 10:00:00.1 <RMT> peer1: Received: Optional attribute error: 0002fbf000000064":                              "3/9 NOTIFICATION",
	"neighbor 192.0.2.1: received notification: error in UPDATE message, attribute length wrong":                           "3/5 NOTIFICATION",
	`level=warning msg="received notification" Code=3 Data="[192 8 6 251 240 0 100 0 1]" Key=192.0.2.1 Subcode=5`:          "3/5 " + badCommunities,
	`{"Code":3,"Data":"wAgG+/AAZAAB","Key":"192.0.2.1","Subcode":5,"level":"warning","msg":"received notification"}`:       "3/5 " + badCommunities,
	"10:00:00 | 7 | outgoing-1 | peer reset, message [notification received (6,2)] error[Cease / Administrative Shutdown]": "6/2 NOTIFICATION",
	"10:00:00 bgp: got " + updateHeader + updateBody + "\n10:00:01 bgp: malformed " + updateHeader + updateBody:            "UPDATE",
	"10:00:00 bgp: got " + updateHeader + "0000 0014\n10:00:01 bgp: message " + updateHeader + updateBody:                  "UPDATE",
	"10:00:00 BGP RECV " + updateHeader + "\n10:00:00 BGP peer is up\n10:00:00 BGP more 00 00 00 14 " + updateBody[10:]:    "UPDATE",
	"10:00:00 | received TCP payload (  19) " + updateHeader + "\n10:00:00 | received TCP payload (  28) " + updateBody +
		"\n10:00:00 | parsing UPDATE (  28) " + updateBody: "UPDATE",
}

func TestLogLines(t *testing.T) { expectOutlines(t, logLines) }

var labelledHex = map[string]string{
	"  Community (8), length: 12, Flags [OT]: 64496:1, 64496:2, 64496:3\n    0x0000:  fbf0 0001 fbf0 0002 fbf0 0003": "COMMUNITIES",
	"Community: fbf00001 fbf00002 fbf00003":          "64496:1 64496:2 64496:3",
	"Communities:\n0000  fb f0 00 01 fb f0 00 02":    "64496:1 64496:2",
	"Community: fb f0 00 64 00 01":                   badCommunities,
	"Community: c0 08 05 fb f0 00 64 00":             badCommunities,
	"Large Community: 0000 fbf0 0000 0001 0000 0002": "64496:1:2",
	"unknown transitive attribute: flag 0xE0 type 0x20 length 0xC\n  value 0000 FBF0 0000 0001 0000 0002\nrx pathid: 0": "LARGE_COMMUNITY",
	"AS path: I Unrecognized Attributes: 15 bytes\nAttr flags e0 code 20: 00 00 fb f0 00 00 00 01 00 00 00 02":          "LARGE_COMMUNITY",
	"Attribute 8 (Flags 0xc0, Length 6), Data [c00806fbf000640001]":                                                     badCommunities,
	"\tBGP.community: (64496,1)\n\tBGP.63 [t]: 01 02 03 04":                                                             "Attribute 99 64496:1",
	"Unknown Attribute #99 flags [OT]:  len 4: 01 02 03 04\n10:00:00 up":                                                "Attribute 99",
	"Community (8), length: 12\n  0x0000: fbf0 0001 fbf0 0002 fbf0 0003":                                                "64496:1 64496:2 64496:3",
	"bgp: malformed attr type 8 len 6: fb f0 00 64 00 01":                                                               badCommunities,
	"attribute 4: 00 00 00 0a":             "MULTI_EXIT_DISC",
	"attribute 8: c0 08 04 fb f0 00 64":    "COMMUNITIES",
	"Extended Community: 4300000000000001": "validation:not-found",
	`"attribute-0x63-0xE0": "0x01020304"`:  "Attribute 99",
}

func TestLabelledHex(t *testing.T) { expectOutlines(t, labelledHex) }

var headless = map[string]string{
	updateBody:             "UPDATE",
	"02 " + updateBody:     "UPDATE",
	"0005 19cb007180 0000": "UPDATE",
	"04 fbf0 00b4 c0000201 08 0206 4104 0000fbf0": "OPEN",
	"e0 63 06 01 02 03 04 05 06":                  "Attribute 99",
	"c8 07 08 00 00 fb f0 c0 00 02 01":            "AGGREGATOR",
	"fd08 0000":                                   "64776:0",
}

func TestBytesWithoutTheirHeader(t *testing.T) {
	expectOutlines(t, headless)
	if readings, err := Read(updateBody, Message); outline(readings) != "UPDATE" {
		t.Errorf("as a message: got %s, %v", outline(readings), err)
	}
	if readings, err := Read("64496:100", Kind(dissect.Extended)); outline(readings) != "rt:64496:100 ro:64496:100" {
		t.Errorf("as extended: got %s, %v", outline(readings), err)
	}
}

func TestAnswerSaysWhatIsInDoubt(t *testing.T) {
	for text, wants := range map[string][]string{
		"LB:64496:1000":                      {"bw:64496:1M (possibly, if from Cisco IOS XR)", "Reading 1 of 2, for text from FRR.", "1 Mbit/s"},
		"RT:64496:1 XT:8":                    {"Not understood: XT:8 (the nearest form is ET:8)"},
		"ESI-label-Rt:AA":                    {"does not show the label"},
		iosLine + "3/9 (x) 9 bytes C00806FB": {"NOTIFICATION 3/9, UPDATE Message Error: Optional Attribute Error.", "announces 9 bytes but shows 4"},
		iosLine + "3/9 (x) 2 bytes C008F":    {"Its data is left out"},
	} {
		readings, err := Read(text, Any)
		out := strings.Join(strings.Fields(Text(readings, nil, report.Look{})), " ")
		for _, want := range wants {
			if !strings.Contains(out, want) {
				t.Errorf("%q: %q is missing from %.300s, %v", text, want, out, err)
			}
		}
	}
}

func TestJSONSaysWhatIsInDoubt(t *testing.T) {
	readings, _ := Read("LB:64496:1000 XT:8", Any)
	first, _, _ := strings.Cut(string(JSON(readings, nil)), "\n")
	var got remarks
	err := json.Unmarshal([]byte(first), &got)
	if err != nil || got.Whose != "FRR" || !got.Alternative || got.Pasted != "LB:64496:1000" || fmt.Sprint(got.Unknown) != "[XT:8]" {
		t.Errorf("got %+v, %v", got, err)
	}
}
