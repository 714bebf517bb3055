package scheme

import (
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// Sweeper takes stages on the patches of a rank.
type Sweeper struct {
	// Rooms has one for each thread.
	Rooms []Room
	// Stage is that of the last sweep.
	Stage Stage

	set  *patch.Set
	team *team.Team
}

// NewSweeper gives each thread a room.
func NewSweeper(method Method, set *patch.Set, threads *team.Team) *Sweeper {
	return &Sweeper{Rooms: method.NewRooms(set, threads.Threads), set: set, team: threads}
}

// Lay follows a change of the set's patches.
func (s *Sweeper) Lay() {
	if shared, ok := s.Rooms[0].(Sharer); ok {
		shared.Lay(s.set)
	}
}

// Sweep takes a stage. It leaves its sums in swept, and the failed cells with the threads.
func (s *Sweeper) Sweep(stage Stage, swept ledger.Ledger) {
	s.Stage = stage
	for _, p := range s.set.Own {
		if p.IsDominated {
			p.OffsetGrid(max(stage.offsets[0], stage.offsets[3])) // before the threads want them
		}
	}
	swept.Clear()
	s.team.Forget()
	s.team.Run(s, swept)
}

// Do sweeps one tile.
func (s *Sweeper) Do(on *team.Thread, tile patch.Tile) {
	stage, p := &s.Stage, tile.Patch
	in := p.Registers[stage.Register]
	t := Task{Stage: stage, Thread: on, Patch: p, Tile: tile.Block, In: in, Out: p.Registers[stage.Result], Earlier: [2]*halo.Grid{in, in}}
	copy(t.Earlier[:stage.NumEarlier], p.Registers[patch.Start:])
	if stage.Observes {
		for line := range tile.Lines() {
			clear(line.Values(patch.Start, 0))
		}
	} else if stage.Copy != stage.Register {
		t.Keep = p.Registers[stage.Copy]
	}
	for i := 0; p.IsDominated && i < len(t.Offsets); i++ {
		t.Offsets[i] = p.OffsetGrid(stage.offsets[i])
	}
	s.Rooms[on.Number].Sweep(t)
}

// Task is a stage on one tile.
type Task struct {
	*Stage
	*team.Thread
	*patch.Patch
	Tile decomp.Block

	// These are the patch's grids for the stage. An Earlier that it does not draw on is In, and Keep may be nil.
	In, Out, Keep *halo.Grid
	Earlier       [2]*halo.Grid
	// Offsets, if set, hold one number for each cell of In, of the two Earlier and of
	// Out, which the scheme carries through the stages. They are zero at a step's start.
	Offsets [4]*halo.Grid
}

// Rates are dU/dt along a line, and the entropy that its cells produce.
type Rates struct {
	patch.Line
	Change     row.Row[physics.State]
	Production row.Row[float64]
}

// Line returns n cells of the patch.
func (t *Task) Line(first [3]int, n int) patch.Line {
	return patch.Line{Patch: t.Patch, First: first, N: n}
}

// Advance adds the sources to the rates, and writes the stage's result, which still lacks its ξ.
func (t *Task) Advance(r Rates) {
	if t.Sources != nil {
		t.Sources.Supply(t, r)
	}
	t.Kernels.Advance(r.N, t.NumEarlier, t.Mix, r.Change, patch.Cells(t.In, r.First),
		patch.Cells(t.Earlier[0], r.First), patch.Cells(t.Earlier[1], r.First), patch.Cells(t.Out, r.First))
	if t.Keep != nil {
		t.CopyRow(t.Keep, t.In, r.First, r.N)
	}
}

// Observe counts a row of W·dU/dt, and its magnitudes, which it leaves in the row.
func (t *Task) Observe(line patch.Line, change row.Row[float64]) {
	t.Integrate(t.Sum(ledger.SumChange), line, change)
	values := change.Values(0, line.N)
	for i := range values {
		values[i] = math.Abs(values[i])
	}
	t.Integrate(t.Sum(ledger.SumChangeScale), line, change)
}

// AddProduction counts the entropy that the dissipation removes from a line.
func (t *Task) AddProduction(line patch.Line, production row.Row[float64]) {
	t.Integrate(t.Sum(ledger.SumProduction), line, production)
	if t.Observes {
		target := line.Values(patch.Start, 0)
		for i, value := range production.Values(0, line.N) {
			target[i] += value
		}
	}
}
