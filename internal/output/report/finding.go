package report

import (
	"fmt"

	"commscope/internal/store"
)

// AppendFinding appends a finding as one line.
func AppendFinding(dst []byte, f store.Finding) []byte {
	return appendFinding(dst, f, Grounds(f))
}

// appendFindingBesideHex is AppendFinding for a place where the offsets around it are in hex.
func appendFindingBesideHex(dst []byte, f store.Finding) []byte {
	where := byteRange(f)
	if f.Length > 1 {
		where += fmt.Sprintf(" (0x%04x-0x%04x)", f.Offset, f.Offset+f.Length-1)
	} else if f.Length == 1 {
		where += fmt.Sprintf(" (0x%04x)", f.Offset)
	}
	return appendFinding(dst, f, grounds(where, f))
}

func appendFinding(dst []byte, f store.Finding, grounds string) []byte {
	return fmt.Appendf(dst, "%s: %s: %s\n", f.Severity, f.Name(), sentences(f, grounds))
}

func sentences(f store.Finding, grounds string) string {
	return joinPresent(" ", f.Text+".", grounds, f.Cost)
}

// Grounds says where a finding is, what a receiver does about it, and on which clause it rests.
func Grounds(f store.Finding) string { return grounds(byteRange(f), f) }

// byteRange is empty for a finding that is about no bytes, such as one on a session.
func byteRange(f store.Finding) string {
	switch {
	case f.Length > 1:
		return fmt.Sprintf("Bytes %d-%d", f.Offset, f.Offset+f.Length-1)
	case f.Length == 1 || f.Offset > 0:
		return fmt.Sprintf("Byte %d", f.Offset)
	}
	return ""
}

func grounds(where string, f store.Finding) string {
	clauses := joinPresent("; ", where, f.Action.String(), f.Reference)
	if clauses == "" {
		return ""
	}
	return clauses + "."
}
