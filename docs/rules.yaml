# Rules for AS 64500. Copy this file, and put in your own AS and values.
# Try it: commscope check --rules docs/rules.yaml testdata/pcaps/demo.pcap
format: 1
rules:
  # Scrub your own communities at the edge (RFC 7454 section 11).
  # Here 64500:1000 to 64500:1999 say where a route was learnt, and are no one else's business.
  # This rule needs only the outside of the router in the capture.
  - name: tags-stay-inside
    when: boundary == ebgp && src.as == 64500 && community == 64500:1000-1999
    text: Our informational tags must be removed at the edge.

  # The same section, on the way in: a neighbour must not be able to set them.
  # "kept" and "received" compare a route with its arrival, and so need both sides.
  - name: tags-are-ours
    when: src.as == 64500 && received.boundary == ebgp && kept == 64500:1000-1999
    text: A neighbour set one of our informational tags, and we believed it.

  # An action community: 64500:3011 means "do not announce to AS 64511".
  # Routers usually remove such a value, so the rule asks what the route arrived with.
  - name: not-to-transit
    when: src.as == 64500 && received.community == 64500:3011 && dst.as == 64511
    severity: warning  # error is the default; note is the third choice
    text: The customer asked us not to announce this route to AS 64511.
