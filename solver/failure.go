package solver

import (
	"fmt"

	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// position prints the coordinates of a cell, without the absent ones.
func position(cell patch.Cell) string {
	site := cell.Site(cell.At, 0)
	return place.Name(cell.Mesh, site.X, site.Y, site.Z)
}

// blame returns, on every rank, the error that describes the first cell of the
// mesh that a thread holds as failed; nil if there is none.
func blame(comm halo.Comm, threads *team.Team, describe func(patch.Cell) error) error {
	if cell, found := threads.FirstFailure(); found {
		return halo.First(comm, float64(cell.Order(cell.At)), describe(cell))
	}
	return halo.First(comm, 0, nil)
}

// describeFailure explains why the run cannot go on.
func (s *Solver) describeFailure(a *attempt) error {
	cause := fmt.Sprintf("the step has collapsed to %.3g, and even first-order fluxes fail there", a.dt)
	if s.problem.Scheme.NoPositivity {
		cause = "positivity is switched off; scheme.positivity=true would keep it admissible"
	}
	return blame(s.comm, s.team, func(cell patch.Cell) error {
		index, good, u := cell.InMesh(cell.At), cell.In(patch.Start), cell.In(s.sweeper.Stage.Result).U
		return fmt.Errorf("cell %v at %s left the admissible states in step %d from t = %.9g: %s. "+
			"Its last good state is %s; it went to D = %.6g, m = %.6g, B = %.6g, E = %.6g",
			index[:cell.Axes()], position(cell), s.now.Step+1, s.now.Time, cause, cell.Gas.Primitive(&good).Describe(),
			u[physics.Mass], u.Momentum(), u.Field(), u[physics.Energy])
	})
}

// describeBadFormula returns, on every rank, the first source that was not finite, or else the bad inlet.
func (s *Solver) describeBadFormula() error {
	if s.sources != nil {
		if err := s.sources.Fault(s.comm); err != nil {
			return err
		}
	}
	return s.sides.Fault()
}
