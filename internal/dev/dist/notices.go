package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const noticesName = "NOTICES.txt"

var noticeFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)([-.](txt|md|mit|bsd|apache))?$`)

// A library is a module, and the folders of its packages that the program has.
type library struct {
	root     string
	packages []string
}

// writeNotices gathers the licence notices of all that a target's program is built from.
func writeNotices(path string, t target) error {
	libraries, err := librariesOf(t)
	if err != nil {
		return err
	}
	text := []byte("commscope contains the following libraries. These notices are theirs, and are no licence for commscope itself.\n")
	for _, name := range slices.Sorted(maps.Keys(libraries)) {
		notices, err := libraries[name].notices()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		text = fmt.Appendf(text, "\n%s\n%s\n%s", strings.Repeat("=", 78), name, notices)
	}
	return os.WriteFile(path, text, 0o666)
}

func librariesOf(t target) (map[string]library, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	listing, err := t.goCommand("list", "-deps", "-f", format, mainPackage).Output()
	if err != nil {
		return nil, err
	}
	goRoot, err := t.goCommand("env", "GOROOT").Output()
	if err != nil {
		return nil, err
	}
	libraries := map[string]library{"Go, " + runtime.Version(): {root: strings.TrimSpace(string(goRoot))}}
	for line := range strings.Lines(string(listing)) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); len(fields) == 3 {
			name := fields[0]
			libraries[name] = library{root: fields[1], packages: append(libraries[name].packages, fields[2])}
		}
	}
	return libraries, nil
}

// folders has the root, the packages and all between, any of which may have a notice of its own.
func (l library) folders() []string {
	folders := []string{l.root}
	for _, folder := range l.packages {
		for ; len(folder) > len(l.root); folder = filepath.Dir(folder) {
			folders = append(folders, folder)
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

func (l library) notices() (text []byte, err error) {
	for _, folder := range l.folders() {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !noticeFile.MatchString(entry.Name()) {
				continue
			}
			path := filepath.Join(folder, entry.Name())
			notice, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "\n--- %s\n\n%s\n", filepath.ToSlash(path[len(l.root)+1:]), bytes.TrimRight(notice, "\r\n"))
		}
	}
	if text == nil {
		return l.noticeInReadme()
	}
	return text, nil
}

func (l library) noticeInReadme() ([]byte, error) {
	readme, err := os.ReadFile(filepath.Join(l.root, "README.md"))
	_, notice, found := bytes.Cut(readme, []byte("## License"))
	if err != nil || !found {
		return nil, fmt.Errorf("there is no licence in %s", l.root)
	}
	return fmt.Appendf(nil, "\n--- README.md\n\nLicense%s", notice), nil
}
