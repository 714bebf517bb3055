// Package survey looks at a state: for the waves that bound the step, and for the diagnostics.
package survey

import (
	"sync/atomic"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers"
)

// Survey looks at the patches of one rank. Its methods add what they find to a ledger.
type Survey struct {
	set     *patch.Set
	team    *team.Team
	needs   scheme.Needs
	tracers *tracers.Tracers
	rooms   []room
	// extremes has the sign of each of the user's densities of which the extreme is wanted.
	extremes map[int]float64

	// Moment is the state at hand, and isFull says that the diagnostics are wanted too.
	cells.Moment
	isFull bool
	// isDominated is what the last full survey has found of each patch.
	isDominated []atomic.Bool
}

// room is the scratch of one thread.
type room struct {
	scheme    scheme.Room
	densities row.Row[stage.Densities]
	scalar    row.Row[float64]

	cells *cells.Describer

	// These serve the user's integrals.
	integrands cells.Func
	rows       []row.Row[float64]
	dst        [][]float64
}

// New returns the survey for a scheme, given its room for each thread.
func New(set *patch.Set, threads *team.Team, needs scheme.Needs, rooms []scheme.Room, watched *tracers.Tracers) *Survey {
	s := &Survey{set: set, team: threads, needs: needs, tracers: watched}
	for _, r := range rooms {
		s.rooms = append(s.rooms, room{
			scheme: r, densities: row.New[stage.Densities](), scalar: row.New[float64](), cells: cells.NewDescriber(set.Tracers),
		})
	}
	return s
}

// AddIntegrals makes a full survey integrate so many densities too, or find their extremes.
func (s *Survey) AddIntegrals(count int, integrands func() cells.Func, extremes map[int]float64) {
	s.extremes = extremes
	for i := 0; i < len(s.rooms) && count > 0; i++ {
		r := &s.rooms[i]
		r.integrands, r.dst = integrands(), make([][]float64, count)
		for range count {
			r.rows = append(r.rows, row.New[float64]())
		}
	}
}

// Cells finds the waves of a state. A full survey also finds all diagnostics but ∇·B. It reads no ghost cell.
func (s *Survey) Cells(m cells.Moment, isFull bool, totals ledger.Ledger) {
	if s.Moment, s.isFull = m, isFull; isFull {
		if clear(s.isDominated); len(s.isDominated) < len(s.set.Own) {
			s.isDominated = make([]atomic.Bool, len(s.set.Own))
		}
		s.tracers.ForgetHeld()
	}
	s.team.Run(s, totals)
}

// Adopt tells the patches what the last full survey has found, once that state is the current one.
func (s *Survey) Adopt() {
	for i, p := range s.set.Own {
		p.IsDominated = s.isDominated[i].Load()
	}
}

// Do surveys the cells of one tile.
func (s *Survey) Do(on *team.Thread, tile patch.Tile) {
	for line := range tile.Lines() {
		next := line
		next.First[1] = min(line.First[1]+1, line.Size[1]-1)
		if s.seeWaves(on, line, next); s.isFull {
			s.diagnose(on, line)
			s.integrate(on, line)
			s.tracers.Watch(on, line, next, s.Register)
		}
		on.NextRow()
	}
}

func (s *Survey) diagnose(on *team.Thread, line patch.Line) {
	densities := s.rooms[on.Number].densities
	e := on.Kernels.Survey(line.N, line.Gas, line.States(s.Register), densities)
	// The margin covers the rounding of the quotient, so that the patch's shape cannot matter.
	if flag := &s.isDominated[line.Index]; e.Dominance > 0.99*s.needs.Dominant && !flag.Load() {
		flag.Store(true)
	}
	on.Raise(ledger.MaxSquaredV, e.SquaredV)
	on.Raise(ledger.MaxMinusRho, e.MinusRho)
	on.Raise(ledger.MaxMinusP, e.MinusP)
	on.Integrate(on.Sum(ledger.SumEntropy), line, row.Part[float64](densities, stage.DensityEntropy))
	on.Integrate(on.Sum(ledger.SumFieldEnergy), line, row.Part[float64](densities, stage.DensityFieldEnergy))
	on.Integrate(on.Sum(ledger.SumKineticEnergy), line, row.Part[float64](densities, stage.DensityKineticEnergy))
	on.Integrate(on.Sum(ledger.SumMass), line, line.Row(s.Register, physics.Mass))
	on.Integrate(on.Sum(ledger.SumEnergy), line, line.Row(s.Register, physics.Energy))
	mesh := &line.Mesh
	for axis, cells := range mesh.Cells {
		on.Integrate(on.Sum(ledger.SumMomentum+axis), line, line.Row(s.Register, physics.Momentum+axis))
		if cells == mesh.CellCount() && mesh.Geometry == decomp.Cartesian {
			for _, b := range line.Values(s.Register, physics.Field+axis) {
				on.Raise(ledger.MaxMinusNormalField, -b)
				on.Raise(ledger.MaxNormalField, b)
			}
		}
	}
}

// Describe returns the values of a line, which hold until the thread's next call.
func (s *Survey) Describe(on *team.Thread, line patch.Line, m cells.Moment) *cells.Line {
	d := s.rooms[on.Number].cells
	d.Describe(on, line, m)
	return &d.Line
}

func (s *Survey) integrate(on *team.Thread, line patch.Line) {
	r := &s.rooms[on.Number]
	if r.integrands == nil {
		return
	}
	for i, densities := range r.rows {
		r.dst[i] = densities.Values(0, line.N)
	}
	r.integrands(s.Describe(on, line, s.Moment), r.dst)
	for i, densities := range r.rows {
		sign := s.extremes[i]
		if sign == 0 {
			on.Integrate(on.Sum(ledger.SumIntegrals+i), line, densities)
			continue
		}
		most := on.MaxBeside(ledger.SumIntegrals + i)
		for _, density := range r.dst[i] {
			*most = max(*most, sign*density)
		}
	}
}

// DivB completes a full survey, once the state has its ghost cells.
func (s *Survey) DivB(totals ledger.Ledger) { s.team.Run((*divergence)(s), totals) }

// divergence is the job of DivB.
type divergence Survey

func (s *divergence) Do(on *team.Thread, tile patch.Tile) {
	r := &s.rooms[on.Number]
	for line := range tile.Lines() {
		divB := r.scheme.DivB(line, s.Register, line.First[1] > tile.Start[1])
		on.Kernels.Magnitudes(line.N, line.States(s.Register), divB, r.scalar)
		if line.Measures != nil {
			each, all := line.Paces(line.First)
			on.Kernels.OverFastest(line.N, &each, all, divB)
		} else if level := line.Mesh.Level; level > 0 { // as if on the base
			each, _ := line.Weights()
			on.Kernels.Weigh(line.N, each, 1/float64(int(1)<<level), divB, divB)
		}
		on.Add(on.Sum(ledger.SumDivB), line.N, divB)
		on.Add(on.Sum(ledger.SumField), line.N, r.scalar)
	}
}
