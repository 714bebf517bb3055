package solver

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/internal/stencil"
	"rmhd/physics"
)

// Solver holds one rank's block of a run. One goroutine makes all calls but Signal.
type Solver struct {
	problem Problem
	comm    halo.Comm
	layout  decomp.Layout
	block   decomp.Block
	method

	// onBoundary marks the sides of the block that are sides of a non-periodic domain.
	onBoundary [3][2]bool
	inlets     []inletSide
	inletError error

	// registers hold the stages; the first is the current state, ghost cells included.
	registers []*halo.Grid
	exchanger *halo.Exchanger
	limiter   limiter
	now       Diagnostics
	speeds    [3]float64 // max λ of the current state
	rate      float64    // Σ max λ/Δx

	team       *team
	tiles      []tile
	plan       sweepPlan
	surveyed   *halo.Grid
	fullSurvey bool
	totals     halo.Totals

	raised  atomic.Uint32
	signals uint8
	timings Timings
	lastLap time.Time
}

// method holds the constants of the discretisation.
type method struct {
	path             kernel.Path
	gas              physics.Gas
	reach, depth     int
	alpha            kernel.Weights
	stencil          *stencil.Stencil // nil if the scheme conserves entropy
	useEigen, useRoe bool
	overSpacing      [3]float64 // 1/Δx, and 0 for an absent direction
	axes             int        // the last active axis, plus 1
	integrator       integrator
	stableCFL        float64
}

// sharedPath returns the best kernels that all ranks can and may run: the two
// paths differ in the last bits.
func sharedPath(comm halo.Comm, portable bool) kernel.Path {
	var totals halo.Totals
	if portable || kernel.Fastest() == (kernel.Path{}) {
		totals.Count[0] = 1
	}
	if halo.Reduce(comm, &totals); totals.Count[0] > 0 {
		return kernel.Path{}
	}
	return kernel.Fastest()
}

func newMethod(p *Problem, path kernel.Path) method {
	m := method{
		path: path,
		gas:  physics.Gas{Gamma: p.Gamma}, reach: p.Scheme.reach(), depth: p.Scheme.GhostDepth(),
		useEigen: p.Scheme.Basis == "eigen", useRoe: p.Scheme.Dissipation == "roe",
		integrator: integratorNamed(p.Stepping.Integrator), stableCFL: p.Stepping.stableCFL(p.Scheme),
	}
	for r, c := range p.Scheme.DerivativeWeights() {
		m.alpha[r] = 2 * c
	}
	if p.Scheme.dissipates() {
		m.stencil = stencil.New(p.Scheme.Order())
	}
	for axis := range 3 {
		if p.Mesh.Active(axis) {
			m.overSpacing[axis], m.axes = 1/p.Mesh.Spacing(axis), axis+1
		}
	}
	return m
}

