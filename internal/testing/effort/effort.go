// Package effort keeps the longer forms of some tests out of a plain `make test`.
// They run under the build tag slow, and with RMHD_THOROUGH=1, as in CI.
package effort

import (
	"os"
	"testing"
)

func isThorough() bool { return isSlow || os.Getenv("RMHD_THOROUGH") == "1" }

// Choose returns the second value in a thorough run, and otherwise the first.
func Choose[T any](usual, thorough T) T {
	if isThorough() {
		return thorough
	}
	return usual
}

// Long skips a test unless the run is thorough.
func Long(t *testing.T) {
	t.Helper()
	if !isThorough() {
		t.Skip("long: set RMHD_THOROUGH=1")
	}
}
