# Users keep files like this one. Every later release must read it as it is.
format: 1
rules:
  - name: tags-stay-inside
    when: boundary == ebgp && src.as == 64500 && community == 64500:1000-1999
    text: Our informational tags must be removed at the edge.
  - name: not-to-transit
    when: received.community == 64500:3010 && dst.as == 64510
    severity: warning
  - name: untagged
    when: >
      src.as == 64500 && announced
      && !(bgp.update.path_attribute.community_as == 64500)
    severity: note
    text: "Zürich: every route gets a tag"
