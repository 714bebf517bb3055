package levels

import (
	"math"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/kernel/generated/ct5rows"
	"rmhd/solver/internal/kernel/generated/levelrows"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// mode says what the cells of a batch are to take in, besides their B.
type mode int

const (
	// inStage: the fine level's fluxes.
	inStage mode = iota
	// onNewMesh: what patch.Start holds of Ũ - U.
	onNewMesh
	// atStart: nothing. They keep their gas, and Ũ follows from that.
	atStart
)

// settling is a room's part for that.
type settling struct {
	outcomes row.Row[level.Outcome]
	mending  row.Row[ct5flux.Mending]
}

func newRoom(path levelrows.Path, scheme ct5rows.Path) (r room) {
	r.path, r.scheme = path, scheme
	row.Lay(func(a *row.Arena) {
		r.means = row.Row[physics.State](a.Reserve(len(physics.State{}), row.Pitch))
		r.changes = row.Row[physics.State](a.Reserve(len(physics.State{}), row.Pitch))
		row.Take(a, &r.outcomes)
		row.Take(a, &r.mending)
	})
	return r
}

// settle leaves the energy that it adds, and its failures, in the coupling's ledger.
func (all *batches) settle(m mode) {
	all.mode = m
	all.team.For(len(all.own), all.settling, all.found)
}

func (all *batches) settleBatch(on *team.Thread, task int) {
	r, b, stage := all.room(on), all.own[task], &all.stage
	before, values := b.before.cells(), r.take(cellFields*b.before.words)
	b.take(stage.Result, before)
	copy(values, b.before.fields(0, cellFields))
	wanted := row.SpanOver[physics.Cell](values, b.before.words)
	all.want(b, values)
	for i := range b.shores {
		all.solveShore(b, &b.shores[i], wanted)
	}
	if !all.isUniform && all.mode != atStart {
		r.path.FreeMomentum(len(b.cells), b.Gas, before, wanted)
	}
	r.path.Absorb(len(b.cells), b.Gas, row.Over(b.isKept), before, wanted, r.outcomes)

	shores, added := b.shores, r.outcomes.Values(1, len(b.cells))
	for i, trouble := range r.outcomes.Values(0, len(b.cells)) {
		for len(shores) > 0 && shores[0].member < i {
			shores = shores[1:]
		}
		if trouble > 0 {
			var s *shore
			if len(shores) > 0 && shores[0].member == i {
				s = &shores[0]
			}
			cell, energy, ok := all.rescue(r, before.At(i), wanted.At(i).U, s)
			if wanted.Set(i, cell); !ok {
				on.Fail(b.Patch, b.cells[i].place())
			}
			added[i] = energy
		}
	}
	if b.put(stage.Result, wanted); all.mode == onNewMesh {
		all.renewKeptShores(b, wanted, added)
	}
	weight := 1.0
	if all.mode == inStage {
		weight = stage.Span / stage.Mix.Dt
	}
	for i, energy := range added {
		if at := b.cells[i].place(); energy != 0 {
			if added[i] *= weight * b.Weight(at); all.mode == onNewMesh && all.letsEnergyPass(b, at) {
				added[i] = 0
			}
		}
	}
	on.Add(on.Sum(ledger.SumEnergyAdded), len(added), row.Over(added))
	for i := 0; all.mode == atStart && i < len(b.shores); i++ {
		cell := wanted.At(b.shores[i].member)
		excess, _ := all.excessOf(&b.shores[i], &cell, &cell.U)
		copy(b.shores[i].excess[patch.State], excess[:])
	}
	all.settleTracers(b, wanted)
}

// want gives each cell its new B, and on a new mesh its Ũ. It also marks the cells that keep their v and p.
func (all *batches) want(b *batch, values []float64) {
	words := b.before.words
	for i, m := range b.cells {
		at := m.place()
		for j, axis := range all.staggered {
			if m.takes>>j&1 == 1 {
				values[fieldOf(axis)*words+i] = b.Field.From(at, j)[0]
			}
		}
		for k := 0; all.mode == onNewMesh && k < len(all.conserved); k++ {
			values[all.conserved[k]*words+i] += b.Registers[patch.Start].From(at, all.conserved[k])[0]
		}
		if all.mode != inStage || all.stage.Ordinal == 0 {
			if b.isKept[i] = 0; all.keepsGas(b, at) {
				b.isKept[i] = 1
			}
		}
	}
}

// solveShore finds Ũ, and then U from G.
func (all *batches) solveShore(b *batch, s *shore, wanted row.Span[physics.Cell]) {
	if all.mode == atStart {
		return
	}
	stage, cell, before := &all.stage, wanted.At(s.member), b.before.cells().At(s.member)
	if s.whole = cell.U; all.mode == inStage {
		copy(s.excess[stage.Copy], s.excess[stage.Register])
		for _, field := range all.conserved {
			s.whole[field] += all.advanceExcess(s, field)
		}
	}
	excess, weight := all.excessOf(s, &before, &s.whole)
	for _, field := range all.conserved {
		cell.U[field] = s.whole[field] - excess[field]/(1-weight)
		s.excess[stage.Result][field] = s.whole[field] - cell.U[field]
	}
	wanted.Set(s.member, cell)
}

// advanceExcess returns what a field of Ũ has after the stage beyond the sweep's result, which knew only the coarse fluxes.
func (all *batches) advanceExcess(s *shore, field int) float64 {
	stage, rate := &all.stage, 0.0
	for _, l := range s.links {
		rate += l.gains[0]*l.means.field(field)[l.index] - l.gains[1]*l.whole.field(field)[l.index]
	}
	was := &s.excess
	return stage.Mix.Apply(stage.NumEarlier, was[stage.Register][field], was[patch.Start][field], was[patch.Middle][field], rate)
}

// excessOf returns Σ δ(χΛU) for some U of a shore's cell, and minus the weight that this U has in that.
func (all *batches) excessOf(s *shore, cell *physics.Cell, u *physics.State) (excess physics.State, weight float64) {
	for _, field := range all.conserved {
		excess[field] = s.bulk * u[field]
	}
	weight = -s.bulk
	for _, l := range s.links {
		beyond := l.beyond.cells().At(l.index)
		w := l.weight * level.Calm(all.set.Gas, cell, &beyond)
		for _, field := range all.conserved {
			excess[field] += w * (beyond.U[field] - u[field])
		}
		weight += w
	}
	return excess, weight
}

// rescue deals with a cell that Newton's method has not settled. A shore may take Ũ instead of U. If that fails too, the cell is
// recovered from its entropy, by the rules of the scheme. A new mesh has no limiter to turn to, and so pays any energy.
func (all *batches) rescue(r *room, before physics.Cell, wanted physics.State, s *shore) (cell physics.Cell, added float64, ok bool) {
	gas, stage := all.set.Gas, &all.stage
	was := gas.Primitive(&before)
	isSound := func() bool { return ok && !level.IsChilled(was, gas.Primitive(&cell)) }
	if cell, ok = gas.RecoverCell(wanted); !isSound() && s != nil {
		plain := wanted
		for _, field := range all.conserved {
			plain[field] = s.whole[field] / (1 + s.bulk)
			s.excess[stage.Result][field] = s.whole[field] - plain[field]
		}
		for k := 0; k < 3 && !all.isUniform; k++ {
			plain[physics.Momentum+k] += was.V[k] * (plain[physics.Energy] - wanted[physics.Energy])
		}
		cell, ok = gas.RecoverCell(plain)
	}
	allowed := math.Inf(1)
	if all.mode == inStage {
		isMagnetised := ct5flux.IsMagnetised(was) || level.IsDominated(&before)
		if allowed = 0; stage.Positivity && (isMagnetised || stage.Sources != nil || stage.LastResort > 0) {
			allowed = ct5flux.Dearest * max(1, stage.LastResort) * before.U[physics.Energy]
		}
	}
	if isSound() || allowed == 0 || !(cell.U[physics.Mass] > 0 && was.P > 0) {
		return cell, 0, ok
	}
	var heat eos.Heat
	entropy, _ := eos.Of(int(gas.Law)).Prepare(gas.Gamma, was.Rho/was.P, math.Log(was.Rho), math.Log(was.Rho/was.P), &heat)
	r.mending.Set(0, ct5flux.NewMending(cell.U.Invariants(), entropy, before.Xi))
	for step := 0; step < ct5flux.MostMendingSteps && r.scheme.Mend(1, gas, r.mending) > 0; {
		step++
	}
	r.scheme.Price(1, gas, r.mending)
	m := r.mending.At(0)
	if m.Pending > 0 || !(m.Shortfall >= 0 && m.Shortfall <= allowed) {
		return cell, 0, ok
	}
	had := cell.U[physics.Energy]
	if cell.Xi = m.Xi; all.mode != inStage || stage.Last {
		cell.U[physics.Energy] += m.Shortfall
	}
	return cell, cell.U[physics.Energy] - had, true
}
