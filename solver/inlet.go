package solver

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// inletSide holds the ghost cells that one side of the domain prescribes.
type inletSide struct {
	Inlet
	// rest is the state of the cells that Where leaves out; nil keeps what the halo put there.
	rest       StateFunc
	axis, side int
	held       []heldCell
	speeds     [3]float64
	isCurrent  bool
}

type heldCell struct {
	at   [3]int
	cell physics.Cell
}

func (s *Solver) findInlets() {
	p := &s.problem
	for axis := range 3 {
		for side := range 2 {
			in := inletSide{Inlet: p.Inlets[axis][side], axis: axis, side: side}
			if p.Boundaries[axis][side] == halo.Inflow && (in.State == nil || in.Where != nil) {
				in.rest = p.Initial
				in.Steady = p.SteadyInitial && (in.Steady || in.State == nil)
			}
			if s.onBoundary[axis][side] && (in.State != nil || in.rest != nil) {
				s.inlets = append(s.inlets, in)
			}
		}
	}
}

// outerLayers returns the ghost cells on one side of the block, to some depth.
func (s *Solver) outerLayers(axis, side, depth int) tile {
	t := tile{size: s.block.Size}
	t.start[axis], t.size[axis] = side*(s.block.Size[axis]+depth)-depth, depth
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
				s.totals.Count[countBadInlets]++
				return
			}
			in.isCurrent = in.Steady
		}
		for _, h := range in.held {
			cells(register, h.at).Set(0, h.cell)
		}
		for axis, speed := range in.speeds {
			raise(&s.totals.Max[maxSpeed+axis], speed)
		}
	}
}

func (s *Solver) evaluateInlet(in *inletSide, at float64) error {
	in.held, in.speeds = in.held[:0], [3]float64{}
	ghosts := s.outerLayers(in.axis, in.side, s.depth)
	for first := range ghosts.rows() {
		for i := range ghosts.size[0] {
			ghost := moved(first, 0, i)
			site, state := s.site(ghost, at), in.rest
			if in.State != nil && (in.Where == nil || in.Where(site)) {
				state = in.State
			}
			if state == nil {
				continue
			}
			p := state(site)
			cell, err := s.gas.Admit(p)
			if err != nil {
				return fmt.Errorf("the inflow on the %s %s boundary, at %s and t = %g: %w",
					[2]string{"lower", "upper"}[in.side], decomp.AxisName(in.axis), s.position(site), at, err)
			}
			in.held = append(in.held, heldCell{ghost, cell})
			for axis := range in.speeds {
				raise(&in.speeds[axis], s.gas.SpeedBound(p, axis))
			}
		}
	}
	return nil
}
