// Package livetest runs the built program against real interfaces and real BGP
// daemons, in network namespaces of its own. The tests are behind the build tag
// "live", and need root and Debian's iproute2, bird2 and gobgpd. With
// CGO_ENABLED=0 they try the static build, and with COMMSCOPE_UNDER_TEST the
// program at that path.
package livetest
