// Package promises holds the tests that keep what a release offered from going
// away: commands, flags, exit statuses, filter names, finding codes, JSON fields
// and the API of the public packages.
//
// Each file in testdata/released lists one kind, an item a line. A test fails if
// an item no longer holds, and ignores whatever is new. At a release,
//
//	go test ./internal/dev/promises -record
//
// adds what is new to the lists. It never takes a line out, and nor should anyone.
// The files in testdata/inputs and testdata/program stay as they are too.
package promises