// New sets up a problem at time 0. All ranks must call it with the same problem.
// An error means bad input, and is the same on all ranks.
func New(problem Problem, options Options) (*Solver, error) {
	problem, err := problem.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &Solver{problem: problem, comm: options.Comm}
	if s.comm == nil {
		s.comm = halo.Local(1)[0]
	}
	s.method = newMethod(&problem, sharedPath(s.comm, options.Portable))
	if s.layout, err = decomp.Split(problem.Mesh, s.comm.Size(), s.depth, options.Ranks); err != nil {
		return nil, err
	}
	s.block = s.layout.Block(s.comm.Rank())
	s.allocate(options.Threads)
	if err := s.start(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func stateShape(mesh decomp.Mesh, block decomp.Block, depth int) halo.Shape {
	shape := halo.Shape{Size: block.Size, Fields: row.Fields[physics.Cell]()}
	for axis := range shape.Ghost {
		if mesh.Active(axis) {
			shape.Ghost[axis] = depth
		}
	}
	return shape
}

func (s *Solver) allocate(threads int) {
	shape := stateShape(s.problem.Mesh, s.block, s.depth)
	for range s.integrator.registers() {
		s.registers = append(s.registers, halo.NewGrid(shape))
	}
	var odd [3][]int
	for axis := range odd {
		odd[axis] = []int{physics.Momentum + axis, physics.Field + axis}
		for side, kind := range s.problem.Boundaries[axis] {
			_, wrapped := s.layout.Neighbor(s.comm.Rank(), axis, side)
			s.onBoundary[axis][side] = wrapped && kind != halo.Periodic && s.problem.Mesh.Active(axis)
		}
	}
	s.exchanger = halo.NewExchanger(s.comm, s.layout, s.problem.Boundaries, shape, odd)
	s.findInlets()

	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	workers := make([]*worker, threads)
	for i := range workers {
		workers[i] = newWorker(s, i == 0)
	}
	s.team, s.tiles = newTeam(workers), cutTiles(s.block.Size, threads)
}

// start evaluates and checks the initial state.
func (s *Solver) start() error {
	s.team.run((*worker).initialise, s.tiles, &s.totals)
	err := s.blame(func(cell [3]int) error {
		site := s.site(cell, 0)
		_, err := s.gas.Admit(s.problem.Initial(site))
		return fmt.Errorf("the initial state at %s: %w", s.position(site), err)
	})
	if err == nil {
		err = s.resume(Progress{})
	}
	if step := s.problem.Stepping.FixedStep; err == nil && step*s.rate > s.stableCFL {
		err = fmt.Errorf("a fixed step of %g is unstable: it means a CFL number of %.3g, and the limit is %.2f, or a step of %.3g",
			step, step*s.rate, s.stableCFL, s.stableCFL/s.rate)
	}
	return err
}

func (w *worker) initialise(t tile) {
	for first := range t.rows() {
		target := cells(w.registers[0], first)
		for i := range t.size[0] {
			cell, err := w.gas.Admit(w.problem.Initial(w.site(moved(first, 0, i), 0)))
			if err != nil {
				w.fail(moved(first, 0, i))
				return
			}
			target.Set(i, cell)
		}
	}
}

// resume makes the cells of register 0 the current state.
func (s *Solver) resume(progress Progress) error {
	s.totals = emptyTotals()
	s.settle(s.registers[0], progress.Time, true)
	s.collect()
	s.timings = Timings{}
	s.Signal(s.signals) // they are for the next Step to report
	s.adopt(progress)
	return halo.Agree(s.comm, s.inletError)
}

// site locates a cell of the block in the mesh.
func (s *Solver) site(cell [3]int, t float64) Site {
	for axis := range cell {
		cell[axis] += s.block.Start[axis]
	}
	m := &s.problem.Mesh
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
func (s *Solver) Block() decomp.Block { return s.block }

// Layout returns the split of the mesh over the ranks.
func (s *Solver) Layout() decomp.Layout { return s.layout }

// Threads returns the number of threads in this rank.
func (s *Solver) Threads() int { return len(s.team.workers) }

// Vector names the kernels in use: "avx2" or "none".
func (s *Solver) Vector() string { return s.path.String() }

// VectorPath names the best kernels that this processor can run.
func VectorPath() string { return kernel.Fastest().String() }

// Timings returns where this rank's time has gone since New or Restore.
func (s *Solver) Timings() Timings { return s.timings }

// Signal raises some of four flags, bits 0 to 3, for all ranks to see. Any
// goroutine of any one rank may call it; the flags ride on the next reduction.
func (s *Solver) Signal(flags uint8) { s.raised.Or(uint32(flags)) }

// Signals returns the flags that reached the last Step. It is the same on all ranks.
func (s *Solver) Signals() uint8 { return s.signals }

// MemoryBytes returns the most that a solver allocates on any rank of a layout.
func MemoryBytes(layout decomp.Layout, scheme Scheme, threads int) int64 {
	block := layout.Block(0)
	shape := stateShape(layout.Mesh, block, scheme.GhostDepth())
	words := mostRegisters*shape.Len() + sharesShape(shape).Len()
	for axis, blocks := range layout.Ranks {
		if blocks > 1 { // two sides, each sent and received
			words += 4 * (shape.Fields*shape.Ghost[axis] + 1) * (block.CellCount() / block.Size[axis])
		}
	}
	return int64(8*words + limiterBytes*block.CellCount() + workerBytes*max(threads, 1))
}
