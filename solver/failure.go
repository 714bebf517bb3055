package solver

import (
	"fmt"
	"math"

	"rmhd/halo"
	"rmhd/internal/block"
	"rmhd/internal/place"
	"rmhd/physics"
)

// position prints the coordinates of a site, without the absent ones.
func (s *Solver) position(site Site) string {
	return place.Name(s.problem.Mesh, site.X, site.Y, site.Z)
}

// blame returns, on every rank, the error that describes the first cell of the
// mesh that a worker holds as failed; nil if there is none.
func (s *Solver) blame(describe func(cell [3]int) error) error {
	totals := halo.Totals{Max: [len(halo.Totals{}.Max)]float64{math.Inf(-1)}}
	cell, found := s.team.firstFailure(s.block.Size)
	mine := -float64(block.Flatten(s.site(cell, 0).Cell, s.problem.Mesh.Cells))
	if found {
		totals.Max[0] = mine
	}
	halo.Reduce(s.comm, &totals)
	var err error
	if found && totals.Max[0] == mine {
		err = describe(cell)
	}
	return halo.Agree(s.comm, err)
}

// describeFailure explains why the run cannot go on.
func (s *Solver) describeFailure(a *attempt) error {
	cause := fmt.Sprintf("the step has collapsed to %.3g, and even first-order fluxes fail there", a.dt)
	if s.problem.Scheme.NoPositivity {
		cause = "positivity is switched off; scheme.positivity=true would keep it admissible"
	}
	return s.blame(func(cell [3]int) error {
		site, good := s.site(cell, s.now.Time), block.Cells(s.block.Registers[0], cell).At(0)
		p, u := s.gas.Primitive(&good), block.Cells(s.plan.Out, cell).At(0).U
		return fmt.Errorf("cell %v at %s left the admissible states in step %d from t = %.9g: %s. "+
			"Its last good state is rho = %.6g, v = %.6g, B = %.6g, p = %.6g; it went to D = %.6g, m = %.6g, B = %.6g, E = %.6g",
			site.Cell[:s.block.Axes()], s.position(site), s.now.Step+1, s.now.Time, cause, p.Rho, p.V, p.B, p.P,
			u[physics.Mass], u[physics.Momentum:physics.Field], u[physics.Field:physics.Energy], u[physics.Energy])
	})
}
