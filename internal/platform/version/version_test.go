package version

import (
	"runtime/debug"
	"testing"
)

func TestCommitComesFromTheArchiveOrTheCheckout(t *testing.T) {
	const unexpanded, hash = "$Format:%H$", "0123456789abcdef0123456789abcdef01234567"
	checkout := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "fedcba9876543210"}, {Key: "vcs.modified", Value: modified}}
	}
	for _, c := range []struct {
		archive  string
		settings []debug.BuildSetting
		want     string
	}{
		{unexpanded, nil, "unknown"},
		{unexpanded, checkout("false"), "fedcba987654"},
		{unexpanded, checkout("true"), "fedcba987654-dirty"},
		{hash, nil, "0123456789ab"},
		{hash, checkout("true"), "0123456789ab"},
	} {
		if got := commitOf(c.archive, c.settings); got != c.want {
			t.Errorf("commitOf(%q, %v) = %q, want %q", c.archive, c.settings, got, c.want)
		}
	}
}
