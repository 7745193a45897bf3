package report

import (
	"fmt"
	"strconv"

	"commscope/internal/store"
)

// AppendFinding appends a finding as one line.
func AppendFinding(dst []byte, f store.Finding) []byte {
	return fmt.Appendf(dst, "%s: %s: %s. %s\n", f.Severity, f.Code, f.Text, Grounds(f))
}

// Grounds says where a finding is, what a receiver does about it, and on which clause it rests.
func Grounds(f store.Finding) string {
	if f.Length == 0 && f.Reference == "" {
		return ""
	}
	where := "Byte " + strconv.Itoa(f.Offset)
	if f.Length > 1 {
		where = fmt.Sprintf("Bytes %d-%d", f.Offset, f.Offset+f.Length-1)
	}
	if f.Action != 0 {
		where += "; " + f.Action.String()
	}
	return where + "; " + f.Reference + "."
}
