# A lesson with every key of format 1. Later versions must go on reading it as it is.
format: 1
title: Every key
summary: All that format 1 has.
confed: [65001, 65002]
admin-domain: [65001, 65002]
routers:
  a: {address: 192.0.2.1, as: 65001}
  b: {address: 192.0.2.2, as: 65002, id: 192.0.2.102}
messages:
  - name: first
    from: a
    to: b
    announce: [203.0.113.0/24]
    withdraw: [198.51.100.0/24]
    path: [64496]
    confed-path: [65001]
    communities: ["64496:100"]
    attributes: [80 04 04 00 00 00 0a]
  - {from: b, to: a, hex: ffffffffffffffffffffffffffffffff 0013 04}
steps:
  - {message: 6, say: A KEEPALIVE.}
  - message: first
    select: bgp.update.path_attribute.community_value
    say: Make it 200.
    check: community == 64496:200
    hint: That is c8.
    done: Good.
    solution: [{field: bgp.update.path_attribute.community_value 1, hex: 00 c8}]
