package solver

import (
	"errors"
	"runtime"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/limiter"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/rk"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sides"
	"rmhd/solver/internal/sources"
	"rmhd/solver/internal/survey"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers"
)

// Flow is the state of a problem on one rank: its patches, with the parts that fill and measure
// them. It can be read and replaced; a Solver advances it. One goroutine makes all calls.
type Flow struct {
	problem Problem
	comm    halo.Comm
	layout  decomp.Layout
	path    vector.Path
	watcher Watcher

	patches *patch.Set
	team    *team.Team
	sweeper *scheme.Sweeper
	limiter *limiter.Limiter
	tracers *tracers.Tracers
	sides   *sides.Sides
	survey  *survey.Survey
	// sources is nil if the problem has none.
	sources *sources.Sources
	// refined is nil unless the problem may have finer levels.
	refined *refinement

	// totals is what the last survey has found on all ranks. The rest describes the current state.
	totals    ledger.Ledger
	now       Diagnostics
	waves     survey.Waves
	integrals []float64
	projected float64
}

// NewFlow sets up a problem at its StartTime. All ranks must call it with the same problem.
// An error means bad input, and is the same on all ranks.
func NewFlow(problem Problem, options Options) (_ *Flow, err error) {
	f := &Flow{comm: options.Comm, watcher: options.Watch}
	if f.comm == nil {
		f.comm = halo.Local(1)[0]
	}
	if f.problem, err = problem.withDefaults(); err != nil {
		return nil, err
	}
	if f.path, err = sharedPath(f.comm, options.Vector); err != nil {
		return nil, err
	}
	if f.layout, err = f.problem.Scheme.Split(problem.Mesh, f.comm.Size(), options.Ranks); err != nil {
		return nil, err
	}
	base := &decomp.Levels{Mesh: problem.Mesh}
	var shares *decomp.Shares
	switch {
	case problem.Refine.Levels > 0 && options.Patches != nil:
		return nil, errors.New("a refined mesh chooses its own patches")
	case problem.Refine.Levels > 0:
		shares = base.Share(f.comm.Size())
		options.Patches = shares.Patches
	case options.Patches == nil:
		options.Patches = f.layout.Blocks()
	default:
		if err := decomp.CheckPatches(problem.Mesh, options.Patches, f.comm.Size()); err != nil {
			return nil, err
		}
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	if f.assemble(base, options.Patches, options.Threads); shares != nil {
		f.addRefinement(shares, options.MemoryLimit)
	}
	if err := f.start(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// assemble makes the parts, each from those before it.
func (f *Flow) assemble(base *decomp.Levels, patches []decomp.Patch, threads int) {
	p, method := &f.problem, f.problem.Scheme.method()
	needs, sums := method.Needs(p.Mesh), ledger.SumSupply
	if p.Sources.Any() || p.Integrals > 0 {
		sums = ledger.SumIntegrals + p.Integrals
	}
	f.totals, f.integrals = ledger.New(sums), make([]float64, p.Integrals)

	var domains []*patch.Domain
	for level := range p.Refine.Levels + 1 {
		domains = append(domains, p.domain(level))
	}
	f.patches = patch.NewSet(f.comm, domains, p.lastRegister())
	f.patches.Lay(base, patches)
	f.team = team.New(threads, f.patches.Tiles(needs.Tiling, threads), sums, f.path, f.comm)
	f.sweeper = scheme.NewSweeper(method, f.patches, f.team)
	f.limiter = limiter.New(f.patches, f.team, f.sweeper, p.Boundaries, needs.Fade)
	f.tracers = tracers.New(f.patches, f.team)
	f.sides = sides.New(f.patches, f.team, method.Traits(), p.conditions(), f.tracers)
	f.survey = survey.New(f.patches, f.team, needs, f.sweeper.Rooms, f.tracers)
	f.survey.AddIntegrals(p.Integrals, p.Integrands, p.Extremes)
	if p.Sources.Any() {
		f.sources = sources.New(f.patches, f.team, p.Sources.Force, p.Sources.Heating, p.Sources.Blind)
	}
}

func (p Problem) domain(level int) *patch.Domain {
	p.Mesh = p.Mesh.Refined(level)
	m := p.Metric()
	if p.Refine.Levels > 0 {
		m.Remember()
	}
	d := patch.NewDomain(m, p.Gas(), len(p.Tracers), p.Scheme.Traits().Depth)
	d.IsRefined, d.StartTime = p.Refine.Levels > 0, p.StartTime
	sides.Mark(d, p.sides())
	for axis, kinds := range p.Boundaries {
		for side, kind := range kinds {
			d.MarkBearing(axis, side, kind, p.Sources.Force != nil)
		}
	}
	return d
}

func (p Problem) lastRegister() patch.Register {
	if rk.Named(p.Stepping.Integrator).HasMiddle() || p.Refine.Levels > 0 { // a change of the mesh needs it as scratch
		return patch.Middle
	}
	return patch.Start
}

// Close stops the threads and frees the messages. It needs no other rank.
func (f *Flow) Close() {
	if f.team != nil {
		f.team.Close()
		f.sides.Close()
		if f.limiter.Close(); f.refined != nil {
			f.refined.Close()
		}
		f.team = nil
	}
}

// Block returns the cells that this rank reads and writes.
func (f *Flow) Block() decomp.Block { return f.layout.Block(f.comm.Rank()) }

// Layout returns the blocks of all ranks.
func (f *Flow) Layout() decomp.Layout { return f.layout }

// Threads returns the number of threads in this rank.
func (f *Flow) Threads() int { return len(f.team.Threads) }

// moment is a register at a time, with the tracers' current ranges.
func (f *Flow) moment(r patch.Register, time float64) cells.Moment {
	return cells.Moment{Register: r, Time: time, TracerRange: f.now.TracerRange[:], Ties: f.tracers.Ties}
}

// sweepStage takes a stage on the register whose ghost cells were filled last, with the sides and the sources.
func (f *Flow) sweepStage(stage scheme.Stage, swept ledger.Ledger) {
	if f.sources != nil {
		stage.Sources, stage.Cooled = f.sources, f.problem.Sources.Heating != nil
	}
	f.sides.Amend(stage.Register)
	f.sweeper.Sweep(stage, swept)
}

// resume makes the cells of patch.State the current state: it fills their ghost cells, and surveys them.
func (f *Flow) resume(progress Progress) { f.resumeWithSidesAt(progress.Time, progress) }

func (f *Flow) resumeWithSidesAt(time float64, progress Progress) {
	if f.refined != nil {
		f.refined.Refresh(false)
	}
	f.adoptCells(time, progress)
}

// adoptCells is the rest of that, once the levels have filled their own ghost cells.
func (f *Flow) adoptCells(time float64, progress Progress) {
	f.now.Progress = progress
	f.totals.Clear()
	if f.survey.Cells(f.moment(patch.State, progress.Time), true, f.totals); f.refined != nil {
		f.refined.Tally(f.totals)
		f.refined.isWhole = false
	}
	f.sides.Fill(time, f.totals)
	f.survey.DivB(f.totals)
	halo.Reduce(f.comm, &f.totals[0])
	f.totals.ReduceRest(f.comm)
	f.adopt(progress)
}

// keepTracersInRange follows adopt, and renews whatever depends on a tracer if it has to.
func (f *Flow) keepTracersInRange() {
	switch widened, mended := f.tracers.KeepInRange(&f.now.TracerRange); {
	case (widened || mended) && f.problem.Integrals > 0:
		f.resume(f.now.Progress)
	case mended:
		if f.refined != nil {
			f.refined.RefreshTracers()
			f.refined.isWhole = false
		}
		f.sides.Fill(f.now.Time, f.totals)
	}
}
