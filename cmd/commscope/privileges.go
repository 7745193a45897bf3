//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// dropPrivileges becomes the user who ran sudo, so that nothing from the wire
// is parsed as root, and saved files belong to that user.
func dropPrivileges() error {
	uid, uidErr := strconv.Atoi(os.Getenv("SUDO_UID"))
	gid, gidErr := strconv.Atoi(os.Getenv("SUDO_GID"))
	if os.Geteuid() != 0 || uidErr != nil || gidErr != nil || uid == 0 {
		return nil
	}
	groups := []int{gid}
	if account, err := user.LookupId(strconv.Itoa(uid)); err == nil {
		ids, _ := account.GroupIds() // without them, the primary group will do
		for _, id := range ids {
			if group, err := strconv.Atoi(id); err == nil && group != gid {
				groups = append(groups, group)
			}
		}
		if err := os.Setenv("HOME", account.HomeDir); err != nil {
			return err
		}
	}
	if syscall.Setgroups(groups) != nil { // macOS takes only a few
		groups = groups[:1]
	}
	if err := errors.Join(syscall.Setgroups(groups), syscall.Setgid(gid), syscall.Setuid(uid)); err != nil {
		return fmt.Errorf("cannot give up root for user %d (%w): run without sudo, after setcap cap_net_raw+ep", uid, err)
	}
	return nil
}
