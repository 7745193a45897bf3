package dissect

import (
	"fmt"

	"commscope/internal/base/finding"
)

// Finding is a fault or an oddity that shows in a message by itself.
type Finding struct {
	Code           Code
	Action         Action
	Offset, Length int
	Reference      string

	format string
	args   []any
	// misframed is set where the parts do not add up, as opposed to a wrong value.
	misframed bool
	// absence is set for a missing attribute, which any slip may have hidden.
	absence bool
	// decisive is set on the one finding that states the message's outcome.
	decisive bool
}

// Text says in one sentence what is wrong, with the actual values.
func (f Finding) Text() string { return fmt.Sprintf(f.format, f.args...) }

// Code identifies the rule behind a finding. Its String method gives the stable
// name, such as "malformed.nlri"; the number may change between releases. Its
// Severity, When, Next and Reference methods describe the rule.
type Code = finding.Code

// The codes that a message can have by itself.
const (
	CodeCommunityLength   Code = finding.CommunityLength   // malformed.community-length
	CodeContainer         Code = finding.Container         // malformed.container
	CodeAttributeFlags    Code = finding.AttributeFlags    // malformed.attribute-flags
	CodeAttributeOverrun  Code = finding.AttributeOverrun  // malformed.attribute-overrun
	CodeAttributeRepeated Code = finding.AttributeRepeated // malformed.attribute-repeated
	CodeAttribute         Code = finding.Attribute         // malformed.attribute
	CodeUpdateLength      Code = finding.UpdateLength      // malformed.update-length
	CodeNLRI              Code = finding.NLRI              // malformed.nlri
	CodeHeader            Code = finding.Header            // malformed.header
	CodeOpen              Code = finding.Open              // malformed.open
	CodeMessage           Code = finding.Message           // malformed.message
	CodeDuplicateLarge    Code = finding.DuplicateLarge    // community.duplicate-large
	CodeDuplicate         Code = finding.Duplicate         // community.duplicate
	CodeConflicting       Code = finding.Conflicting       // community.conflicting
	CodeReservedAS        Code = finding.ReservedAS        // community.reserved-as
	CodeReservedBits      Code = finding.ReservedBits      // community.reserved-bits
	CodeContainerInert    Code = finding.ContainerInert    // community.container-inert
	CodeImplausibleValue  Code = finding.ImplausibleValue  // community.implausible-value
	CodeDeprecated        Code = finding.Deprecated        // attribute.deprecated
	CodeUnknownWellKnown  Code = finding.UnknownWellKnown  // attribute.unknown-well-known
	CodeForbidden         Code = finding.Forbidden         // attribute.forbidden
	CodeMissing           Code = finding.Missing           // attribute.missing
	CodeASSet             Code = finding.ASSet             // attribute.as-set
	CodeIgnoredCapability Code = finding.IgnoredCapability // capability.ignored
	CodeUnusualEncoding   Code = finding.UnusualEncoding   // route.unusual-encoding
	CodeRoleMismatch      Code = finding.RoleMismatch      // session.role-mismatch
)

// Action is what an RFC 7606 receiver does about a fault; a greater one is stronger.
type Action = finding.Action

// The actions. NoAction is that of an oddity which a receiver accepts.
const (
	NoAction         Action = finding.NoAction
	AttributeDiscard Action = finding.AttributeDiscard
	TreatAsWithdraw  Action = finding.TreatAsWithdraw
	SessionReset     Action = finding.SessionReset
)

// Severity orders findings; a greater one is worse.
type Severity = finding.Severity

// The severities. SeverityNone is that of a message without findings.
const (
	SeverityNone    Severity = finding.Clean
	SeverityNote    Severity = finding.Note
	SeverityWarning Severity = finding.Warning
	SeverityError   Severity = finding.Error
)
