package solver

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/block"
	"rmhd/internal/kernel"
	"rmhd/internal/scheme"
	"rmhd/physics"
)

// Solver drives one rank's part of a run: it owns the stages, the reductions and
// the retries. One goroutine makes all calls but Signal.
type Solver struct {
	problem    Problem
	gas        physics.Gas
	path       kernel.Path
	traits     scheme.Traits
	integrator integrator
	stableCFL  float64

	comm   halo.Comm
	layout decomp.Layout
	block  *block.Block

	exchanger  *halo.Exchanger
	odd        [3][2][]int
	inlets     []inletSide
	inletError error
	limiter    limiter
	projected  float64

	now    Diagnostics
	speeds [3]float64 // max λ of the current state
	rate   float64    // Σ max λ/Δx
	// isDominated says that the field dominates in some cell of this block.
	isDominated bool

	team  *team
	tiles []block.Tile
	plan  scheme.Plan
	// swept is what this rank's last sweep tallied; totals adds the survey, and the other ranks.
	swept, totals scheme.Ledger

	raised  atomic.Uint32
	signals uint8
	timings Timings
	lastLap time.Time
}

// New sets up a problem at time 0. All ranks must call it with the same problem.
// An error means bad input, and is the same on all ranks.
func New(problem Problem, options Options) (*Solver, error) {
	problem, err := problem.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Solver{
		problem: problem, comm: options.Comm, gas: problem.Gas(), traits: problem.Scheme.traits(problem.Mesh),
		integrator: integratorNamed(problem.Stepping.Integrator), stableCFL: problem.Stepping.stableCFL(problem.Scheme),
	}
	if s.comm == nil {
		s.comm = halo.Local(1)[0]
	}
	if s.path, err = sharedPath(s.comm, options); err != nil {
		return nil, err
	}
	if s.layout, err = problem.Scheme.Split(problem.Mesh, s.comm.Size(), options.Ranks); err != nil {
		return nil, err
	}
	s.allocateBlock()
	s.startTeam(options.Threads)
	if err := s.start(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Solver) allocateBlock() {
	p, box := &s.problem, s.layout.Block(s.comm.Rank())
	shape := block.Shape(p.Mesh, box, s.traits.Depth)
	s.block, s.odd = block.New(p.Mesh, box, shape, s.integrator.registers()), oddFields()
	for axis, sides := range p.Boundaries {
		for side, kind := range sides {
			if p.Mesh.Active(axis) && kind != halo.Periodic {
				wall := kind == halo.Reflect && p.Inlets[axis][side].State == nil
				s.block.Wall[axis][side], s.block.Open[axis][side] = wall, !wall
			}
		}
	}
	if s.traits.Corners {
		s.exchanger = halo.NewFullExchanger(s.comm, s.layout, p.Boundaries, shape, s.odd)
	} else {
		s.exchanger = halo.NewExchanger(s.comm, s.layout, p.Boundaries, shape, [3][]int{s.odd[0][0], s.odd[1][0], s.odd[2][0]})
	}
	s.findInlets()
}

func (s *Solver) startTeam(threads int) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	s.swept, s.totals = scheme.NewLedger(scheme.FixedSums), scheme.NewLedger(scheme.FixedSums)
	workers, comm := make([]*worker, threads), s.comm
	for i := range workers {
		setting := scheme.Setting{Block: s.block, Tally: scheme.NewTally(scheme.FixedSums, s.path, comm), Path: s.path, Gas: s.gas}
		workers[i], comm = newWorker(s.problem.Scheme.family(s.problem.Mesh), setting, &s.plan), nil
	}
	s.team, s.tiles = newTeam(workers), s.traits.Tiling.Cut(s.block.Size, threads)
}

