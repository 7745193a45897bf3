// Package goldentest compares a test's output with a file.
package goldentest

import (
	"cmp"
	"flag"
	"os"
	"path/filepath"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// Check fails the test unless the file holds got. Under -update it first writes got there.
func Check(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(got), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(path); err != nil || string(want) != got {
		t.Errorf("%s differs (%v); \"make generate\" rewrites it. Now:\n%s", path, err, got)
	}
}
