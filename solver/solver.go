package solver

import (
	"runtime"
	"sync/atomic"
	"time"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// Solver drives one rank's part of a run: it owns the stages, the reductions and
// the retries. One goroutine makes all calls but Signal.
type Solver struct {
	problem    Problem
	gas        physics.Gas
	path       vector.Path
	traits     scheme.Traits
	integrator integrator
	// No stage may pass stableCFL, and no fixed step lastingCFL.
	stableCFL, lastingCFL float64
	// lightRate is the rate of a state whose waves all move at the speed of light.
	lightRate float64

	comm   halo.Comm
	layout decomp.Layout
	block  *block.Block
	// kept holds the earlier states of a step: its start, and its middle state if it has one.
	kept []*halo.Grid

	exchanger  *halo.Exchanger
	odd        [3][2][]int
	inlets     []inletSide
	inletError error
	limiter    limiter
	projected  float64

	now    Diagnostics
	speeds [3]float64 // max λ of the current state, for the paper's schemes
	rates  metric.Rates
	// isDominated says that the field dominates in some cell of this block.
	isDominated bool

	team  *team
	tiles []block.Tile
	plan  scheme.Plan
	// swept is what this rank's last sweep tallied; totals adds the survey, and the other ranks.
	swept, totals scheme.Ledger

	integrals []float64
	// supplied is what the sources have brought this rank in the stages of the present attempt,
	// and given what its inlets have given the tracers.
	supplied [scheme.SumIntegrals - scheme.SumSupply]halo.Sum
	given    tracerWatch
	ranges   [MaxTracers][2]float64
	mending  tracerMending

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
		integrator: integratorNamed(problem.Stepping.Integrator),
		stableCFL:  problem.Stepping.stableCFL(problem.Scheme), lastingCFL: problem.Stepping.lastingCFL(problem.Scheme),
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
	shape := block.Shape(p.Mesh, box, s.traits.Depth, len(p.Tracers))
	s.block, s.odd = block.New(p.Mesh, box, shape), p.oddFields()
	for _, kept := range keptShapes(shape, s.integrator) {
		s.kept = append(s.kept, halo.NewGrid(kept))
	}
	if !p.Mesh.IsUniform() {
		s.block.Measure(*p.Metric())
	}
	for axis, sides := range p.Boundaries {
		for side, kind := range sides {
			if p.Mesh.Active(axis) && kind != halo.Periodic {
				wall := kind != halo.Outflow && kind != halo.Inflow && p.Inlets[axis][side].State == nil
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
	sums := scheme.SumSupply
	if s.problem.Sources.any() || s.problem.Integrals > 0 {
		sums = scheme.SumIntegrals + s.problem.Integrals
	}
	s.swept, s.totals, s.integrals = scheme.NewLedger(sums), scheme.NewLedger(sums), make([]float64, s.problem.Integrals)
	workers, f, comm := make([]*worker, threads), s.problem.Scheme.family(s.problem.Mesh), s.comm
	for i := range workers {
		workers[i], comm = s.newWorker(f, scheme.NewTally(sums, s.path, comm)), nil
	}
	s.team, s.tiles = newTeam(workers), s.traits.Tiling.Cut(s.block.Size, threads)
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
