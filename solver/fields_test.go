package solver

import (
	"math"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
)

func TestFieldsAreThoseOfPackagePhysicsToTheBit(t *testing.T) {
	taub := withCT5(ripples(halo.Periodic, 141, 9))
	taub.Law = physics.TaubMathews
	for _, p := range []Problem{ripples(halo.Outflow, 13, 6, 7), orszagTang(16, 16), withCT5(blast(0.5, 20, 20)), taub} {
		s := runTo(t, p, 0.1)
		for index, name := range p.ValueNames() {
			for i, got := range field(t, s, name) {
				cell := cellAt(s, decomp.Unflatten(i, p.Mesh.Cells))
				primitive := s.problem.Gas().Primitive(&cell)
				want, isDerived := map[string]float64{"lorentz": primitive.Lorentz(), "pmag": primitive.MagneticPressure()}[name]
				if !isDerived {
					want = *fields.Component(&primitive, index)
				}
				if math.Float64bits(got) != math.Float64bits(want) {
					t.Fatalf("%s is %v in cell %d of %v, not %v", name, got, i, p.Mesh.Cells, want)
				}
			}
		}
	}
}
