// Package version says which release and commit this program was built from.
package version

import (
	"runtime/debug"
	"strings"
)

// Number is the release. scripts/dist.sh reads this line to name the packages.
const Number = "0.1.0"

// archived becomes the commit when git makes a source archive: see .gitattributes.
const archived = "$Format:%H$"

// linked is the commit as the Makefile gives it, which it does even where Go is told not to ask git.
var linked string //nolint:gochecknoglobals // the linker can set only a variable

const shortHash = 12

// Commit returns the abbreviated commit, followed by "-dirty" if the checkout had
// changes, or "unknown" if the build had no way to tell.
func Commit() string {
	if linked != "" {
		return linked
	}
	var settings []debug.BuildSetting
	if info, ok := debug.ReadBuildInfo(); ok {
		settings = info.Settings
	}
	return commitOf(archived, settings)
}

// commitOf trusts the archive first: it may be unpacked inside some other repository.
func commitOf(archive string, settings []debug.BuildSetting) string {
	if !strings.HasPrefix(archive, "$") {
		return abbreviate(archive)
	}
	commit, suffix := "unknown", ""
	for _, s := range settings {
		switch {
		case s.Key == "vcs.revision":
			commit = abbreviate(s.Value)
		case s.Key == "vcs.modified" && s.Value == "true":
			suffix = "-dirty"
		}
	}
	return commit + suffix
}

func abbreviate(hash string) string { return hash[:min(len(hash), shortHash)] }
