package sides

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/survey"
	"rmhd/solver/internal/tracers"
)

// inlet holds the ghost cells of one patch that one side of the mesh prescribes.
type inlet struct {
	Side
	all       *Sides
	patch     *patch.Patch
	axis, end int
	// rest is the state of the cells that Where leaves out. If it has none, they keep what the halo put there.
	rest   Given
	ghosts decomp.Block

	held []heldCell
	// tracers holds D times each tracer for each held cell, and given their extremes.
	tracers []float64
	given   tracers.Extremes
	waves   survey.Waves
	// A steady inlet needs its cells and its anchors only once.
	isSteady, isCurrent, isAnchored bool
}

type heldCell struct {
	at   [3]int
	cell physics.Cell
	// hasFreeField marks a cell that takes its normal field from the mesh.
	hasFreeField bool
}

func (s *Sides) findInlets(p *patch.Patch) {
	for axis := range s.sides {
		for end, side := range s.sides[axis] {
			in := &inlet{Side: side, all: s, patch: p, axis: axis, end: end, ghosts: s.beyond(p, axis, end), isSteady: side.Inlet.Steady}
			if side.Kind == halo.Inflow && !side.takesWholeSide() {
				in.rest, in.isSteady = s.initial, s.initial.Steady && (in.isSteady || side.Inlet.State == nil)
			}
			if in.ghosts.Size[axis] > 0 && (in.Inlet.State != nil || in.rest.State != nil) {
				s.inlets = append(s.inlets, in)
			}
		}
	}
}

// beyond returns the patch's ghost cells that lie past a side of the mesh. A patch
// has some even if it does not touch the side, where its neighbour is thin.
func (s *Sides) beyond(p *patch.Patch, axis, end int) (box decomp.Block) {
	for a, depth := range p.Ghost {
		if a != axis && !s.traits.Corners {
			depth = 0
		}
		box.Start[a], box.Size[a] = -depth, p.Size[a]+2*depth
	}
	if end == 0 {
		box.Size[axis] = -p.Start[axis] - box.Start[axis]
		return box
	}
	first := p.Mesh.Cells[axis] - p.Start[axis]
	box.Start[axis], box.Size[axis] = first, box.Start[axis]+box.Size[axis]-first
	return box
}

// fill writes the held cells into a register.
func (in *inlet) fill(r patch.Register) {
	register, count := in.patch.Registers[r], in.patch.Tracers
	for k, h := range in.held {
		if h.hasFreeField {
			h.cell = withNormalField(in.patch.Gas, h.cell, in.axis, register.From(h.at, physics.Field+in.axis)[0])
		}
		patch.Cells(register, h.at).Set(0, h.cell)
		for i, held := range in.tracers[k*count:][:count] {
			register.From(h.at, patch.FirstTracer+i)[0] = held
		}
	}
}

// withNormalField keeps ρ, v and p. A field that is not admissible comes from a cell of the mesh, which reports it.
func withNormalField(gas physics.Gas, cell physics.Cell, axis int, normal float64) physics.Cell {
	if cell.U[physics.Field+axis] == normal {
		return cell
	}
	p := gas.Primitive(&cell)
	p.B[axis] = normal
	if changed, err := gas.Admit(p); err == nil {
		return changed
	}
	return cell
}

// update evaluates the held cells for a time.
func (in *inlet) update(time float64) error {
	if in.isCurrent {
		return nil
	}
	in.held, in.tracers, in.waves = in.held[:0], in.tracers[:0], survey.Waves{}
	in.given.Clear()
	for ghost := range in.ghosts.Cells() {
		// A state need be valid only opposite the mesh, so a corner can fall back on the nearest cell there.
		if _, err := in.hold(ghost, time, true); err == nil {
			continue
		}
		if site, err := in.hold(ghost, time, false); err != nil {
			return fmt.Errorf("the inflow on the %s %s boundary, at %s and t = %g: %w",
				decomp.SideName(in.end), decomp.AxisName(in.axis), place.Name(in.patch.Mesh, site.X, site.Y, site.Z), time, err)
		}
	}
	in.isCurrent = in.isSteady
	return nil
}

// hold gives a ghost cell the state of the place that it shows, if the side prescribes one. If it fails, it adds nothing.
func (in *inlet) hold(ghost [3]int, time float64, goesOn bool) (decomp.Site, error) {
	p := in.patch
	shown, mirrored := in.alongSide(ghost, goesOn)
	site, given := p.Site(shown, time), &in.rest
	isInlet := in.Inlet.State != nil && (in.Where == nil || in.Where(site))
	if isInlet {
		given = &in.Inlet
	}
	if given.State == nil {
		return site, nil
	}
	state := given.State(site)
	cell, err := p.Gas.Admit(state)
	if err != nil {
		return site, err
	}
	values, err := tracers.Evaluate(given.Tracers, site)
	if err != nil {
		return site, err
	}
	for _, y := range values[:p.Tracers] {
		in.tracers = append(in.tracers, cell.U[physics.Mass]*y)
	}
	in.given.See(values[:p.Tracers])
	in.held = append(in.held, heldCell{ghost, in.all.mirror(cell, mirrored), isInlet && in.FreesNormalField})
	if shown == ghost { // any other only repeats a cell
		in.waves.See(p.Gas, state, p.Pace(ghost))
	}
	return site, nil
}
