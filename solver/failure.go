package solver

import (
	"fmt"
	"math"
	"strings"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// admit converts a state that a user gave, or says what is wrong with it.
func (s *Solver) admit(p physics.Primitive) (physics.Cell, error) {
	cell := s.gas.Cell(p)
	if p.Rho > 0 && p.P > 0 && s.gas.Resolved(&cell) && p.Rho > leastValue && cell.U[physics.Energy] < greatestValue {
		return cell, nil
	}
	for i, x := range primitiveValues(p) {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return cell, fmt.Errorf("%s is %g: it must be a finite number", FieldNames()[i], x)
		}
	}
	switch speed := math.Sqrt(p.V[0]*p.V[0] + p.V[1]*p.V[1] + p.V[2]*p.V[2]); {
	case p.Rho <= 0:
		return cell, fmt.Errorf("rho is %g: it must be positive", p.Rho)
	case p.P <= 0:
		return cell, fmt.Errorf("p is %g: it must be positive", p.P)
	case speed >= 1:
		return cell, fmt.Errorf("|v| is %g: it must be below 1, the speed of light", speed)
	case p.Rho <= leastValue || !(cell.U[physics.Energy] < greatestValue):
		return cell, fmt.Errorf("rho is %g and E is %g: choose units in which they lie between %g and %g",
			p.Rho, cell.U[physics.Energy], leastValue, greatestValue)
	}
	return cell, fmt.Errorf("p is %g, which double precision cannot resolve beside an energy density of %g", p.P, cell.U[physics.Energy])
}

// The WENO weights hold up to the sixth power of a density, which must not leave
// the range of a float64.
const leastValue, greatestValue = 1e-40, 1e40

// position prints the coordinates of a site, without the absent ones.
func (s *Solver) position(site Site) string {
	var parts []string
	for axis, x := range [3]float64{site.X, site.Y, site.Z} {
		if s.problem.Mesh.Active(axis) {
			parts = append(parts, fmt.Sprintf("%s = %.6g", decomp.AxisName(axis), x))
		}
	}
	return strings.Join(parts, ", ")
}

// blame returns, on every rank, the error that describes the first cell of the
// mesh that a worker holds as failed; nil if there is none.
func (s *Solver) blame(describe func(cell [3]int) error) error {
	totals := emptyTotals()
	cell, found := s.team.firstFailure(s.block.Size)
	mine := -float64(flatten(s.site(cell, 0).Cell, s.problem.Mesh.Cells))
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
		site, good := s.site(cell, s.now.Time), cells(s.registers[0], cell).At(0)
		p, u := s.gas.Primitive(&good), cells(s.plan.out, cell).At(0).U
		return fmt.Errorf("cell %v at %s left the admissible states in step %d from t = %.9g: %s. "+
			"Its last good state is rho = %.6g, v = %.6g, B = %.6g, p = %.6g; it went to D = %.6g, m = %.6g, B = %.6g, E = %.6g",
			site.Cell[:s.axes], s.position(site), s.now.Step+1, s.now.Time, cause, p.Rho, p.V, p.B, p.P,
			u[physics.Mass], u[physics.Momentum:physics.Field], u[physics.Field:physics.Energy], u[physics.Energy])
	})
}
