package solver

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/block"
)

// position prints the coordinates of a site, without the absent ones.
func position(mesh decomp.Mesh, site Site) string { return place.Name(mesh, site.X, site.Y, site.Z) }

func (s *Solver) position(site Site) string { return position(s.problem.Mesh, site) }

func describeState(p physics.Primitive) string {
	return fmt.Sprintf("rho = %.6g, v = %.6g, B = %.6g, p = %.6g", p.Rho, p.V, p.B, p.P)
}

// firstError returns, on every rank, the error of the rank with the least order.
func (s *Solver) firstError(order float64, err error) error {
	var totals halo.Totals
	if totals.Max[0] = -order; err == nil {
		totals.Max[0] = math.Inf(-1)
	}
	if halo.Reduce(s.comm, &totals); totals.Max[0] != -order {
		err = nil
	}
	return halo.Agree(s.comm, err)
}

// blame returns, on every rank, the error that describes the first cell of the
// mesh that a worker holds as failed; nil if there is none.
func (s *Solver) blame(describe func(cell [3]int) error) error {
	var err error
	cell, found := s.team.firstFailure(s.block.Size)
	if found {
		err = describe(cell)
	}
	return s.firstError(float64(block.Flatten(s.block.InMesh(cell), s.problem.Mesh.Cells)), err)
}

// describeFailure explains why the run cannot go on.
func (s *Solver) describeFailure(a *attempt) error {
	cause := fmt.Sprintf("the step has collapsed to %.3g, and even first-order fluxes fail there", a.dt)
	if s.problem.Scheme.NoPositivity {
		cause = "positivity is switched off; scheme.positivity=true would keep it admissible"
	}
	return s.blame(func(cell [3]int) error {
		site, good := s.site(cell, s.now.Time), block.Cells(s.kept[0], cell).At(0)
		p, u := s.gas.Primitive(&good), block.Cells(s.plan.Out, cell).At(0).U
		return fmt.Errorf("cell %v at %s left the admissible states in step %d from t = %.9g: %s. "+
			"Its last good state is %s; it went to D = %.6g, m = %.6g, B = %.6g, E = %.6g",
			site.Cell[:s.block.Axes()], s.position(site), s.now.Step+1, s.now.Time, cause, describeState(p),
			u[physics.Mass], u[physics.Momentum:physics.Field], u[physics.Field:physics.Energy], u[physics.Energy])
	})
}
