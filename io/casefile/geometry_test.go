package casefile

import (
	"math"
	"testing"
)

// The checksums hold on x86 with and without FMA, and on Arm.
func TestPinnedStretchedMeshes(t *testing.T) {
	for text, want := range map[string]struct {
		position func(s float64) float64
		checksum string
	}{
		"log":                {func(s float64) float64 { return math.Pow(30, s) }, "aaea16fdb9609761"},
		"sinh(4*s) + exp(s)": {func(s float64) float64 { return math.Sinh(4*s) + math.Exp(s) }, "a1311302defc6111"},
		"(1 + s)^2.7 + tanh(3*s - 1) + cosh(s)": {
			func(s float64) float64 { return math.Pow(1+s, 2.7) + math.Tanh(3*s-1) + math.Cosh(s) }, "1601640b29bd27c1",
		},
	} {
		c, err := Load("blast-spherical", "mesh.cells=500", "mesh.lower=1", "mesh.upper=30", "mesh.map.x="+text)
		if err != nil {
			t.Fatal(err)
		}
		mesh := c.Problem.Mesh
		for i := range 501 {
			face := 1 + 29*(want.position(float64(i)/500)-want.position(0))/(want.position(1)-want.position(0))
			if !(math.Abs(mesh.Face(0, i)/face-1) < 1e-14) {
				t.Fatalf("%s: face %d lies at %v, want %v", text, i, mesh.Face(0, i), face)
			}
		}
		if got := spacingDigest(mesh, 0); got != "the cells with the checksum "+want.checksum {
			t.Errorf("%s gives %s", text, got)
		}
	}
}
