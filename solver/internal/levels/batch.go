package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// batches hold the uncovered cells of one level that the coupling changes.
type batches struct {
	*Coupling
	own  []*batch
	mode mode

	settling, undoing func(*team.Thread, int)
}

// batch is some cells of a patch, packed for the kernels.
type batch struct {
	*patch.Patch
	cells []member
	// before has them as the sweep left them, and isKept marks those in which the field dominated when the step began.
	before *window
	isKept []float64
	shores []shore
}

type member struct {
	at [3]int32
	// takes has a bit for each staggered component of B that comes from the patch's Field.
	takes uint8
}

func (m member) place() [3]int { return [3]int{int(m.at[0]), int(m.at[1]), int(m.at[2])} }

// shore is a cell whose Ũ is not its U. It has a face on the boundary of the finer level, or on a side of a mesh that is not uniform.
type shore struct {
	member int
	links  []link
	// bulk is the share by which its volume in the conserved sums exceeds its own.
	bulk float64
	// excess has Ũ - U for each register, in the places of its fields. whole is scratch for Ũ.
	excess [patch.RegisterCount][]float64
	whole  physics.State
}

// link is one of those faces.
type link struct {
	*strip
	index int
	// weight is that of the step of U across it in G. gains turn the mean of the fine fluxes, and the coarse flux, into rates.
	weight float64
	gains  [2]float64
}

// changedIn visits the cells of an uncovered brick that the coupling changes in each stage.
func (c *Coupling) changedIn(ch *chart, brick [3]int, visit func(cell [3]int, takes uint8)) {
	box := c.brick(brick)
	var room [decomp.Brick * decomp.Brick * decomp.Brick]uint8
	takes := patch.Table[uint8]{Block: box, Values: room[:box.CellCount()]}
	mark := func(other [3]int, by [3]int, components uint8) {
		for cell := range c.brick(other).Widened(by).Overlap(box).Cells() {
			*takes.At(cell) |= components
		}
	}
	atSide := !c.isUniform && box.Widened(c.Mesh.Along(1)).Overlap(decomp.Block{Size: ch.own.Mesh.Cells}) != box.Widened(c.Mesh.Along(1))
	if !ch.touches(brick, covered) && !ch.touches(brick, absent) && !atSide {
		return
	}
	for other := range ch.around.Shifted(brick).Cells() {
		if ch.of(other) == covered {
			mark(other, c.Mesh.Along(c.shoreDepth()), allComponents)
		}
		for j := 0; j < len(c.staggered) && ch.of(other) == absent; j++ {
			mark(other, decomp.Moved([3]int{}, c.staggered[j], fringeDepth), 1<<j)
		}
	}
	for cell := range box.Cells() {
		if components := *takes.At(cell); components != 0 || atSide && c.spareOf(ch.Level, cell) != 0 {
			visit(cell, components)
		}
	}
}

func (c *Coupling) spareOf(level int, cell [3]int) (spare float64) {
	if !c.isUniform {
		_, spare = c.geometries[level].volume(cell)
	}
	return spare
}

const allComponents = 1<<3 - 1

// shoreDepth is how many coarse cells have a B that draws on faces which the coupling changes.
func (c *Coupling) shoreDepth() int {
	if len(c.staggered) == 0 {
		return 1
	}
	return 3
}

// newBatches takes the cells that a function visits in each uncovered brick.
func (c *Coupling) newBatches(level int, members func(ch *chart, brick [3]int, visit func(cell [3]int, takes uint8))) *batches {
	all := &batches{Coupling: c}
	charts := onLevel(c.charts, level)
	found := make([][]*batch, len(charts))
	c.team.For(len(charts), func(_ *team.Thread, task int) {
		ch := charts[task]
		for brick := range ch.InBricks().Cells() {
			if ch.own != nil && ch.of(brick) == uncovered {
				members(ch, brick, func(cell [3]int, takes uint8) { found[task] = c.enrol(found[task], ch, cell, takes) })
			}
		}
	}, nil)
	for _, b := range slices.Concat(found...) {
		b.before, b.isKept = c.memory.window(decomp.Block{Size: [3]int{len(b.cells), 1, 1}}, c.fields), c.memory.zeros(len(b.cells))
		values := c.memory.zeros(len(b.shores) * int(patch.RegisterCount) * c.fields)
		for i := range b.shores {
			for r := range b.shores[i].excess {
				b.shores[i].excess[r], values = values[:c.fields], values[c.fields:]
			}
		}
		all.own = append(all.own, b)
	}
	all.settling, all.undoing = all.settleBatch, all.undoBatch
	return all
}

