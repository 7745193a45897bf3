// Package crash carries a panic from its goroutine to the one that owns the
// terminal, which must be restored before the report is printed.
package crash

import (
	"fmt"
	"runtime/debug"
)

// Error is a recovered panic, with its stack.
type Error struct{ report string }

func (e *Error) Error() string { return e.report }

// Catch hands a panic to report. It must be deferred.
func Catch(report func(error)) {
	if cause := recover(); cause != nil {
		report(&Error{fmt.Sprintf("panic: %v\n\n%s", cause, debug.Stack())})
	}
}
