format: 1
title: The anatomy of an UPDATE
summary: The header, the two lengths, the attributes and the routes.
routers:
  customer: {address: 192.0.2.1, as: 64496}
  provider: {address: 192.0.2.2, as: 64500}
messages:
  - name: update
    from: customer
    to: provider
    withdraw: [198.51.100.0/24]
    announce: [203.0.113.0/24]
    communities: ["64496:100"]
steps:
  - message: update
    select: bgp.marker
    say: >
      BGP is a stream of messages over TCP. Each starts with sixteen bytes of ones, a length and a type.
      The selected field is lit in the bytes; you may move around at any time.
  - select: bgp.update.withdrawn_routes.length
    say: >
      An UPDATE has three parts. The first is the routes that the sender takes back, behind a
      length in bytes. Here that is one route of four bytes.
  - select: bgp.update.path_attributes.length
    say: >
      The second part is the path attributes, again behind a length. They describe every route that
      this message announces, so routes with different communities need different messages.
  - select: bgp.update.path_attribute.flags 4
    say: >
      Each attribute is flags, a type code, a length and a value. Communities are optional and
      transitive: a router need not understand them, and passes them on even if it does not.
  - select: bgp.prefix_length 2
    say: >
      The third part has no length of its own: the announced routes fill the rest of the message.
      Each is a prefix length in bits, then only as many bytes of the address as that needs.
  - select: bgp.prefix_length 2
    say: Change the message so that it announces 203.0.114.0/24 instead. Type hex digits over the right byte.
    check: announced == 203.0.114.0/24 && withdrawn == 198.51.100.0/24 && !malformed
    hint: The address is the last three bytes, cb 00 71. 114 is 72 in hex.
    strict: true
    solution: [{field: bgp.nlri_prefix, hex: cb 00 72}]
    done: One byte changed, and no length had to.
