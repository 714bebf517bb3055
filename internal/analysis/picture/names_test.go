package picture

import (
	"strings"
	"testing"
)

func TestShortNames(t *testing.T) {
	for paths, want := range map[string]string{
		"/out/es5/":                               "es5",
		"/out/es5/snap_1.h5 /out/ec6/snap_1.h5":   "es5 ec6",
		"/out/es5/snap_1.h5 /out/es5/snap_2.h5":   "snap_1.h5 snap_2.h5",
		"/a/x/run /b/y/run":                       "a/x b/y",
		"/out/es5 /out/es5/snap_1.h5 /out/es5/s2": "es5 es5/snap_1.h5 es5/s2",
	} {
		if got := strings.Join(shortNames(strings.Fields(paths)), " "); got != want {
			t.Errorf("%s gives %q, want %q", paths, got, want)
		}
	}
}

func TestFormulasInFileNames(t *testing.T) {
	if FileWord("p/rho") != "p_over_rho" || FileWord("p*rho") == FileWord("p+rho") || len(FileWord(strings.Repeat("p+", 500))) > 50 {
		t.Errorf("got %s, %s and %s", FileWord("p/rho"), FileWord("p*rho"), FileWord("p+rho"))
	}
}
