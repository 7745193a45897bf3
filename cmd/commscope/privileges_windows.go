package main

// dropPrivileges has nothing to do: there is no sudo, and nobody to become.
func dropPrivileges() error { return nil }
