name: commscope
arch: ${ARCH}
version: ${VERSION}
section: net
priority: optional
maintainer: commscope maintainers
description: |-
  terminal inspector for BGP communities
  Shows every community in BGP traffic byte by byte, live or from captures,
  MRT and BMP, and marks malformed lengths and values that leak.
rpm:
  buildhost: localhost
contents:
  - {src: "${WORK}/${TARGET}", dst: /usr/bin/commscope, expand: true, file_info: {mode: 0755}}
  - {src: "${WORK}/commscope.1.gz", dst: /usr/share/man/man1/commscope.1.gz, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/NOTICES.txt", dst: /usr/share/doc/commscope/copyright, packager: deb, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/NOTICES.txt", dst: /usr/share/licenses/commscope/NOTICES.txt, packager: rpm, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/commscope.bash", dst: /usr/share/bash-completion/completions/commscope, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/commscope.fish", dst: /usr/share/fish/vendor_completions.d/commscope.fish, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/_commscope", dst: /usr/share/zsh/vendor-completions/_commscope, packager: deb, expand: true, file_info: {mode: 0644}}
  - {src: "${WORK}/_commscope", dst: /usr/share/zsh/site-functions/_commscope, packager: rpm, expand: true, file_info: {mode: 0644}}
