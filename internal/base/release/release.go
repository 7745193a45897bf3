// Package release says which version of the program this is. A commit has one
// version, whether it was built by make, by go install or from a source archive:
// its tag, or else the pseudo-version that Go gives it, without the leading v.
package release

import (
	_ "embed" // for commit.txt
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"golang.org/x/mod/module"
	"golang.org/x/mod/semver"
)

// archived is the commit's hash, time and description, which git archive fills in.
//
//go:embed commit.txt
var archived string

// checkedOut is the same with a final "dirty" if so. The Makefile sets it,
// since Go does not see every kind of checkout.
var checkedOut string

// A Release is a version and the time of its commit, which is zero if unknown.
type Release struct {
	Version string
	Time    time.Time
}

// Current returns the release that was built.
func Current() Release {
	// An archive comes first, since it may have been unpacked in another project's checkout.
	for _, commit := range []string{archived, checkedOut} {
		if r, ok := parse(commit); ok {
			return r
		}
	}
	if info, ok := debug.ReadBuildInfo(); ok && semver.IsValid(info.Main.Version) {
		return Release{Version: strings.TrimPrefix(info.Main.Version, "v")}
	}
	return Release{Version: "development"}
}

func parse(commit string) (Release, bool) {
	const shortHash = 12
	commit, dirty := strings.CutSuffix(strings.TrimSpace(commit), " dirty")
	hash, rest, _ := strings.Cut(commit, " ")
	stamp, description, _ := strings.Cut(rest, " ")
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	if err != nil || len(hash) < shortHash {
		return Release{}, false
	}
	r := Release{Time: time.Unix(seconds, 0).UTC()}
	tag := regexp.MustCompile(`-[0-9]+-g[0-9a-f]+$`).ReplaceAllString(description, "")
	r.Version = tag
	if tag != description || !semver.IsValid(tag) {
		r.Version = module.PseudoVersion(semver.Major(tag), tag, r.Time, hash[:shortHash])
	}
	r.Version = strings.TrimPrefix(r.Version, "v")
	if dirty {
		r.Version += "+dirty"
	}
	return r, true
}
