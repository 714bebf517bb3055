package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/patch"
)

// What the gas of a new mesh inherits.

// shiftExcess adds δ((new χ - old χ) ΛU) to the cells of a unit.
func (m *move) shiftExcess(_ *room, u unit) {
	ch, old, p := u.chart, m.was[u.chart], u.chart.own
	chi := func(ch *chart, a, b [3]int) float64 {
		if ch.of(a) == covered || ch.of(b) == covered {
			return 1
		}
		return 0
	}
	for brick := range u.InBricks().Cells() {
		isNew := chi(ch, brick, brick) != chi(old, brick, brick)
		for cell := range m.brick(brick).Cells() {
			for _, axis := range m.active {
				if inner := (cell[axis] + 1) % decomp.Brick; !isNew && inner > 1 {
					continue
				}
				var changes [2]float64
				for side := range changes {
					if next := decomp.Moved(cell, axis, 2*side-1); m.isPassable(axis, side) || next[axis] >= 0 && next[axis] < p.Mesh.Cells[axis] {
						changes[side] = chi(ch, brick, decomp.BrickOf(next)) - chi(old, brick, decomp.BrickOf(next))
					}
				}
				if changes != [2]float64{} {
					m.shiftAlong(patch.Cell{Patch: p, At: decomp.Minus(cell, p.Start)}, axis, changes)
				}
			}
		}
	}
}

// isPassable reports whether ΛU counts on a side of the mesh. Through a mirror that moves only the normal momentum.
func (m *move) isPassable(axis, side int) bool {
	kind := m.ghosts.Boundaries[axis][side]
	return m.periods[axis] > 0 || m.isUniform && (kind == halo.Reflect || kind == halo.Equator)
}

// shiftAlong does that for the two faces of a cell across an axis.
func (m *move) shiftAlong(at patch.Cell, axis int, changes [2]float64) {
	var sum physics.State
	var held concentrations
	own := at.In(patch.State)
	for side, change := range changes {
		if change == 0 {
			continue
		}
		beside := patch.Cell{Patch: at.Patch, At: decomp.Moved(at.At, axis, 2*side-1)}
		other, w := beside.In(patch.State), m.weightsOf(at.Mesh.Level, at.InMesh(at.At), axis, side)
		// At a jump, the volume ν brings the state of the cell that it comes from.
		calm, giver, taker := level.Calm(at.Gas, &own, &other), &own.U, &other.U
		if change*w.nu > 0 {
			giver, taker = taker, giver
		}
		for _, field := range m.conserved {
			gain := change * (w.nu*(giver[field]+calm*(taker[field]-giver[field])/2) + calm*w.step*(other.U[field]-own.U[field]))
			if sum[field] += gain; field == physics.Mass {
				carryTracers(&held, gain, at, beside)
			}
		}
	}
	for _, field := range m.conserved {
		at.Registers[patch.Start].From(at.At, field)[0] += sum[field]
	}
	for k := range at.Tracers {
		at.Registers[patch.Start].From(at.At, cellFields+k)[0] += held[k]
	}
}

// family is a cell that is newly covered, with its interpolated children.
type family struct {
	*shell
	cell [3]int
	// excess has the parent's Ũ - U, and lacks takes the children's.
	excess, lacks *window
	// indices has theirs. shares has their volumes over the parent's, and spares how much more they count for.
	indices        [8]int
	count          int
	shares, spares [8]float64
}

func (m *move) newFamily(s *shell, cell [3]int, excess, lacks *window) (f family) {
	f = family{shell: s, cell: cell, excess: excess, lacks: lacks}
	for child := range m.finer(decomp.Block{Start: cell, Size: [3]int{1, 1, 1}}).Cells() {
		i := f.count
		if f.count, f.indices[i], f.shares[i] = i+1, s.cells.index(child), 1/float64(int(1)<<len(m.active)); !m.isUniform {
			parent, _ := m.geometries[s.chart.Level].volume(cell)
			f.shares[i], f.spares[i] = m.geometries[s.chart.Level+1].volume(child)
			f.shares[i] /= parent
		}
	}
	return f
}

// whole returns a field of the parent's Ũ.
func (f *family) whole(field int) float64 {
	return f.coarse.field(field)[f.coarse.index(f.cell)] + f.excess.field(field)[f.excess.index(f.cell)]
}

// sum returns what some Ũ of the children make of the parent's. It adds them so that mirror images round alike.
func (f *family) sum(values [8]float64) float64 {
	for i := range f.count {
		values[i] *= f.shares[i]
	}
	walsh(values[:f.count])
	return values[0]
}

// bequeath finds what the interpolated children lack, to hold their parent's Ũ.
func (m *move) bequeath(f *family) {
	var children [8]physics.Cell
	var whole, mean physics.State
	for i, index := range f.indices[:f.count] {
		children[i] = f.cells.cells().At(index)
	}
	for _, field := range m.conserved {
		var values [8]float64
		for i := range f.count {
			values[i] = children[i].U[field] * (1 + f.spares[i])
		}
		whole[field], mean[field] = f.whole(field), f.sum(values)
	}
	// Their departures from the mean shrink until all are admissible. Where only D and e are conserved, each is scaled instead.
	lack := func(i int, share float64) (lack physics.State) {
		for _, field := range m.conserved {
			if own := children[i].U[field]; m.isUniform {
				lack[field] = (whole[field] - mean[field]) - (1-share)*(own-mean[field])
			} else {
				lack[field] = own * ((1+f.spares[i])*whole[field]/mean[field] - 1)
			}
		}
		return lack
	}
	share := 1.0
	for i := 0; m.isUniform && share > 0 && i < f.count; i++ {
		if !m.canTake(&children[i], lack(i, share)) {
			share, i = share-0.25, -1
		}
	}
	for i, index := range f.indices[:f.count] {
		f.lacks.cells().Set(index, physics.Cell{U: lack(i, share)})
	}
	m.bequeathTracers(f)
}

// canTake reports whether a cell keeps a good part of its mass and pressure with a change. Where the field dominates only D matters.
func (c *Coupling) canTake(cell *physics.Cell, change physics.State) bool {
	const least, slight = 0.25, 0.1
	if keepsMass := change[physics.Mass] >= (least-1)*cell.U[physics.Mass]; !keepsMass || level.IsDominated(cell) {
		return keepsMass
	}
	gas, after := c.set.Gas, cell.U
	pressure, field := gas.Primitive(cell).P, cell.U.Field()
	if square := change.Dot(change) + (field.Dot(field)-1)*change.Field().Dot(change.Field()); square < slight*slight*pressure*pressure {
		return true
	}
	for i := range after {
		after[i] += change[i]
	}
	state, ok := gas.Recover(after)
	return ok && state.P > least*pressure
}
