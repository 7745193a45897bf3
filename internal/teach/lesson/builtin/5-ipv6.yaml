format: 1
title: IPv6-address-specific communities
summary: The same idea in twenty bytes, in an attribute of its own.
routers:
  edge: {address: "2001:db8::1", as: 64496, id: 192.0.2.1}
  reflector: {address: "2001:db8::2", as: 64496, id: 192.0.2.2}
messages:
  - name: update
    from: edge
    to: reflector
    announce: ["2001:db8:100::/48"]
    communities: ["rt:[2001:db8::1]:100", "rt:[6ba7b810-9dad-41d1-80b4-00c04fd430c8]:7"]
steps:
  - message: update
    select: bgp.ipv6_ext_community
    say: >
      An IPv6 address does not fit in eight bytes, so attribute 25 has values of twenty: type, sub-type,
      address, and a two-byte number. It has nothing to do with whether the route is IPv6.
  - select: bgp.ext_com.type.tran
    say: >
      The T bit works as before. But a router that does not know attribute 25 passes it on whole,
      non-transitive values and all. Only the attribute's Partial flag shows that this happened.
  - select: bgp.ipv6_ext_com.uuid
    say: Sub-type 0x11 is a route target too, but its sixteen bytes are a UUID. Read as an address they would mislead.
  - select: bgp.ipv6_ext_community
    say: Make the first value a route origin, sub-type 3, with the number 200.
    check: community == ro:[2001:db8::1]:200 && !malformed
    hint: Two bytes change. The sub-type is the value's second byte, and 200 is c8 in its last.
    strict: true
    solution:
      - {field: bgp.ipv6_ext_com.subtype, hex: "03"}
      - {field: bgp.ext_com.value_an2, hex: 00 c8}
    done: A route origin names the site that a route came from, so that the route is not sent back there.
