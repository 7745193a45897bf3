package main

import (
	_ "embed" // for nfpm.yaml
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const manualPage = "commscope.1"

//go:embed nfpm.yaml
var packageDescription string

// writePackages makes a deb and an rpm of the files in the work folder.
func (m *maker) writePackages(t target) error {
	page, err := os.ReadFile(filepath.Join(m.work, manualPage))
	if err != nil {
		return err
	}
	page, err = gzipped(page)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(m.work, manualPage+".gz"), page, 0o666); err != nil {
		return err
	}
	for _, format := range []string{"deb", "rpm"} {
		cmd := exec.Command(m.nfpm, "package", "--config", "-", "--packager", format, "--target", filepath.Join(m.out, m.name(t)+"."+format))
		cmd.Stdin = strings.NewReader(packageDescription)
		cmd.Env = append(os.Environ(), "WORK="+m.work, "TARGET="+t.String(), "VERSION="+m.Version,
			"ARCH="+strings.Replace(t.arch, "armv", "arm", 1), fmt.Sprint("SOURCE_DATE_EPOCH=", m.Time.Unix()))
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", cmd, err, output)
		}
	}
	return nil
}
