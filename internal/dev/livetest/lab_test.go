//go:build live

package livetest

import (
	"errors"
	"io/fs"
	"os"
	"testing"

	"commscope/internal/dev/netlab"
)

func TestLabLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	lab, err := netlab.New()
	must(t, err)
	namespace, err := lab.Namespace()
	must(t, err)
	sleeper := start(t, namespace.Command("sh", "-c", "echo inside; exec sleep 600"))
	await(t, "the process to start", func() bool { return sleeper.stdout.String() == "inside\n" })

	must(t, lab.Close())
	sleeper.wait(-1)
	if _, err := os.Stat("/var/run/netns/" + namespace.Name); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%s is still there: %v", namespace.Name, err)
	}
}
