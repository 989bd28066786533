package main

import (
	"runtime/debug"
	"strings"
)

// version is set for a release with -ldflags "-X main.version=1.2.3".
var version string

// currentVersion returns the version of the release, or else the module's version as
// `go install` records it.
func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "0.0.0-devel"
}
