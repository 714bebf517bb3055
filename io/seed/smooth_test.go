package seed

import (
	"math"
	"testing"
)

func TestASmoothFieldIsInterpolatedToHighOrderAndAJumpLinearly(t *testing.T) {
	const box = "mesh.cells=[32,24,1] initial.B1=sin(pi*x/2)*cos(y) initial.B2=x>2?1:0 "
	for _, mesh := range []string{"", "boundary.x=periodic", "mesh.map.y=exp(s)"} {
		fine := rampCase(t, box+mesh, "mesh.cells=[50,64,1]", "initial.from_file=B1,B2", save(t, rampCase(t, box+mesh)))
		state := seeded(t, fine, whole(fine))
		for _, site := range sitesOf(fine.Problem.Mesh, whole(fine)) {
			// A line is off by 0.005.
			if b := state(site).B; !(math.Abs(b[0]-fine.Problem.Initial(site).B[0]) < 1e-4) || b[1] < 0 || b[1] > 1 {
				t.Fatalf("%s: B is %v at %v, want %v", mesh, b, site.Cell, fine.Problem.Initial(site).B)
			}
		}
	}
}
