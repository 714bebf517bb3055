package levels

import (
	"math"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/tracers"
)

// Between levels, a tracer rides on the mass: whatever moves D moves D Y, at a Y that is a mean of the cells' own. All tracers
// take the same weights. So a constant stays constant, a sum stays 1 and a range holds, at second order in the cells on a boundary.

// concentrations holds a Y of each tracer.
type concentrations [tracers.Most]float64

// concentrationsAt returns those of a cell in a window.
func (w *window) concentrationsAt(index int) (y concentrations) {
	for k := range w.grid.Fields - cellFields {
		y[k] = w.field(cellFields + k)[index] / w.field(physics.Mass)[index]
	}
	return y
}

// poolTracers leaves the Y of each covered cell, given the plain mean of D.
func (p *pools) poolTracers(own *pool) {
	for field := cellFields; field < p.fields; field++ {
		coarsen(own.window, field, own.Block, own.fine.Registers[p.stage.Result], own.fine.Start, field, p.Mesh.Along(1))
		for i, mass := range own.field(physics.Mass)[:own.CellCount()] {
			own.field(field)[i] /= mass
		}
	}
}

// weighTracers turns the Y of a line of cells into D Y.
func weighTracers(line patch.Line, r patch.Register) {
	for k := range line.Tracers {
		for i, mass := range line.Values(r, physics.Mass) {
			line.Values(r, cellFields+k)[i] *= mass
		}
	}
}

// interpolateTracers gives the children of a shell's cells their D Y. Their Y has central slopes, which
// shrink until no child is more than halfway to the least or the greatest Y of the cells beside its parent.
func (s *shells) interpolateTracers(own *shell) {
	offsets := s.offsets(own.cells)
	for cell := range own.Cells() {
		index, first := own.coarse.index(cell), own.cells.index(decomp.Plus(cell, cell))
		y, share := own.coarse.concentrationsAt(index), 1.0
		low, high := y, y
		var quarters [3]concentrations
		for i, axis := range s.active {
			below, above := own.coarse.concentrationsAt(index-own.coarse.step(axis)), own.coarse.concentrationsAt(index+own.coarse.step(axis))
			for k := range s.set.Tracers {
				quarters[i][k], low[k], high[k] = (above[k]-below[k])/8, min(low[k], below[k], above[k]), max(high[k], below[k], above[k])
			}
		}
		for k := range s.set.Tracers {
			// The rounding errors of a constant tracer must not flatten the others.
			const rounding = 1e-14
			room := min(y[k]-low[k], high[k]-y[k])/2 + rounding*math.Abs(y[k])
			if widest := math.Abs(quarters[0][k]) + math.Abs(quarters[1][k]) + math.Abs(quarters[2][k]); widest > room {
				share = min(share, room/widest)
			}
		}
		for child, offset := range offsets[:1<<len(s.active)] {
			for k := range s.set.Tracers {
				change := 0.0
				for i := range s.active {
					change += float64(2*(child>>i&1)-1) * quarters[i][k]
				}
				own.cells.field(cellFields + k)[first+offset] = own.cells.field(physics.Mass)[first+offset] * (y[k] + share*change)
			}
		}
	}
}

// bequeathTracers follows the rest of bequeath. It shifts the Y of all children alike, until they hold their parent's D Y.
func (m *move) bequeathTracers(f *family) {
	for field := cellFields; field < m.fields; field++ {
		var masses, held [8]float64
		for i, index := range f.indices[:f.count] {
			mass := f.cells.field(physics.Mass)[index]
			masses[i] = mass + f.lacks.field(physics.Mass)[index]
			held[i] = f.cells.field(field)[index] / mass * masses[i]
		}
		shift := (f.whole(field) - f.sum(held)) / f.sum(masses)
		for i, index := range f.indices[:f.count] {
			f.lacks.field(field)[index] = held[i] + shift*masses[i] - f.cells.field(field)[index]
		}
	}
}

// carryTracers adds to a sum what some mass brings along, that a cell takes from a neighbour or gives to it.
func carryTracers(sum *concentrations, mass float64, own, other patch.Cell) {
	giver := other
	if mass < 0 {
		giver = own
	}
	cells := giver.Registers[patch.State]
	for k := range own.Tracers {
		sum[k] += mass * (cells.From(giver.At, cellFields+k)[0] / cells.From(giver.At, physics.Mass)[0])
	}
}

// twistTracers adds K of each tracer to a strip's fluxes, given that of the mass on the edges across a tangent.
func (s *strips) twistTracers(r *room, own *strip, h *sheet, mass, twists, fluxes []float64, step int) {
	held, carried := r.take(2*h.words), r.take(h.words)[:h.words]
	for field := cellFields; field < s.fields; field++ {
		own.gather(held, h.words, h, own.chart.own.Registers[s.stage.Register], field, 2)
		mean := func(i int) float64 { return held[i]/mass[i] + held[h.words+i]/mass[cellFields*h.words+i] }
		for i := step; i < h.count; i++ {
			carried[i] = twists[i] * (mean(i-step) + mean(i)) / 4
		}
		r.addDifference(fluxes[field*h.words:], fluxes[field*h.words:], 1, carried, step)
	}
}

// settleTracers gives the cells of a batch their D Y, once they have their D. On a shore, Ũ and U have the same Y.
func (all *batches) settleTracers(b *batch, settled row.Span[physics.Cell]) {
	stage := &all.stage
	for k := range b.Tracers {
		field := cellFields + k
		held := func(r patch.Register, i int) *float64 { return &b.Registers[r].From(b.cells[i].place(), field)[0] }
		for i := range b.cells {
			if b.before.field(field)[i] = *held(stage.Result, i); all.mode == onNewMesh {
				*held(stage.Result, i) += *held(patch.Start, i)
			}
		}
		for i := range b.shores {
			s := &b.shores[i]
			own, mass := held(stage.Result, s.member), settled.At(s.member).U[physics.Mass]
			whole := *own
			switch all.mode {
			case inStage:
				whole += all.advanceExcess(s, field)
			case atStart:
				whole += *own / mass * s.excess[stage.Result][physics.Mass]
			}
			*own = whole * (mass / (mass + s.excess[stage.Result][physics.Mass]))
			s.excess[stage.Result][field] = whole - *own
		}
	}
}
