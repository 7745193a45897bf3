format: 1
title: Extended communities and the I and T bits
summary: A type that gives the layout, and one bit that says how far the value may go.
routers:
  customer: {address: 192.0.2.1, as: 64496}
  provider: {address: 192.0.2.2, as: 64500}
messages:
  - name: update
    from: customer
    to: provider
    announce: [203.0.113.0/24]
    communities: ["bw-transitive:64496:1G", "color:100"]
steps:
  - message: update
    select: bgp.ext_community
    say: >
      An extended community is eight bytes. Unlike a standard one it says what it is: the first byte
      is a type, and for most types the second is a sub-type. Six bytes remain for the value.
  - select: bgp.ext_com.type.auth
    say: >
      The type's top bit is I. It only tells how IANA hands out that half of the types, and no router
      acts on it.
  - select: bgp.ext_com.type.tran
    say: >
      The next bit is T, and its sense surprises people: 0 is transitive, 1 is not. A router should
      remove a value with T set before it sends the route to another AS.
  - select: bgp.ext_com.type.structure 2
    say: >
      The other six bits pick the layout. The first value here has 0, an AS and a number. This one has 3,
      opaque: its sub-type alone decides how to read the six bytes.
  - select: bgp.ext_com.value_link_bw
    say: >
      Sub-type 4 of type 0 is a link bandwidth. Its number is a float, and counts bytes a second,
      not bits: 125,000,000 here is one gigabit.
  - select: bgp.ext_com.type
    say: Make the link bandwidth non-transitive, and change nothing else. Select the T bit and press x, or type over the byte.
    check: community == bw:64496:1G && community == color:100 && !malformed
    hint: T is the second bit from the left in the value's first byte, so 00 becomes 40.
    strict: true
    solution: [{field: bgp.ext_com.type, hex: "40"}]
    done: This session is eBGP, so the value now crosses a boundary where it should stop, and a warning says so.