func (c *Coupling) enrol(list []*batch, ch *chart, cell [3]int, takes uint8) []*batch {
	if len(list) == 0 || len(list[len(list)-1].cells) == row.Width {
		list = append(list, &batch{Patch: ch.own, cells: make([]member, 0, row.Width)})
	}
	b, at := list[len(list)-1], decomp.Minus(cell, ch.Start)
	var links []link
	bulk := c.spareOf(ch.Level, cell)
	for _, axis := range c.active {
		for side := range 2 {
			if face := decomp.Moved(at, axis, side); face[axis]%decomp.Brick == 0 && ch.at(decomp.Moved(cell, axis, 2*side-1)) == covered {
				s := c.strips.at[*b.Gauges[axis].At(decomp.BrickOf(face))]
				w, gain := c.weightsOf(ch.Level, cell, axis, side), float64(1-2*side)*b.OverSpacing[axis]
				l := link{s, s.whole.index(decomp.Plus(face, ch.Start)), w.step + w.nu/2, [2]float64{gain, gain}}
				if !c.isUniform {
					l.gains = [2]float64{float64(int(1)<<(len(c.active)-1)) * gain / b.Weight(at), gain / b.Weight(at)}
				}
				links, bulk = append(links, l), bulk+w.nu
			}
		}
	}
	if links != nil || bulk != 0 {
		b.shores = append(b.shores, shore{member: len(b.cells), links: links, bulk: bulk})
	}
	b.cells = append(b.cells, member{[3]int32{int32(at[0]), int32(at[1]), int32(at[2])}, takes})
	return list
}

func (all *batches) undo() { all.team.For(len(all.own), all.undoing, nil) }

func (all *batches) undoBatch(_ *team.Thread, task int) {
	b := all.own[task]
	b.put(all.stage.Result, b.before.cells())
	for field := cellFields; field < all.fields; field++ {
		for i, m := range b.cells {
			b.Registers[all.stage.Result].From(m.place(), field)[0] = b.before.field(field)[i]
		}
	}
}

// take and put copy the cells from and to a register.
func (b *batch) take(r patch.Register, cells row.Span[physics.Cell]) {
	for i, m := range b.cells {
		row.CopyCell(cells, i, patch.Cells(b.Registers[r], m.place()), 0)
	}
}

func (b *batch) put(r patch.Register, cells row.Span[physics.Cell]) {
	for i, m := range b.cells {
		row.CopyCell(patch.Cells(b.Registers[r], m.place()), 0, cells, i)
	}
}

// eachShore visits ours.
func (c *Coupling) eachShore(levels []*batches, visit func(cell patch.Cell, s *shore)) {
	for _, all := range levels {
		for _, b := range all.own {
			for i := range b.shores {
				visit(patch.Cell{Patch: b.Patch, At: b.cells[b.shores[i].member].place()}, &b.shores[i])
			}
		}
	}
}

func (c *Coupling) copyExcess(to, from patch.Register) {
	c.eachShore(c.batches, func(_ patch.Cell, s *shore) { copy(s.excess[to], s.excess[from]) })
}

// ReadExcess copies one field of Ũ - U of the current state into a field of a register, in the cells that have any.
func (c *Coupling) ReadExcess(field int, to patch.Register, toField int) {
	c.eachShore(c.batches, func(cell patch.Cell, s *shore) {
		cell.Registers[to].From(cell.At, toField)[0] = s.excess[patch.State][field]
	})
}

// WriteExcess is the inverse.
func (c *Coupling) WriteExcess(field int, from patch.Register, fromField int) {
	c.eachShore(c.batches, func(cell patch.Cell, s *shore) {
		s.excess[patch.State][field] = cell.Registers[from].From(cell.At, fromField)[0]
	})
}

// Tally makes a survey's sums of the last result those of Ũ. The entropy and the
// parts of the energy get a like excess, or their sums would be of second order.
func (c *Coupling) Tally(totals ledger.Ledger) {
	r, gas := c.stage.Result, c.set.Gas
	c.eachShore(c.batches, func(at patch.Cell, s *shore) {
		weight, cell := at.Weight(at.At), at.In(r)
		totals.Sum(ledger.SumMass).Add(weight * s.excess[r][physics.Mass])
		totals.Sum(ledger.SumEnergy).Add(weight * s.excess[r][physics.Energy])
		for axis := range 3 {
			totals.Sum(ledger.SumMomentum + axis).Add(weight * s.excess[r][physics.Momentum+axis])
		}
		stray := weight * (s.excess[r][physics.Energy] - s.excess[r][physics.Mass])
		add := func(share float64, of, less densities) {
			field, kinetic := of.FieldEnergy-less.FieldEnergy, of.KineticEnergy-less.KineticEnergy
			totals.Sum(ledger.SumEntropy).Add(share * (of.Entropy - less.Entropy))
			totals.Sum(ledger.SumFieldEnergy).Add(share * field)
			totals.Sum(ledger.SumKineticEnergy).Add(share * kinetic)
			stray -= share * (field + kinetic + (of.heat - less.heat))
		}
		own := densitiesOf(gas, &cell)
		add(weight*s.bulk, own, densities{})
		for _, l := range s.links {
			beyond := l.beyond.cells().At(l.index)
			add(weight*l.weight*level.Calm(gas, &cell, &beyond), densitiesOf(gas, &beyond), own)
		}
		totals.Sum(ledger.SumStrayEnergy).Add(stray)
	})
}

// densities are a survey's, and the thermal energy.
type densities struct {
	stage.Densities
	heat float64
}

func densitiesOf(gas physics.Gas, cell *physics.Cell) (d densities) {
	pressure := -stage.Survey(gas, cell, &d.Densities).MinusP
	d.heat = cell.Xi - pressure - cell.U[physics.Mass] - d.KineticEnergy
	return d
}
