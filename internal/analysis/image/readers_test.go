//go:build readers

package image

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/analysis/fixture"
)

func TestReadersOfImages(t *testing.T) {
	r := radioOf(t, 35, -20, "initial.B1=y", "initial.B3=1 + z", "initial.v2=0.4*x")
	r.Beam, r.Electrons = 0.25, strings.Repeat("p*x+", 40)+"rho"
	args := []string{"testdata/read_fits.py"}
	for _, name := range []string{"map.fits", "map.csv"} {
		r.Out = filepath.Join(t.TempDir(), name)
		args = append(args, fixture.Must(r.Save()))
	}
	// Debian's packages install for its own interpreter.
	output, err := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("RMHD_PYTHON"), "/usr/bin/python3"), args...).CombinedOutput()
	if text := string(output); err != nil || !strings.HasPrefix(text, "35.0 -20.0 0.6 0.25 0.5 ") || !strings.Contains(text, r.Electrons) {
		t.Errorf("%v\n%s", err, output)
	}
}
