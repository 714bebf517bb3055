package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/block"
)

func TestFieldsAreThoseOfPackagePhysicsToTheBit(t *testing.T) {
	taub := withCT5(ripples(halo.Periodic, 141, 9))
	taub.Law = physics.TaubMathews
	for _, p := range []Problem{ripples(halo.Outflow, 13, 6, 7), orszagTang(16, 16), withCT5(blast(0.5, 20, 20)), taub} {
		s := runTo(t, p, 0.1)
		for index, name := range p.ValueNames() {
			for i, got := range field(t, s, name) {
				cell := block.Cells(s.block.State, block.Unflatten(i, p.Mesh.Cells)).At(0)
				primitive := s.gas.Primitive(&cell)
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
