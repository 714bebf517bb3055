package exact

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/physics/riemann"
	"rmhd/solver"
)

// coarseRun is the riemann.Estimate that the numerical solver gives on a small mesh.
func coarseRun(t riemann.Tube) ([]riemann.Point, error) {
	const cells = 200
	mesh, err := decomp.NewMesh([]int{cells}, []float64{-1.05}, []float64{1.05})
	if err != nil {
		return nil, err
	}
	initial := func(at solver.Site) physics.Primitive {
		if at.X < 0 {
			return t.Left
		}
		return t.Right
	}
	open := [2]halo.Boundary{halo.Outflow, halo.Outflow}
	problem := solver.Problem{
		Mesh: mesh, Boundaries: [3][2]halo.Boundary{open, open, open}, Gamma: t.Gas.Gamma, Law: t.Gas.Law,
		Scheme: solver.Scheme{Name: "ES5"}, Initial: initial,
	}
	if problem.Law != physics.IdealGas {
		problem.Scheme.Name = solver.CT5
	}
	s, err := solver.New(problem, solver.Options{Threads: 1, Vector: vector.Asked()})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	for s.Diagnostics().Time < 1 {
		if err := s.Step(1); err != nil {
			return nil, err
		}
	}
	var f [8][cells]float64
	for k, name := range solver.FieldNames()[:len(f)] {
		if err := s.Field(name, f[k][:]); err != nil {
			return nil, err
		}
	}
	return Sample(mesh, func(at solver.Site) physics.Primitive {
		i := at.Cell[0]
		return physics.Primitive{Rho: f[0][i], V: physics.Vec3{f[1][i], f[2][i], f[3][i]}, B: physics.Vec3{f[4][i], f[5][i], f[6][i]}, P: f[7][i]}
	}, 1)
}
