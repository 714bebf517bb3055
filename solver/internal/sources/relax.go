package sources

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/rk"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sources/implicit"
	"rmhd/solver/internal/team"
)

// The fields of a patch's Stiff. A mark is 0, or tells from which stage on the source is stiff.
// The stage.Supply is what the stiff sources add to the result of the step.
const (
	fieldForceMark = iota
	fieldHeatMark
	fieldSupply
)

func stiffShape(box decomp.Block) halo.Shape {
	return halo.Shape{Size: box.Size, Fields: fieldSupply + row.Fields[stage.Supply]()}
}

// Bytes returns what the sources allocate for a patch.
func Bytes(box decomp.Block) int { return 8 * row.AlignedWords(stiffShape(box).Len()) }

// Lay prepares for the set's present patches.
func (s *Sources) Lay(set *patch.Set) {
	s.lengths = s.lengths[:0]
	for _, p := range set.Own {
		p.Stiff, s.lengths = halo.NewGrid(stiffShape(p.Block)), append(s.lengths, newLengths(p))
	}
}

// Relaxation is a stage whose result is admissible, but lacks the stiff sources.
type Relaxation struct {
	*scheme.Stage
	Backward rk.Backward
	// Time is that of the result.
	Time float64
	Step implicit.Whole
	// IsFirst says that no earlier stage of the step had any.
	IsFirst bool
}

// Relax adds the stiff sources to the result. After the last stage it adds to a ledger what they have brought in the step.
func (s *Sources) Relax(stage Relaxation, swept ledger.Ledger) {
	s.relaxing = stage
	s.team.Run(s, swept)
}

// Do relaxes one tile.
func (s *Sources) Do(on *team.Thread, tile patch.Tile) {
	r, now := s.rooms[on.Number], &s.relaxing
	for line := range tile.Lines() {
		for k := 0; now.IsFirst && k < row.Fields[stage.Supply](); k++ {
			clear(stiffField(line, fieldSupply+k))
		}
		if slices.Max(stiffField(line, fieldForceMark))+slices.Max(stiffField(line, fieldHeatMark)) > 0 {
			r.relax(on, now, line, &s.lengths[line.Index])
		}
	}
}

func stiffField(line patch.Line, field int) []float64 {
	return line.Stiff.From(line.First, field)[:line.N]
}

func (r *room) relax(on *team.Thread, now *Relaxation, line patch.Line, l *lengths) {
	step := implicit.Line{
		Cells: line.States(now.Result), Now: r.now, Before: r.before, Held: r.held, Dt: r.dt,
		Weights: r.weights, Supply: r.supply,
		Pushed: row.Over(stiffField(line, fieldForceMark)), Heated: row.Over(stiffField(line, fieldHeatMark)),
	}
	r.cells.Describe(on, line, cells.Moment{Register: now.Result, Time: now.Time, TracerRange: now.TracerRange})
	on.Kernels.Describe(line.N, line.Gas, step.Cells, r.now)
	on.Kernels.Describe(line.N, line.Gas, line.States(now.Register), r.before)
	if r.heating != nil {
		r.holdFloors(line, now.Register, l)
	}
	if r.force != nil {
		for _, weights := range cells.Components(&r.dst, r.weights, line.N) {
			fill(weights, 1)
		}
		r.wall.weigh(&scheme.Task{Stage: now.Stage, Thread: on, Patch: line.Patch, In: line.Registers[now.Register]}, line, &r.dst)
	}
	fill(r.dt.Values(0, line.N), now.Backward.Dt*now.Step.Dt)
	r.stiff.Step(&step, now.Time)

	if factor := now.Backward.ToMiddle; factor != 0 {
		for k := range 3 {
			addTimes(line.Values(patch.Middle, physics.Momentum+k), factor, r.supply.Values(stage.SupplyMomentum+k, line.N))
		}
		addTimes(line.Values(patch.Middle, physics.Energy), factor, r.supply.Values(stage.SupplyEnergy, line.N))
	}
	for k := range row.Fields[stage.Supply]() {
		total, own := stiffField(line, fieldSupply+k), r.supply.Values(k, line.N)
		addTimes(total, now.Backward.Share, own)
		copy(own, total)
	}
	if now.Last {
		r.stiff.Follow(&step, line.States(patch.Start), now.Step)
		for k := range row.Fields[stage.Supply]() {
			on.Integrate(on.Sum(ledger.SumSupply+k), line, row.Part[float64](r.supply, k))
		}
	}
}

func fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}

func addTimes(sum []float64, factor float64, values []float64) {
	for i, x := range values {
		sum[i] += factor * x
	}
}
