format: 1
title: Malformed lengths and RFC 7606
summary: What a router does with a broken UPDATE, from dropping an attribute to closing the session.
routers:
  customer: {address: 192.0.2.1, as: 64496}
  provider: {address: 192.0.2.2, as: 64500}
messages:
  - name: twice
    from: customer
    to: provider
    announce: [203.0.113.0/26]
    attributes: [c0 08 04 fb f0 00 01, c0 08 04 fb f0 00 02]
  - name: odd
    from: customer
    to: provider
    announce: [203.0.113.64/26]
    attributes: [c0 20 10 00 00 fb f0 00 00 00 01 00 00 00 02 00 00 00 03]
  - name: short
    from: customer
    to: provider
    announce: [203.0.113.128/26]
    attributes: [c0 08 06 fb f0 00 64 fb f0 00 c8]
  - name: empty
    from: customer
    to: provider
    attributes: [c0 08 03 fb f0 00]
steps:
  - message: twice
    select: bgp.update.path_attribute.type_code 5
    say: >
      Once, any fault in an UPDATE closed the session, so one bad attribute could reset routers far from its
      source. RFC 7606 has three responses. The mildest, for an attribute sent twice, is to drop the second.
  - message: odd
    select: bgp.update.path_attribute.length 4
    say: >
      A community attribute must be a whole number of values, and sixteen bytes are not. Policy may rest on
      communities, so the router cannot just drop them. It treats the routes as withdrawn.
  - message: empty
    select: bgp.update.path_attribute.length
    say: >
      That works only if the router is sure which routes those are. This UPDATE has a bad attribute and
      announces nothing, so the router may have missed them. It closes the session.
  - message: short
    select: bgp.update.path_attribute.length 4
    say: >
      Here one length byte is too small. To a router the attribute ends inside its second value, and the
      two bytes left over start another attribute. The finding names the first cause, not what follows from it.
  - select: bgp.update.path_attribute.length 4
    say: Repair this message, so that both communities arrive.
    check: "!malformed && community == 64496:100 && community == 64496:200"
    hint: Two standard communities take eight bytes.
    solution: [{field: bgp.update.path_attribute.length 4, hex: "08"}]
    done: A router's log would have blamed the bytes after the slip. Always look at the length before them.
