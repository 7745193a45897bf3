package workload

// TenRules look at every part of a message and of its arrival. Together they select about one message in thirty.
const TenRules = `format: 1
rules:
  - {name: tags, when: 'boundary == ebgp && src.as == 64500 && community == 174:100-199'}
  - {name: large-tags, when: 'src.as == 64500 && community == 64:1:*'}
  - {name: targets, when: 'boundary == ebgp && community == rt:64:*'}
  - {name: action, when: 'received.community == 300:10 && dst.as == 64510'}
  - {name: blackhole, when: 'received.community == BLACKHOLE && community != NO_EXPORT'}
  - {name: added, when: 'added && added != 64500:*'}
  - {name: removed, when: 'removed == 64496:*'}
  - {name: transit, when: 'received.src.as in {64510, 64511} && dst.as == 64496'}
  - {name: private, when: 'announced in 10.0.0.0/8 || announced in 192.168.0.0/16'}
  - {name: path, when: 'src.as == 64500 && as in {64512..65534}'}
`
