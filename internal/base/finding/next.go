package finding

// Next says in a sentence what to do about a finding of this code.
func (c Code) Next() string { return nextSteps[c] }

var nextSteps = [codeCount]string{
	CommunityLength:   "Find the first router that sent this length, filter the route there, and report the bytes to its vendor.",
	Container:         "Check which revision of the draft each end implements, and strip attribute 34 at the first router that sent it.",
	AttributeFlags:    "Find the first router that sent these flags, filter the route there, and report the bytes to its vendor.",
	AttributeOverrun:  "Report the length to the sender's vendor, and until it is mended keep that attribute or route from being sent.",
	AttributeRepeated: "Look for a policy on the sender that adds the attribute anew where it should change it, and report that to the vendor.",
	Attribute:         "Check how the sender's policy sets this attribute; if it only passed the value on, filter the route where it entered.",
	UpdateLength:      "Save the message for the sender's vendor, as no configuration should give such a length.",
	NLRI:              "Check that both ends agree on ADD-PATH and on this family's encoding; if the capture lacks the OPENs, try `--add-path`.",
	Header:            "Check the length of the message before this one, Extended Messages at both ends, and any middlebox that rewrites TCP.",
	Open:              "Correct the sender's AS, identifier or hold time, or turn off the capability that it encodes wrongly.",
	Message:           "Turn off route refresh or outbound route filtering on this session, and report the message to the sender's vendor.",

	NonTransitive:     "Delete the value in the sender's export policy for this neighbour, or turn off the setting that lets it cross.",
	NoExport:          "Look for a policy on the sender that deletes or replaces communities before NO_EXPORT is acted on.",
	NoExportSubconfed: "Check the sender's list of member ASes, and any policy that deletes or replaces communities before they are acted on.",
	NoAdvertise:       "Look for a policy on the sender that deletes or replaces communities before NO_ADVERTISE is acted on.",
	OnlyToCustomer:    "Check the roles at both ends, and let the sender export only its own and its customers' routes to this neighbour.",
	Probable:          "Look the route up on the sender to see which neighbour it came from, or capture all of its sessions from their OPENs on.",
	Suspected:         "Capture the sender's other sessions too, or read its policy, to learn whether it attached the value or passed it on.",
	InternalAttribute: "Check that the sender has this neighbour as external; if the two are members of one confederation, give `--confed`.",

	Stripped:            "Check that the sender has this neighbour as a member of its confederation, and that its policy keeps the value.",
	DuplicateLarge:      "Make the sender's policy add the value only where the route lacks it.",
	Duplicate:           "Nothing breaks; to be tidy, find the policy that adds a value which the route already has.",
	Attached:            "Nothing, if the sender's policy is meant to set the value for this neighbour; otherwise remove that line.",
	BlackholePassed:     "Unless this neighbour is meant to drop the traffic too, add NO_EXPORT to blackhole routes where they enter.",
	Conflicting:         "Make the policy that sets one of the values delete or update the other, since receivers choose differently.",
	ScopeUnknown:        "Run again with the flag that the finding names.",
	AggregateIncomplete: "If receivers need the value, set it on the aggregate in the sender's policy.",
	ReservedAS:          "Put the AS that defines the value in its first number, unless a route server's scheme asks for this one.",
	ReservedBits:        "Nothing breaks; see whether the sender follows a newer specification that gives these bits a meaning.",
	ContainerInert:      "Take the unknown atom out of the exclusions, unless every router that should act knows it.",
	ImplausibleValue:    "Compare the value with the sender's configuration, and check that both ends encode rates as IEEE floats.",

	Deprecated:        "Upgrade the router that attaches the attribute, or discard it where the route enters.",
	UnknownWellKnown:  "Filter the route or discard the attribute before it reaches other routers, and report it to the sender's vendor.",
	Forbidden:         "Upgrade the router that built the attribute, and filter the route if a receiver closes the session over it.",
	Missing:           "Check that the sender has this neighbour as internal, and set a local preference in its export policy.",
	ASSet:             "Ask the aggregating AS to announce the route without a set, since newer routers withdraw it.",
	IgnoredCapability: "Set ADD-PATH on the sender to send, receive or both for each family, or turn it off.",
	UnusualEncoding:   "Nothing, if the session stays up; if the peer resets it, configure the sender for the RFC's encoding.",

	Notification: "Open the message that caused it, if one is named, and read the closing router's log at that time.",
	Closed:       "Read the closing router's log at that time: its daemon may have stopped, restarted or failed on the last message that it got.",
	Stalled:      "For a zero window, check the load on the receiver; for large segments that never arrive, check the path's MTU.",
	Failed:       "Check that the peer has this neighbour configured, that no filter blocks the port, and that both ends have the same key.",
	RoleMismatch: "Set the roles to an allowed pair: provider and customer, route server and client, or peer and peer.",

	Gap:         "Capture again from before the session starts, with a larger buffer and nearer to one of the routers.",
	Truncated:   "Capture again with whole packets (`tcpdump -s 0`), and stop the capture before copying the file.",
	Damaged:     "Copy or capture the input again; what came before the damage was read.",
	Unsupported: "Capture on an Ethernet interface, or with `tcpdump -i any`.",
	Limit:       "Raise `--keep` if memory was the limit, or read a smaller part of the input.",
	Dropped:     "Narrow the capture filter, or record with tcpdump and a large buffer (`-B`) and read the file.",
	Empty:       "Check the interface and the capture filter, and give `--port` if BGP runs on another port.",
	Rule:        "Compare the sender's policy with the rule; `commscope policy` shows what it kept, added and removed.",
}
