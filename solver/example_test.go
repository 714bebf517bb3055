package solver_test

import (
	"fmt"
	"log"
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver"
)

// A density wave drifts once round a periodic box.
func Example() {
	mesh, err := decomp.NewMesh([]int{32}, []float64{0}, []float64{1})
	if err != nil {
		log.Fatal(err)
	}
	wave := func(at solver.Site) physics.Primitive {
		return physics.Primitive{Rho: 1 + 0.5*math.Sin(2*math.Pi*(at.X-0.5*at.T)), V: physics.Vec3{0.5}, P: 1}
	}
	s, err := solver.New(solver.Problem{
		Mesh:       mesh,
		Boundaries: [3][2]halo.Boundary{{halo.Periodic, halo.Periodic}},
		Gamma:      5.0 / 3,
		Initial:    wave,
	}, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	const end = 2
	for err == nil && s.Diagnostics().Time < end {
		err = s.Step(end)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mass %.12f, error in rho %.0e\n", s.Diagnostics().Mass, s.Errors(wave)["rho"].L1)
	s.Close()
	// Output: mass 1.154700538379, error in rho 7e-05
}
