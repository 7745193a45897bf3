format: 1
title: Large communities
summary: Why four-octet ASes needed twelve bytes.
routers:
  member: {address: 192.0.2.1, as: 64496}
  exchange: {address: 192.0.2.2, as: 65540}
messages:
  - name: update
    from: member
    to: exchange
    announce: [203.0.113.0/24]
    communities: ["0:64511", "rt:65540L:64511", "65540:0:64511"]
steps:
  - message: update
    select: bgp.update.path_attribute.community
    say: >
      This member asks an exchange not to announce a route to AS 64511. With two bytes for each half,
      a standard community can name neither the exchange, AS 65540, nor any other four-octet AS.
  - select: bgp.ext_community
    say: >
      An extended community has room for one four-octet AS. But then only two bytes are left, and the
      request needs two ASes and an action.
  - select: bgp.large_communities
    say: >
      A large community is three numbers of four bytes, with no type and no flags. The first names the
      AS that defines the rest, here as a function (0, do not announce) and its parameter.
  - select: bgp.large_communities.ldp2
    say: >
      They are written in decimal with colons. Sending one twice is forbidden, yet not malformed:
      the receiver just drops the copy.
  - select: bgp.large_communities.ldp2
    say: Ask the exchange not to announce the route to AS 65551 instead. Only the large community can say that.
    check: community == 65540:0:65551 && !malformed
    hint: 65551 is 65536 + 15, so the last four bytes become 00 01 00 0f.
    strict: true
    solution: [{field: bgp.large_communities.ldp2, hex: 00 01 00 0f}]
    done: Two four-octet ASes in one community.
