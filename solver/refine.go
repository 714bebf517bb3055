package solver

import (
	"errors"
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/levels"
	"rmhd/solver/internal/limiter"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/sides"
	"rmhd/solver/internal/sources"
	"rmhd/solver/internal/team"
)

// DefaultTolerance is that of a Refinement which sets none.
const DefaultTolerance = 0.03

// Refinement says how a mesh is refined. It needs CT5. docs/refinement.md has the method.
type Refinement struct {
	// Levels is the number of levels that may be finer than the mesh, each with half the spacing. 0 is none.
	Levels int
	// Tolerance is the estimate of the error above which cells are refined.
	Tolerance float64
	// AtLeast and AtMost give one result each, which bounds a cell's level. Either may be nil. Nesting wins over AtMost.
	AtLeast, AtMost CellFuncs
}

// ErrOutOfMemory is in the error of a mesh that would pass Options.MemoryLimit.
var ErrOutOfMemory = errors.New("the mesh would outgrow the memory")

func (p Problem) checkRefinement() error {
	if err := p.Mesh.CheckLevels(p.Refine.Levels); err != nil || p.Refine.Levels == 0 {
		return err
	}
	if !(p.Refine.Tolerance >= 0) || math.IsInf(p.Refine.Tolerance, 0) {
		return fmt.Errorf("the tolerance of the refinement is %g: it must be a positive number", p.Refine.Tolerance)
	}
	return nil
}

// refinement is the part of a Flow that only a refined one has.
type refinement struct {
	*levels.Coupling
	chooser *levels.Chooser
	shares  *decomp.Shares
	limit   int64
	// isWhole says that all covered cells are current.
	isWhole bool
}

// Levels says where the mesh is refined now.
func (f *Flow) Levels() *decomp.Levels { return f.patches.Levels }

// Shares says which rank holds what of it. It is nil unless the problem may be refined.
func (f *Flow) Shares() *decomp.Shares {
	if f.refined == nil {
		return nil
	}
	return f.refined.shares
}

func (f *Flow) addRefinement(shares *decomp.Shares, limit int64) {
	p := &f.problem
	var watched [3][2]bool
	for axis, ends := range p.sides() {
		for end, side := range ends {
			watched[axis][end] = side.Kind == halo.Inflow || side.Inlet.State != nil && side.Kind != halo.Conductor
		}
	}
	c := levels.New(f.patches, f.team, f.sides.Ghosts())
	c.IsSealed = f.isConductorAtRest
	f.refined = &refinement{Coupling: c, shares: shares, limit: limit}
	f.refined.chooser = levels.NewChooser(c, p.Refine.Levels, p.Refine.Tolerance, watched, p.Refine.AtLeast, p.Refine.AtMost)
	f.limiter.Levels = c
	c.Lay()
}

func (f *Flow) isConductorAtRest(axis, side int, ghost Site) bool {
	state := f.problem.Inlets[axis][side].State
	if ghost.T = f.now.Time; state == nil {
		state = f.problem.Initial
	}
	return f.problem.Boundaries[axis][side] == halo.Conductor && state(ghost).V == physics.Vec3{}
}

// share deals out some levels, unless they would outgrow the memory of a rank.
func (f *Flow) share(next *decomp.Levels) (*decomp.Shares, error) {
	shares := next.Share(f.comm.Size())
	if f.refined.limit <= 0 {
		return shares, nil
	}
	var err error
	if needed := f.bytesOf(next, shares); needed > f.refined.limit {
		err = fmt.Errorf("%w: with %d cells on %d levels, rank %d needs %d MiB, and may take %d MiB",
			ErrOutOfMemory, next.Uncovered(), next.Finest()+1, f.comm.Rank(), needed>>20, f.refined.limit>>20)
	}
	return shares, halo.Agree(f.comm, err)
}

// bytesOf estimates what this rank needs to move to some patches.
func (f *Flow) bytesOf(next *decomp.Levels, shares *decomp.Shares) int64 {
	var boxes []decomp.Block
	bytes := f.problem.Scheme.method().Needs(f.problem.Mesh).RoomBytes * f.Threads()
	for _, p := range shares.Patches {
		if d := f.patches.Domains[p.Level]; p.Rank == f.comm.Rank() {
			boxes, bytes = append(boxes, p.Block), bytes+limiter.Bytes(d, p.Block)+offsetBytes(p.Block)+sides.Bytes(d, p.Block)
			if f.sources != nil {
				bytes += sources.Bytes(p.Block)
			}
		}
	}
	// While a register grows, its old memory is still there.
	return int64(bytes + f.patches.Bytes(boxes)*3/2 + f.refined.BytesFor(next, shares))
}

