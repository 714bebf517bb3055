package vector_test

import (
	"slices"
	"strings"
	"testing"

	"rmhd/internal/platform/vector"
)

func TestNamedRefusesWhatCannotRun(t *testing.T) {
	for _, want := range []vector.Path{vector.AVX512, vector.AVX2, vector.NEON, vector.Portable} {
		path, err := vector.Named(want.String())
		if slices.Contains(vector.Available(), want) {
			if path != want || err != nil {
				t.Errorf("%s gives %s and the error %v", want, path, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), "cannot run") {
			t.Errorf("%s gives the error %v", want, err)
		}
	}
	if _, err := vector.Named("sse"); err == nil || !strings.Contains(err.Error(), "avx512, avx2, neon, none") {
		t.Errorf("an unknown name gives the error %v", err)
	}
}
