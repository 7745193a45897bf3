package dissect

import "commscope/internal/base/finding"

const policyRoute = "sr_policy_nlri"

var (
	policyBits          = length(policyRoute+"_length", "How many bits follow: 96 with an IPv4 endpoint, 192 with an IPv6 one.").cites("RFC 9830 section 2.1")
	policyDistinguisher = number(policyRoute+"_distinguisher", "Distinguisher", "Keeps apart the candidate paths of one policy. It has no other meaning.").identifies().shown(tagged("distinguisher "))
	policyColor         = number(policyRoute+"_policy_color", "Color", "Routes with this Color community and the endpoint as next hop are steered into the policy.").identifies().shown(tagged("color "))
	policyEndpoint      = keyAddress(policyRoute+"_endpoint", "Endpoint", "Where the policy leads. Zero stands for any endpoint.")

	badPolicyRoute = rule{finding.NLRI, withdraw, "RFC 9830 section 5"}
)

func (r *routeReader) policy() bool {
	bits := r.u8(policyBits)
	want := 64 + addressBits(r.ipv6)
	if bits != want {
		r.w.malformed(r.last(1), "An %s route is %d bits; it must be %d", r.Family, bits, want)
		return false
	}
	r.u32(policyDistinguisher)
	r.u32(policyColor)
	return policyEndpoint.read(&r.cursor, r.left())
}