// start evaluates and checks the initial state.
func (s *Solver) start() error {
	s.team.run(s.initialise, s.tiles, nil)
	err := s.blame(func(cell [3]int) error {
		site := s.site(cell, 0)
		_, err := s.gas.Admit(s.problem.Initial(site))
		return fmt.Errorf("the initial state at %s: %w", s.position(site), err)
	})
	if err == nil {
		err = s.resume(Progress{})
	}
	if err == nil {
		err = s.project()
	}
	if step := s.problem.Stepping.FixedStep; err == nil && step*s.rate > s.stableCFL {
		err = fmt.Errorf("a fixed step of %g is unstable: it means a CFL number of %.3g, and the limit is %.2f, or a step of %.3g",
			step, step*s.rate, s.stableCFL, s.stableCFL/s.rate)
	}
	return err
}

func (s *Solver) initialise(w *worker, t block.Tile) {
	for first := range t.Rows() {
		target := block.Cells(s.block.Registers[0], first)
		for i := range t.Size[0] {
			cell, err := s.gas.Admit(s.problem.Initial(s.site(block.Moved(first, 0, i), 0)))
			if err != nil {
				w.Fail(block.Moved(first, 0, i))
				return
			}
			target.Set(i, cell)
		}
	}
}

// resume makes the cells of register 0 the current state.
func (s *Solver) resume(progress Progress) error {
	s.plan = scheme.Plan{Out: s.block.Registers[0], Last: true}
	s.swept.Clear()
	s.settle(progress.Time)
	s.collect()
	s.reduceRest()
	s.timings = Timings{}
	s.Signal(s.signals) // they are for the next Step to report
	s.adopt(progress)
	return halo.Agree(s.comm, s.inletError)
}

// site locates a cell of the block in the mesh.
func (s *Solver) site(cell [3]int, t float64) Site {
	m, cell := &s.problem.Mesh, s.block.InMesh(cell)
	return Site{Cell: cell, X: m.Center(0, cell[0]), Y: m.Center(1, cell[1]), Z: m.Center(2, cell[2]), T: t}
}

// Close stops the threads and frees the messages. It needs no other rank.
func (s *Solver) Close() {
	if s.team == nil {
		return
	}
	s.team.close()
	s.team = nil
	s.exchanger.Close()
	if s.limiter.exchanger != nil {
		s.limiter.exchanger.Close()
	}
}

// Diagnostics describes the current state. It does not communicate.
func (s *Solver) Diagnostics() Diagnostics { return s.now }

// Block returns the cells that this rank owns.
func (s *Solver) Block() decomp.Block { return s.block.Block }

// Layout returns the split of the mesh over the ranks.
func (s *Solver) Layout() decomp.Layout { return s.layout }

// Threads returns the number of threads in this rank.
func (s *Solver) Threads() int { return len(s.team.workers) }

// Timings returns where this rank's time has gone since New or Restore.
func (s *Solver) Timings() Timings { return s.timings }

// Signal raises some of four flags, bits 0 to 3, for all ranks to see. Any
// goroutine of any one rank may call it; the flags ride on the next reduction.
func (s *Solver) Signal(flags uint8) { s.raised.Or(uint32(flags)) }

// Signals returns the flags that reached the last Step. It is the same on all ranks.
func (s *Solver) Signals() uint8 { return s.signals }

// MemoryBytes returns the most that a solver allocates on any rank of a layout.
func MemoryBytes(layout decomp.Layout, scheme Scheme, threads int) int64 {
	box, traits := layout.Block(0), scheme.traits(layout.Mesh)
	shape := block.Shape(layout.Mesh, box, traits.Depth)
	words := mostRegisters*shape.Len() + sharesShape(shape).Len()
	if traits.Dominant > 0 {
		words += mostRegisters * halo.Shape{Size: box.Size, Fields: 1}.Len()
	}
	if layout.Ranks != [3]int{1, 1, 1} {
		padded := 1
		for axis, size := range box.Size {
			padded *= size + 2*shape.Ghost[axis]
		}
		words += 2 * (shape.Fields + 1) * (padded - box.CellCount()) // sent and received
	}
	return int64(8*words + limiterBytes*box.CellCount() + traits.RoomBytes*max(threads, 1))
}
