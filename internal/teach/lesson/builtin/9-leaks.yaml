format: 1
title: Leaks and confederations
summary: Where a value must stop, and what it takes to prove that it did not.
routers:
  access: {address: 192.0.2.1, as: 65001}
  border-inside: {address: 192.0.2.2, as: 65002}
  border-outside: {address: 198.51.100.2, as: 64500, id: 192.0.2.2}
  upstream: {address: 198.51.100.3, as: 64510}
messages:
  - name: in
    from: access
    to: border-inside
    announce: [203.0.113.0/25]
    confed-path: [65001]
    communities: ["bw:65001:10G"]
  - name: private
    from: access
    to: border-inside
    announce: [203.0.113.128/25]
    confed-path: [65001]
    communities: [NO_EXPORT]
  - name: exported
    from: border-outside
    to: upstream
    announce: [203.0.113.128/25]
  - name: out
    from: border-outside
    to: upstream
    announce: [203.0.113.0/25]
    communities: ["bw:65001:10G"]
steps:
  - message: in
    select: bgp.update.path_attribute.as_path_segment
    say: >
      A confederation is one AS to the world and several member ASes inside. The path's confederation segment
      shows that this session runs between two members.
  - select: bgp.ext_com.type.tran
    say: >
      The bandwidth is non-transitive, yet nothing is wrong. Such values stop at the edge of the whole
      confederation, and should be kept between its members.
  - message: out
    select: bgp.ext_com.type.tran
    say: >
      Now the border router, known by its BGP identifier, sends the same route to another AS with the value still on.
      Seen alone, that might have been configured. With the way in captured too, it is a proven leak.
  - message: exported
    select: bgp.nlri_prefix
    say: >
      This message has no community at all, and is a leak too: the route had arrived with NO_EXPORT.
      Press t to see both hops, and Esc to come back.
  - message: out
    select: bgp.ext_community
    say: The operator does want the upstream to see this bandwidth. Change the value so that sending it is no leak.
    check: "!leak && !malformed && community == bw-transitive:65001:10G"
    hint: Link bandwidth has a transitive form as well. Clear the T bit.
    strict: true
    solution: [{field: bgp.ext_com.type, hex: "00"}]
    done: With T clear the value may cross any number of ASes.
