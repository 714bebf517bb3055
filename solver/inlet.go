package solver

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// inletSide holds the ghost cells that one side of the domain prescribes.
type inletSide struct {
	Inlet
	// rest is the state of the cells that Where leaves out; nil keeps what the halo put there.
	rest       StateFunc
	axis, side int
	ghosts     block.Tile
	held       []heldCell
	// tracers holds D times each tracer for each held cell, and given their extremes.
	tracers []float64
	given   tracerWatch
	speeds  [3]float64
	// A steady inlet needs its cells and its anchors only once.
	isCurrent, isAnchored bool
}

type heldCell struct {
	at   [3]int
	cell physics.Cell
	// hasFreeField marks a cell that takes its normal field from the mesh.
	hasFreeField bool
}

func (s *Solver) findInlets() {
	p := &s.problem
	for axis := range 3 {
		for side := range 2 {
			in := inletSide{Inlet: p.Inlets[axis][side], axis: axis, side: side, ghosts: s.beyond(axis, side)}
			if p.Boundaries[axis][side] == halo.Inflow && !in.takesWholeSide() {
				in.rest = p.Initial
				in.Steady = p.SteadyInitial && (in.Steady || in.State == nil)
			}
			if in.ghosts.Size[axis] > 0 && (in.State != nil || in.rest != nil) {
				s.inlets = append(s.inlets, in)
			}
		}
	}
	slices.SortStableFunc(s.inlets, func(a, b inletSide) int { return a.precedence() - b.precedence() })
}

// beyond returns the block's ghost cells that lie past a side of the mesh. A block
// has some even if it does not touch the side, where its neighbour is thin.
func (s *Solver) beyond(axis, side int) (t block.Tile) {
	b := s.block
	for a, depth := range b.State.Ghost {
		if a != axis && !s.traits.Corners {
			depth = 0
		}
		t.Start[a], t.Size[a] = -depth, b.Size[a]+2*depth
	}
	if side == 0 {
		t.Size[axis] = -b.Start[axis] - t.Start[axis]
		return t
	}
	first := b.Mesh.Cells[axis] - b.Start[axis]
	t.Start[axis], t.Size[axis] = first, t.Start[axis]+t.Size[axis]-first
	return t
}

// fillInlets writes the prescribed ghost cells of a register. Their wave speeds
// count in s.totals, as does a state that is not admissible.
func (s *Solver) fillInlets(register *halo.Grid, at float64) {
	s.inletError = nil
	for i := range s.inlets {
		in := &s.inlets[i]
		if !in.isCurrent {
			if s.inletError = s.evaluateInlet(in, at); s.inletError != nil {
				*s.totals.Count(scheme.CountBadFormulas)++
				return
			}
			in.isCurrent = in.Steady
		}
		tracers := len(s.problem.Tracers)
		for k, h := range in.held {
			if h.hasFreeField {
				h.cell = s.withNormalField(h.cell, in.axis, register.From(h.at, physics.Field+in.axis)[0])
			}
			block.Cells(register, h.at).Set(0, h.cell)
			for i, held := range in.tracers[k*tracers:][:tracers] {
				register.From(h.at, scheme.FirstTracer+i)[0] = held
			}
		}
		for i := range tracers {
			s.given.see(i, in.given[i])
		}
		for axis, speed := range in.speeds {
			s.totals.Raise(scheme.MaxSpeed+axis, speed)
		}
	}
}

// FreesNormalField reports whether the inlet in a side takes its normal field from the mesh.
// Where div B is kept, the flux through a side moves by a curl. A normal field that is held
// at a nozzle's lip would drive that curl without end, until the beam's field had reversed.
func (p Problem) FreesNormalField(axis, side int) bool {
	return p.Inlets[axis][side].Where != nil && p.Boundaries[axis][side] != halo.Reflect && p.Scheme.Traits().KeepsDivB
}

// withNormalField keeps ρ, v and p. A field that is not admissible comes from a cell of the mesh, which reports it.
func (s *Solver) withNormalField(cell physics.Cell, axis int, normal float64) physics.Cell {
	if cell.U[physics.Field+axis] == normal {
		return cell
	}
	p := s.gas.Primitive(&cell)
	p.B[axis] = normal
	if changed, err := s.gas.Admit(p); err == nil {
		return changed
	}
	return cell
}

func (s *Solver) evaluateInlet(in *inletSide, at float64) error {
	in.held, in.tracers, in.speeds = in.held[:0], in.tracers[:0], [3]float64{}
	in.given.clear()
	for first := range in.ghosts.Rows() {
		for i := range in.ghosts.Size[0] {
			if site, err := s.hold(in, block.Moved(first, 0, i), at); err != nil {
				return fmt.Errorf("the inflow on the %s %s boundary, at %s and t = %g: %w",
					sideName(in.side), decomp.AxisName(in.axis), s.position(site), at, err)
			}
		}
	}
	return nil
}

// hold adds a ghost cell to those that a side prescribes, if it is one. A state
// need be valid only opposite the mesh, so a corner can fall back on the nearest cell there.
func (s *Solver) hold(in *inletSide, ghost [3]int, at float64) (Site, error) {
	if site, err := s.holdShown(in, ghost, at, true); err == nil {
		return site, nil
	}
	return s.holdShown(in, ghost, at, false)
}

// holdShown gives a ghost cell the state of the place that it shows. If it fails, it adds nothing.
func (s *Solver) holdShown(in *inletSide, ghost [3]int, at float64, goesOn bool) (Site, error) {
	shown, mirrored := s.alongSide(ghost, in.axis, goesOn)
	site, state := s.site(shown, at), in.rest
	isInlet := in.State != nil && (in.Where == nil || in.Where(site))
	if isInlet {
		state = in.State
	}
	if state == nil {
		return site, nil
	}
	p := state(site)
	cell, err := s.gas.Admit(p)
	var tracers [MaxTracers]float64
	for i := 0; i < len(s.problem.Tracers) && err == nil; i++ {
		if t := &s.problem.Tracers[i]; isInlet {
			tracers[i], err = t.value(t.Inlets[in.axis][in.side], site)
		} else {
			tracers[i], err = t.value(t.Initial, site)
		}
	}
	if err != nil {
		return site, err
	}
	for i, y := range tracers[:len(s.problem.Tracers)] {
		in.tracers = append(in.tracers, cell.U[physics.Mass]*y)
		in.given.see(i, [2]float64{-y, y})
	}
	in.held = append(in.held, heldCell{ghost, s.mirror(cell, mirrored), isInlet && s.problem.FreesNormalField(in.axis, in.side)})
	if shown == ghost { // any other only repeats a cell
		s.raiseSpeeds(&in.speeds, p, ghost)
	}
	return site, nil
}
