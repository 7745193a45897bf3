format: 1
title: Route targets and RT-derived values
summary: Three templates for one purpose, and a look-alike that imports nothing.
routers:
  edge: {address: 192.0.2.1, as: 64496}
  reflector: {address: 192.0.2.2, as: 64496}
messages:
  - name: targets
    from: edge
    to: reflector
    announce: [203.0.113.0/25]
    communities: ["rt:64496:100", "rt:192.0.2.1:100", "rt:65540L:100"]
  - name: derived
    from: edge
    to: reflector
    announce: [203.0.113.128/25]
    communities: ["rt:192.0.2.9:1", "rt:64496:100"]
steps:
  - message: targets
    select: bgp.ext_community
    say: >
      A route target, sub-type 2, says which VRFs should import a route. Type 0 divides its six bytes
      into a two-byte AS and a four-byte number.
  - select: bgp.ext_community 2
    say: Type 1 has an IPv4 address instead, which leaves two bytes for the number.
  - select: bgp.ext_community 3
    say: >
      Type 2 has a four-byte AS, written with an L. Targets match only if all eight bytes do, so
      64496:100 and 64496L:100 are different targets, though many routers print them alike.
  - message: derived
    select: bgp.ext_community 2
    say: >
      This route is meant only for the routers that import 192.0.2.9:1. It also has to say that it concerns
      the VPN 64496:100, but with that target on it, every router of the VPN would import it.
  - say: >
      The cure is an RT-derived value: the same bytes with sub-type 0x15, which names the VPN and imports nothing.
      Turn rt:64496:100 into one.
    select: bgp.ext_community 2
    check: community == rt-derived:64496:100 && community == rt:192.0.2.9:1 && !malformed
    hint: The sub-type is the second byte of the second value. Change 02 to 15.
    strict: true
    solution: [{field: bgp.ext_com.stype_tr_as2, hex: "15"}]
    done: This works only under the types that have 0x15 assigned. Under type 3, for one, it would mean nothing.