// lay gives the flow the patches of other levels, with no state.
func (f *Flow) lay(next *decomp.Levels, shares *decomp.Shares) {
	needs := f.problem.Scheme.method().Needs(f.problem.Mesh)
	f.patches.Lay(next, shares.Patches)
	f.team.Tiles = f.patches.Tiles(needs.Tiling, f.Threads())
	const fewCells = 4000 // the coupling wakes the threads dozens of times in a stage
	f.team.IsAlone = shares.Loads[f.comm.Rank()] < fewCells
	f.sweeper.Lay()
	f.limiter.Close()
	f.limiter = limiter.New(f.patches, f.team, f.sweeper, f.problem.Boundaries, needs.Fade)
	f.sides, f.refined.shares, f.limiter.Levels = f.sides.Renew(), shares, f.refined.Coupling
	if f.refined.Lay(); f.sources != nil {
		f.sources.Lay(f.patches)
	}
}

// complete gives all covered cells their values, and their ghost cells.
func (f *Flow) complete() { f.completeFor(false) }

// endDisplay gives the covered cells back to the scheme.
func (f *Flow) endDisplay() {
	if f.refined != nil && f.refined.PoolsField {
		f.complete()
	}
}

// completeFor is complete for the scheme or, with the best B that the finer cells give, for display.
func (f *Flow) completeFor(display bool) {
	if display = display && f.Levels().Finest() > 1; f.refined != nil && (!f.refined.isWhole || f.refined.PoolsField != display) {
		f.refined.PoolsField = display
		f.refined.Refresh(true)
		f.sides.Fill(f.now.Time, f.totals)
		f.refined.isWhole = true
	}
}

// adapt changes the mesh to suit the current state.
func (f *Flow) adapt() error {
	for pass := 0; ; pass++ {
		f.complete()
		next, mayWantMore, err := f.refined.chooser.Choose(f.moment(patch.State, f.now.Time), pass == 0)
		if err != nil || next.Equal(f.Levels()) {
			return err
		}
		shares, err := f.share(next)
		if err != nil {
			return err
		}
		var added halo.Totals
		added.Sum[0] = *f.refined.Remesh(next, func() { f.lay(next, shares) })
		halo.Reduce(f.comm, &added)
		progress, entropy := f.now.Progress, f.now.Entropy
		progress.EnergyAdded += f.patches.Integral(&added.Sum[0])
		f.adoptCells(f.now.Time, progress)
		f.now.EntropyProduced += entropy - f.now.Entropy
		if !mayWantMore {
			return f.sides.Fault()
		}
	}
}

// startLevels refines the initial state of the base, and evaluates it anew on each level.
func (f *Flow) startLevels(initial sides.Given) error {
	f.sides.ShareEquilibria()
	for next := f.Levels(); ; {
		shares, err := f.share(next)
		if err != nil {
			return err
		}
		f.lay(next, shares)
		if err := f.evaluate(initial); err != nil {
			return err
		}
		f.paintGhosts()
		f.sides.Fill(f.now.Time, f.totals)
		if next, _, err = f.refined.chooser.Choose(f.moment(patch.State, f.now.Time), false); err != nil {
			return err
		} else if next.Equal(f.Levels()) {
			break
		}
	}
	f.paintGhosts()
	const roundOff = 1e-12
	removed, err := f.refined.Begin(f.layout, projectionSides(f.patches.Domain, f.problem.Boundaries), f.watcher.of("the projection of B"))
	if err != nil {
		return err
	} else if removed > roundOff {
		f.projected = removed
	}
	progress := f.now.Progress
	progress.TracerRange = f.tracers.InitialRanges(initial.Tracers)
	if f.resume(progress); len(initial.Tracers) > 0 {
		f.keepTracersInRange()
	}
	return f.sides.Fault()
}

func (f *Flow) paintGhosts() {
	f.team.For(len(f.patches.Own), func(_ *team.Thread, i int) { f.sides.Paint(f.patches.Own[i]) }, nil)
}
