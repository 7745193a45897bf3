format: 1
title: Wide communities
summary: Actions with targets and parameters, and the draft's own wrong lengths.
routers:
  customer: {address: 192.0.2.1, as: 64496}
  provider: {address: 192.0.2.2, as: 64500}
messages:
  - name: good
    from: customer
    to: provider
    announce: [203.0.113.0/25]
    communities: ["wide:2:64496:64500:TC:target[neighbor=peers]:exclude[as=64511]:param[int=2]"]
  - name: printed
    from: customer
    to: provider
    announce: [203.0.113.128/25]
    attributes:
      - >
        c0 22 3f 00 01 01 00 00 35 00 00 00 01 00 00 fb f0 00 00 fb f0
        01 00 12 01 00 08 00 00 09 78 00 00 22 b8 07 00 08 00 00 00 64 00 00 00 68
        02 00 05 07 00 04 00 00 00 65
        03 00 05 04 00 04 00 00 00 04
  - name: later
    from: customer
    to: provider
    announce: [198.51.100.0/24]
    communities: ["wide:1:64496:64496:C:rev12:target[as=2424,8888;class=100,104]:exclude[class=101]:param[int=4]"]
steps:
  - message: good
    select: bgp.container
    say: >
      Attribute 34 holds containers of any length. Type 1, the wide community, is an action with lists
      of where it applies, where it does not, and with which parameters. This lesson follows revision -06
      of the draft that defines it.
  - select: bgp.container.flags
    say: >
      Two flags limit how far a container goes, and here a set bit means it may cross: C between the members
      of a confederation, T out of one operator's ASes. That is the opposite of the extended T bit.
  - select: bgp.wide.tlv
    say: >
      Each list is a TLV: a type, a two-byte length, and atoms, which are TLVs themselves. Any one target is
      enough, no targets means all, and an exclusion beats a target.
  - select: bgp.wide.tlv.length
    say: >
      A length counts everything inside it. This list has one atom with four bytes of value, and the
      atom's own header takes three more: 7.
  - message: printed
    select: bgp.container.length
    say: >
      This is that revision's own example, with the lengths that it prints. The lists' 18, 5 and 5 count one
      byte for each atom's header instead of three. The container's 53 fits neither count: with those lists it would be 49.
  - select: bgp.container.length
    say: >
      Repair the container's length, then those of the three lists, from the first to the last.
      The tree grows back as you go.
    check: >
      !malformed && community == wide:1:64496:64496:T:target[as=2424,8888;class=100,104]:exclude[class=101]:param[int=4]
    hint: The lists take 22, 7 and 7, and the container 12 + 25 + 10 + 10 = 57. In hex, 39, then 16, 07 and 07.
    strict: true
    solution:
      - {field: bgp.container.length, hex: 00 39}
      - {field: bgp.wide.tlv.length, hex: 00 16}
      - {field: bgp.wide.tlv.length 2, hex: 00 07}
      - {field: bgp.wide.tlv.length 3, hex: 00 07}
    done: As printed, a router would have withdrawn the route.
  - message: later
    select: bgp.container.length
    say: >
      Revision -12 mends the example and changes two rules: Length counts the six bytes of the header too,
      so 57 becomes 63, and T and C swap places. Only the lengths tell a reader which revision it has.
