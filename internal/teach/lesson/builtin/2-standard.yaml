format: 1
title: Standard and well-known communities
summary: Four bytes, an AS and a number; and the values that mean the same everywhere.
routers:
  customer: {address: 192.0.2.1, as: 64496}
  provider: {address: 192.0.2.2, as: 64500}
messages:
  - name: tagged
    from: customer
    to: provider
    announce: [203.0.113.0/24]
    communities: ["64500:80", "64500:666"]
  - name: known
    from: customer
    to: provider
    announce: [203.0.113.66/32]
    communities: [BLACKHOLE, NO_ADVERTISE]
steps:
  - message: tagged
    select: bgp.update.path_attribute.community
    say: >
      A standard community is four bytes. Attribute 8 is simply a row of them, so its length
      divided by four is how many there are. Their order means nothing.
  - select: bgp.update.path_attribute.community_as
    say: >
      By convention the first two bytes name an AS, and that AS says what the other two mean. Here the
      customer uses its provider's numbers, perhaps to ask for a lower preference.
  - message: known
    select: bgp.update.path_attribute.community_wellknown
    say: >
      Values that start with ff ff belong to no AS. IANA gives each one meaning for everybody.
      BLACKHOLE, 65535:666, asks the receiver to drop all traffic to the prefix.
  - select: bgp.update.path_attribute.community_wellknown 2
    say: >
      Three of them limit where a route goes. ff ff ff 01 is NO_EXPORT: stay in the receiver's AS. 02 is
      NO_ADVERTISE: go to no peer at all. 03 is NO_EXPORT_SUBCONFED: stay in the receiver's member AS.
  - say: >
      With NO_ADVERTISE only one router would drop the attack. Let the route reach the provider's whole
      AS, but no further. Keep BLACKHOLE.
    check: community == NO_EXPORT && community == BLACKHOLE && !malformed
    hint: NO_EXPORT differs from NO_ADVERTISE in its last byte.
    strict: true
    solution: [{field: bgp.update.path_attribute.community_wellknown 2, hex: ff ff ff 01}]
    done: No finding appears, and rightly so. Tagging a route on its way to a neighbour is what NO_EXPORT is for.
