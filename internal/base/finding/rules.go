package finding

// Code identifies a rule. Only its name is stable, not its number.
type Code uint8

// The codes; rules describes each.
const (
	CommunityLength Code = iota
	Container
	AttributeFlags
	AttributeOverrun
	AttributeRepeated
	Attribute
	UpdateLength
	NLRI
	Header
	Open
	Message
	NonTransitive
	NoExport
	NoExportSubconfed
	NoAdvertise
	OnlyToCustomer
	Probable
	Suspected
	InternalAttribute
	Stripped
	DuplicateLarge
	Duplicate
	Attached
	BlackholePassed
	Conflicting
	ScopeUnknown
	AggregateIncomplete
	ReservedAS
	ReservedBits
	ContainerInert
	ImplausibleValue
	Deprecated
	UnknownWellKnown
	Forbidden
	Missing
	ASSet
	IgnoredCapability
	UnusualEncoding
	Notification
	Closed
	Stalled
	Failed
	RoleMismatch
	Gap
	Truncated
	Damaged
	Unsupported
	Limit
	Dropped
	Empty
	Rule
	codeCount
)

// Every is the set of all codes.
const Every Set = 1<<codeCount - 1

type rule struct {
	name      string
	severity  Severity
	reference string
	when      string
}

var rules = [codeCount]rule{
	CommunityLength:     {"malformed.community-length", Error, "RFC 7606 section 7", "Attribute 8, 16, 25 or 32 is empty, or is not a whole number of 4, 8, 20 or 12-byte values."},
	Container:           {"malformed.container", Error, "draft-ietf-idr-wide-bgp-communities section 8.1", "In attribute 34 a header, TLV or atom overruns or breaks its length rule, a TLV comes twice, or a prefix length is out of range."},
	AttributeFlags:      {"malformed.attribute-flags", Error, "RFC 7606 section 3(c)", "The Optional or Transitive flag is not the one defined for the type code."},
	AttributeOverrun:    {"malformed.attribute-overrun", Error, "RFC 7606 section 4", "An attribute does not end inside the attribute block, or its length leaves bytes after it that are no attributes."},
	AttributeRepeated:   {"malformed.attribute-repeated", Error, "RFC 7606 section 3(g)", "One UPDATE has the same type code twice."},
	Attribute:           {"malformed.attribute", Error, "RFC 7606 section 7", "Another attribute has a wrong length or value, a next hop is no host's address, or a mandatory attribute is absent."},
	UpdateLength:        {"malformed.update-length", Error, "RFC 7606 section 3(b)", "The length of the withdrawn routes or of the attribute block is wrong."},
	NLRI:                {"malformed.nlri", Error, "RFC 7606 section 5.3", "A route cannot be read."},
	Header:              {"malformed.header", Error, "RFC 4271 section 6.1", "The marker, length or type is wrong, in a stream of which nothing was lost."},
	Open:                {"malformed.open", Error, "RFC 4271 section 6.2", "An OPEN has a forbidden value, or lengths that do not add up."},
	Message:             {"malformed.message", Error, "RFC 4271 section 6", "A message of another type has lengths that do not add up."},
	NonTransitive:       {"leak.non-transitive", Error, "RFC 4360 section 6", "A value crossed the boundary where it should stop, and the sender had received it on that route."},
	NoExport:            {"leak.no-export", Error, "RFC 1997", "A route that arrived with NO_EXPORT was sent to another AS."},
	NoExportSubconfed:   {"leak.no-export-subconfed", Error, "RFC 1997", "A route that arrived with NO_EXPORT_SUBCONFED was sent to another AS or member AS."},
	NoAdvertise:         {"leak.no-advertise", Error, "RFC 1997", "A route that arrived with NO_ADVERTISE was sent to a peer."},
	OnlyToCustomer:      {"leak.otc", Error, "RFC 9234 section 5", "A route with the Only to Customer attribute was sent to a provider, a peer or a route server, by the roles in the OPENs."},
	Probable:            {"leak.probable", Warning, "", "The likeliest source of a route had a restriction that the sender broke, but the link between the two is short of proof."},
	Suspected:           {"leak.suspected", Warning, "RFC 4360 section 6", "A value crossed the boundary where it should stop; the capture does not show where the sender got it."},
	InternalAttribute:   {"leak.internal-attribute", Warning, "RFC 7606 sections 7.5, 7.9 and 7.10", "LOCAL_PREF, ORIGINATOR_ID, CLUSTER_LIST or a confederation segment was sent to another AS."},
	Stripped:            {"community.stripped", Warning, "RFC 4360 section 6", "A non-transitive value was removed between the member ASes of a confederation, where it should stay."},
	DuplicateLarge:      {"community.duplicate-large", Warning, "RFC 8092 section 3", "A large community comes twice. Sending that is forbidden; the receiver removes the copy."},
	Duplicate:           {"community.duplicate", Note, "RFC 1997", "Another community, or an entry of an atom list, comes twice."},
	Attached:            {"community.attached", Note, "draft-chairs-idr-rfc4360-bis-01 section 6", "A non-transitive value crossed a boundary on a route that had arrived without it. That is allowed if configured."},
	BlackholePassed:     {"community.blackhole-passed", Note, "RFC 7999 section 3.2", "A route that arrived with BLACKHOLE was sent to another AS. That is often intended."},
	Conflicting:         {"community.conflicting", Note, "the type's own specification", "A route has two values that a receiver must choose between: link bandwidths, validation states or FlowSpec rate limits that differ."},
	ScopeUnknown:        {"community.scope-unknown", Note, "draft-ietf-idr-wide-bgp-communities section 3.1", "A verdict needs a fact that is not in the capture. The finding names the flag that gives it."},
	AggregateIncomplete: {"community.aggregate-incomplete", Note, "RFC 4360 section 6, RFC 8092 section 4", "The sender's own aggregate lacks an extended or large community of a more specific route that it received."},
	ReservedAS:          {"community.reserved-as", Note, "RFC 8092 section 3", "A large community's Global Administrator is 0, 65535 or 4294967295."},
	ReservedBits:        {"community.reserved-bits", Note, "the type's own specification", "Bits that a sender should leave zero are set."},
	ContainerInert:      {"community.container-inert", Note, "draft-ietf-idr-wide-bgp-communities section 8.2", "The Exclude Targets have an unknown atom, so the wide community never matches."},
	ImplausibleValue:    {"community.implausible-value", Note, "the type's own specification", "A value fits its field but makes no sense, such as a negative bandwidth or an integer in place of a float."},
	Deprecated:          {"attribute.deprecated", Note, "RFC 8093", "The type code is 28, 30, 31, 129 or 241 to 243."},
	UnknownWellKnown:    {"attribute.unknown-well-known", Warning, "RFC 4271 section 6.3", "An unassigned or deprecated type code has its Optional flag clear. A receiver that does not know the code closes the session."},
	Forbidden:           {"attribute.forbidden", Warning, "RFC 6793 section 6", "AS4_PATH or AS4_AGGREGATOR was sent on a four-octet session, or AS4_PATH has a confederation segment. The receiver drops them."},
	Missing:             {"attribute.missing", Warning, "RFC 4271 section 5.1.5", "Routes were announced to an internal peer without LOCAL_PREF. Some receivers use their default, and others withdraw the routes."},
	ASSet:               {"attribute.as-set", Note, "RFC 9774", "AS_PATH has an AS_SET or AS_CONFED_SET. They are deprecated, but still on the Internet."},
	IgnoredCapability:   {"capability.ignored", Note, "RFC 7911 section 4", "An ADD-PATH capability has an undefined Send/Receive value, so the receiver ignores all of it."},
	UnusualEncoding:     {"route.unusual-encoding", Note, "RFC 4761 section 3.2.2", "A route has an encoding that some routers agree on but no RFC has, such as a one-byte VPLS length."},
	Notification:        {"session.notification", Warning, "RFC 4271 section 6", "A router closed the session with a NOTIFICATION. An administrative Cease is a note, and a connection collision is no finding."},
	Closed:              {"session.closed", Note, "", "A router closed or reset an established session's connection without a NOTIFICATION."},
	Stalled:             {"session.stalled", Warning, "", "TCP shows why messages stopped: a zero window, or large segments sent again and again while small ones pass."},
	Failed:              {"session.failed", Warning, "", "Attempts to connect gave no session: they were unanswered, refused or closed without a reason, or had MD5 or TCP-AO on one side only."},
	RoleMismatch:        {"session.role-mismatch", Warning, "RFC 9234 section 4.2", "The roles in the two OPENs are no allowed pair, or one OPEN claims two."},
	Gap:                 {"capture.gap", Warning, "", "Bytes of a stream are not in the capture."},
	Truncated:           {"capture.truncated", Warning, "", "The snap length cut packets short, or the file ends inside one."},
	Damaged:             {"capture.damaged", Warning, "", "A file is corrupt from some point on, or an input failed while it was read."},
	Unsupported:         {"capture.unsupported", Warning, "", "Packets have a link type that commscope does not read."},
	Limit:               {"capture.limit", Warning, "", "The input passed one of commscope's limits."},
	Dropped:             {"capture.dropped", Warning, "", "The kernel dropped packets of a live capture."},
	Empty:               {"capture.empty", Warning, "", "The input has no BGP, so nothing was checked."},
	Rule:                {"rule.NAME", Error, "", "A rule that was given with `--rules` selects the message. NAME is the rule's name, and its file may give another severity."},
}

// String returns the code's stable name, such as "leak.no-export".
func (c Code) String() string { return rules[c].name }

// Severity returns the severity that findings of this code normally have.
func (c Code) Severity() Severity { return rules[c].severity }

// Reference returns the clause that the rule rests on, if there is one.
func (c Code) Reference() string { return rules[c].reference }

// When says in a sentence when the rule applies.
func (c Code) When() string { return rules[c].when }
