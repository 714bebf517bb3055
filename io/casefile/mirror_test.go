package casefile

import (
	"fmt"
	"testing"

	"rmhd/decomp"
)

// mirroredBlast lacks its mesh and its field. d is the distance from its middle.
const mirroredBlast = `
mesh = {cells = [16, 16], lower = [0, 0.1], upper = [1, 0.7]}
boundary = {x = "outflow", y = "outflow"}
physics.gamma = "4/3"
params = {d = "5*hypot(x - 0.5, y - 0.4)", inside = "clamp((1 - d)/0.2, 0, 1)", B0 = "2 + exp(-d^2)/4"}
initial = {rho = "1e-4 + 1e-2*inside", p = "5e-4 + inside"}
time.end = 0.1
`

func TestBlastsFromFormulasKeepTheirMirrorSymmetryToTheBit(t *testing.T) {
	const (
		sphere = "mesh.geometry=spherical params.d=hypot(r*sin(theta)-1.5,r*cos(theta)) time.end=0.3 "
		shell  = sphere + "mesh.lower=[1,0] mesh.upper=[3,pi] boundary.y=axis "
		ball   = shell + `mesh.lower=[0,0] boundary.x=["axis","outflow"] time.end=0.1 `
		wavy   = "mesh.map.y=s+0.05*sin(2*pi*s) "
		cube   = "mesh.lower=[0,0.1,-0.9] mesh.upper=[1,0.7,1.1] boundary.z=periodic params.d=4*hypot(x-0.5,y-0.4,z/2-0.05) "
		column = `mesh.geometry=cylindrical mesh.cells=[16,1,16] mesh.lower=[0,0,0] mesh.upper=[2,1,4.2] boundary.x=["axis","outflow"] ` +
			"boundary.z=periodic params.d=hypot(r,z-2.1) time.end=0.3 "
		refined = "refine.levels=1 "
	)
	for _, c := range []struct {
		axes           []int
		meshes, fields []string
	}{
		{
			[]int{1},
			[]string{
				shell, shell + "mesh.cells=[12,11]", shell + "mesh.cells=[12,7]", shell + wavy + "mesh.cells=[12,25] mesh.map.x=log", ball,
				sphere + "mesh.lower=[1,pi/2-0.7] mesh.upper=[3,pi/2+0.7]", sphere + "mesh.lower=[1,pi/3] mesh.upper=[3,2*pi/3]",
				shell + refined, shell + wavy + refined,
			},
			[]string{"initial.B1=2*cos(theta) initial.B2=-2*sin(theta) initial.B3=sin(2*theta)", "initial.A3=B0*r*sin(theta)/2"},
		},
		{
			[]int{0, 1},
			[]string{"", "mesh.cells=[13,15] boundary.x=periodic boundary.y=reflect", wavy + "boundary.y=periodic", wavy + "boundary.x=equator", wavy + refined},
			[]string{"initial.B1=B0", "initial.A3=B0*(y-0.4)"},
		},
		{[]int{0, 1, 2}, []string{cube + "mesh.cells=[9,10,11]", cube + "mesh.cells=[8,8,8] " + refined}, []string{"initial.B1=B0", "initial.A3=B0*(y-0.4)"}},
		{[]int{2}, []string{column, column + refined}, []string{"initial.B3=B0", "initial.A2=B0*r/2"}},
	} {
		for _, mesh := range c.meshes {
			for _, field := range c.fields {
				if flaw := firstAsymmetry(t, mesh+" "+field, c.axes); flaw != "" {
					t.Errorf("%s %s: %s", mesh, field, flaw)
				}
			}
		}
	}
}

func firstAsymmetry(t *testing.T, overrides string, axes []int) string {
	s := runCase(t, mirroredBlast, overrides)
	box := s.Block()
	rho := make([]float64, box.CellCount())
	if err := s.Field("rho", rho); err != nil {
		t.Fatal(err)
	}
	for cell := range box.Cells() {
		for _, axis := range axes {
			image := decomp.Moved(cell, axis, box.Size[axis]-1-2*cell[axis])
			if a, b := rho[decomp.Flatten(cell, box.Size)], rho[decomp.Flatten(image, box.Size)]; a != b {
				return fmt.Sprintf("rho is %v in cell %v, and %v in %v", a, cell, b, image)
			}
		}
	}
	return ""
}
