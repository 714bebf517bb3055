package sources

import (
	"math"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/kernel/formulas/stiff"
	"rmhd/solver/internal/patch"
)

// holdFloors finds the cells that the fluxes of a shock have taken from a floor of the cooling to below it.
func (r *room) holdFloors(line patch.Line, in patch.Register, l *lengths) {
	const density, pressure = 0, fields.PrimitiveCount - 1
	n := line.N
	held, marks, rates := r.held.Values(0, n), stiffField(line, fieldHeatMark), r.stiff.Rates(r.now)
	rho, p := r.now.Values(density, n), r.now.Values(pressure, n)
	rhoBefore, pBefore := r.before.Values(density, n), r.before.Values(pressure, n)
	for i := range held {
		held[i] = 0
		if rates[i] == 0 && marks[i] > 0 && pBefore[i]*rho[i] > (1+stiff.Finest)*p[i]*rhoBefore[i] {
			if cell := decomp.Moved(line.First, 0, i); isSteep(line.Patch, in, cell) && l.isInShock(line.Patch, in, cell) {
				held[i] = 1
			}
		}
	}
}

const (
	// reach is how many cells from its front a captured shock still rings.
	reach = 3
	// weak is the part of the density, the temperature or the thermal speed that a shock must change.
	weak = 0.1
)

// isSteep reports whether the density changes enough round a cell for a shock.
func isSteep(p *patch.Patch, in patch.Register, cell [3]int) bool {
	for axis, depth := range p.Ghost {
		mass := func(offset int) float64 {
			return p.Registers[in].From(decomp.Moved(cell, axis, offset), physics.Mass)[0]
		}
		if depth > 0 && max(math.Abs(mass(reach)-mass(0)), math.Abs(mass(-reach)-mass(0))) > weak*mass(0) {
			return true
		}
	}
	return false
}

// lengths holds the metric's factors along each axis of a patch, from reach cells before it to as many after.
type lengths [3][]metric.Factors

func newLengths(p *patch.Patch) (all lengths) {
	for axis := range all {
		all[axis] = make([]metric.Factors, p.Size[axis]+2*reach)
		for i := -min(reach, p.Ghost[axis]); i < p.Size[axis]+min(reach, p.Ghost[axis]); i++ {
			all[axis][reach+i] = p.Cell(axis, p.Start[axis]+i)
		}
	}
	return all
}

// isInShock reports whether a cell of a register lies in a shock, and has no colder gas flowing into it. Such gas does not
// cool by itself, but a scheme's errors let it, and nothing would bring it back to a floor that it has passed.
func (l *lengths) isInShock(p *patch.Patch, in patch.Register, cell [3]int) bool {
	at := func(axis, offset int) physics.Primitive {
		state := patch.Cell{Patch: p, At: decomp.Moved(cell, axis, offset)}.In(in)
		return p.Gas.Primitive(&state)
	}
	factors := func(axis, offset int) *metric.Factors { return &l[axis][reach+cell[axis]+offset] }
	own, widths := at(0, 0), factors(0, 0).H.Each(factors(1, 0).H).Each(factors(2, 0).H)
	slow, divergence, widest := weak*math.Sqrt(own.P/(own.Rho+own.P)), 0.0, 0.0
	for axis, depth := range p.Ghost {
		if depth == 0 {
			continue
		}
		if v := own.V[axis]; math.Abs(v) > slow {
			if upwind := at(axis, -int(math.Copysign(1, v))); upwind.P/upwind.Rho < (1-weak)*own.P/own.Rho {
				return false
			}
		}
		area := func(offset int) float64 { return factors(axis, offset).Volume / factors(axis, offset).H[axis] }
		outflow := at(axis, reach).V[axis]*area(reach) - at(axis, -reach).V[axis]*area(-reach)
		divergence, widest = divergence+outflow/(area(0)*widths[axis]), max(widest, widths[axis])
	}
	return divergence*widest < -slow
}
