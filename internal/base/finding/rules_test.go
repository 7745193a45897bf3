package finding_test

import (
	"strings"
	"testing"

	"commscope/internal/base/finding"
)

func TestEveryCodeSaysWhenItAppliesAndWhatToDo(t *testing.T) {
	for code := range finding.Every.All() {
		if !strings.HasSuffix(code.When(), ".") || code.Severity() == finding.Clean {
			t.Errorf("code %d, %q, lacks its description or severity", code, code)
		}
		if next := code.Next(); !strings.HasSuffix(next, ".") || strings.Contains(next, ". ") {
			t.Errorf("%s: the next step %q is not one sentence", code, next)
		}
	}
}
