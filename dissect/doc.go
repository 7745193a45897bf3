// Package dissect reads one BGP message. It does no I/O and remembers nothing
// from one message to the next.
//
// Each wire format is written once, as a function over a bounded cursor. A
// [Scanner] runs those functions to check and summarize a message without
// allocating; [Dissect] runs the same functions to build the tree of fields.
// Where a scan records nothing, shortcuts take the ordinary parts of an UPDATE
// and leave anything odd to those functions.
// No input makes either fail: damage becomes a [Finding].
package dissect
