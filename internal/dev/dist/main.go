// Dist writes the archives and packages of a release. The same commit and the
// same Go give the same bytes, on any machine and in any folder.
package main

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"commscope/internal/base/release"
)

const (
	program     = "commscope"
	mainPackage = "./cmd/commscope"
)

// A target is a system and an architecture, as file names have them.
type target struct{ system, arch string }

var targets = []target{
	{"linux", "amd64"}, {"linux", "arm64"}, {"linux", "armv7"},
	{"darwin", "amd64"}, {"darwin", "arm64"}, {"freebsd", "amd64"}, {"windows", "amd64"},
}

func (t target) String() string { return t.system + "_" + t.arch }

// goCommand overrides every setting that would change the program.
func (t target) goCommand(args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+t.system, "GOARCH="+strings.TrimSuffix(t.arch, "v7"),
		"CGO_ENABLED=0", "GOAMD64=v1", "GOARM=7", "GOARM64=v8.0", "GOFIPS140=off", "GOWORK=off", "GOFLAGS=-trimpath -buildvcs=false")
	cmd.Stderr = os.Stderr
	return cmd
}

// A maker makes one release.
type maker struct {
	release.Release
	out, work string
	nfpm      string
}

func main() {
	log.SetFlags(0)
	m := maker{Release: release.Current()}
	flag.StringVar(&m.out, "o", "dist", "the `folder` to write")
	flag.StringVar(&m.nfpm, "nfpm", "nfpm", "the `program` that makes deb and rpm files")
	version := flag.String("version", "", "the version, if not the commit's")
	flag.Parse()
	m.Version = cmp.Or(strings.TrimPrefix(*version, "v"), m.Version)
	if m.Time.IsZero() {
		m.Time = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC) // the earliest that zip has
	}
	if err := m.run(flag.Args()); err != nil {
		log.Fatal("dist: ", err)
	}
}

func (m *maker) run(only []string) (err error) {
	if m.Version[0] < '0' || m.Version[0] > '9' {
		return fmt.Errorf("a package cannot have the version %q: give one, as in make dist VERSION=1.2.0", m.Version)
	}
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	m.work, err = os.MkdirTemp("", "commscope-dist")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(m.work) }() // the system clears what stays
	if err := os.MkdirAll(m.out, 0o777); err != nil {
		return err
	}
	shared, err := m.documents()
	if err != nil {
		return err
	}
	for _, t := range chosen {
		log.Println(m.name(t))
		if err := m.pack(t, shared); err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
	}
	return m.writeSums()
}

func choose(names []string) (chosen []target, err error) {
	if len(names) == 0 {
		return targets, nil
	}
	for _, name := range names {
		i := slices.IndexFunc(targets, func(t target) bool { return t.String() == name })
		if i < 0 {
			return nil, fmt.Errorf("%s is none of the targets %v", name, targets)
		}
		chosen = append(chosen, targets[i])
	}
	return chosen, nil
}

func (m *maker) name(t target) string { return fmt.Sprintf("%s_%s_%s", program, m.Version, t) }

func (m *maker) build(t target) (path string, err error) {
	overlay, err := m.blankCommit()
	if err != nil {
		return "", err
	}
	path = filepath.Join(m.work, t.String())
	return path, t.goCommand("build", "-overlay", overlay, "-ldflags=-s -w -X main.version="+m.Version, "-o", path, mainPackage).Run()
}

// blankCommit returns an overlay that empties the one file in which a source
// archive differs from its checkout.
func (m *maker) blankCommit() (path string, err error) {
	path = filepath.Join(m.work, "overlay.json")
	blank := filepath.Join(m.work, "blank")
	overlay := fmt.Appendf(nil, `{"Replace": {"internal/base/release/commit.txt": %q}}`, blank)
	return path, errors.Join(os.WriteFile(blank, nil, 0o666), os.WriteFile(path, overlay, 0o666))
}

// documents returns what every archive has.
func (m *maker) documents() ([]member, error) {
	native, err := m.build(target{runtime.GOOS, runtime.GOARCH})
	if err != nil {
		return nil, err
	}
	pages := exec.Command("scripts/pages", m.work, native)
	pages.Stderr = os.Stderr
	if err := pages.Run(); err != nil {
		return nil, err
	}
	members := []member{{name: manualPage, path: filepath.Join(m.work, manualPage)}}
	for _, name := range []string{"_commscope", "commscope.bash", "commscope.fish", "commscope.ps1"} {
		members = append(members, member{name: "completions/" + name, path: filepath.Join(m.work, name)})
	}
	return members, nil
}

func (m *maker) pack(t target, shared []member) error {
	binary, err := m.build(t)
	if err != nil {
		return err
	}
	notices := filepath.Join(m.work, noticesName)
	if err := writeNotices(notices, t); err != nil {
		return err
	}
	executable := member{name: program, path: binary, executable: true}
	write, extension := writeTar, ".tar.gz"
	if t.system == "windows" {
		executable.name += ".exe"
		write, extension = writeZip, ".zip"
	}
	members := append([]member{executable, {name: noticesName, path: notices}}, shared...)
	content, err := write(m.name(t), members, m.Time)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(m.out, m.name(t)+extension), content, 0o666); err != nil {
		return err
	}
	if t.system != "linux" {
		return nil
	}
	return m.writePackages(t)
}

func (m *maker) writeSums() error {
	paths, err := filepath.Glob(filepath.Join(m.out, program+"_*"))
	if err != nil {
		return err
	}
	var sums []byte
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), filepath.Base(path))
	}
	return os.WriteFile(filepath.Join(m.out, "SHA256SUMS"), sums, 0o666)
}
