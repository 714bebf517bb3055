package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/testing/effort"
	"rmhd/internal/testing/pins"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// withLevelsAt fixes the level at each site.
func withLevelsAt(p Problem, levels int, at func(Site) float64) Problem {
	bound := func() CellFunc {
		return func(cells *Cells, dst [][]float64) {
			for i, site := 0, cells.First; i < len(cells.X); i++ {
				site.X, site.Cell[0] = cells.X[i], cells.First.Cell[0]+i
				dst[0][i] = at(site)
			}
		}
	}
	p.Refine = Refinement{Levels: levels, AtLeast: bound, AtMost: bound}
	return withCT5(p)
}

// scrambled asks for a share of the bricks of each level, at random, and for others at each time.
func scrambled(share float64) func(Site) float64 {
	return func(s Site) float64 {
		hash := math.Float64bits(s.T) + uint64(s.Level)
		for _, i := range decomp.BrickOf(s.Cell) {
			hash = (hash ^ hash>>29 + uint64(i)) * 0x9E3779B97F4A7C15
		}
		if float64((hash^hash>>32)*0x9E3779B97F4A7C15>>40)/(1<<24) < share || s.Cell == [3]int{} {
			return float64(s.Level + 1)
		}
		return 0
	}
}

// jagged has jumps in all variables, and a field that is far from solenoidal until it is projected.
func jagged(kind halo.Boundary, field float64, cells ...int) Problem {
	p := box(0, 2*math.Pi, kind, 1.5, func(s Site) physics.Primitive {
		wave := func(k float64) float64 {
			return math.Sin(3*s.X+k) * math.Cos(2*s.Y-k*k) * math.Cos(s.Z+3*k) / 2
		}
		jump := func(k float64) float64 { return wave(k) + math.Copysign(0.3, wave(k+0.5)) }
		b := physics.Vec3{jump(5), jump(6), jump(7)}.Times(0.5).PlusTimes(field, physics.Vec3{0.6, 0.64, 0.48})
		return state(1+jump(1), 0.5*jump(2), 0.5*jump(3), 0.5*jump(4), b[0], b[1], b[2], 1+jump(8))
	}, cells...)
	p.Mesh.Upper[1], p.Project = 4*math.Pi, true
	return p
}

// eachLeaf visits the uncovered cells of a solver on one rank.
func eachLeaf(s *Solver, visit func(cell patch.Cell, state physics.Primitive)) {
	for _, tile := range s.team.Tiles {
		for at := range tile.Cells() {
			cell := patch.Cell{Patch: tile.Patch, At: at}
			visit(cell, cell.Gas.Primitive(new(cell.In(patch.State))))
		}
	}
}

func levelField(t testing.TB, s *Solver, name string, level int) []float64 {
	values := make([]float64, s.holding(level).Count)
	if err := s.LevelField(name, level, values); err != nil {
		t.Fatal(err)
	}
	return values
}

func requireNoDivergence(t *testing.T, name string, s *Solver) {
	t.Helper()
	for level := range s.now.Level + 1 {
		strength := 0.0
		for _, component := range []string{"B1", "B2", "B3"} {
			strength = max(strength, largest(levelField(t, s, component, level)))
		}
		if divB := largest(levelField(t, s, "divb", level)) / strength / slices.Max(s.patches.Domains[level].OverSpacing[:]); !(divB < 1e-13) {
			t.Errorf("%s: Div B is %.2g on level %d after %d steps", name, divB, level, s.now.Step)
		}
	}
}

// inParallelUnlessShort skips a test that the race detector would make slow.
func inParallelUnlessShort(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	t.Parallel()
}

// few keeps only the first of some cases in a short test.
func few[T any](cases ...T) []T {
	if testing.Short() {
		return cases[:1]
	}
	return cases
}

func TestMovingLevelsConserveRoughData(t *testing.T) {
	requireMovingLevelsToConserve(t, few([]int{64}, []int{32, 24}, []int{16, 1, 16}, []int{16, 8, 16}))
}

func requireMovingLevelsToConserve(t *testing.T, meshes [][]int) {
	for _, cells := range meshes {
		for _, field := range []float64{0, 15} {
			name, share, steps := fmt.Sprint(cells, field), 0.15, 16
			is3D := len(cells) == 3 && !slices.Contains(cells, 1)
			if is3D {
				share, steps = 0.01, 6
			}
			t.Run(name, func(t *testing.T) {
				if is3D && field > 0 {
					effort.Long(t)
				}
				t.Parallel()
				s := start(t, withLevelsAt(jagged(halo.Periodic, field, cells...), 3, scrambled(share)), Options{})
				first, meshes := s.now, map[*decomp.Levels]bool{}
				requireNoDivergence(t, name, s)
				for range steps {
					takeSteps(t, s, 1)
					meshes[s.Levels()] = true
				}
				d := s.now
				mass, energy := d.Mass/first.Mass-1, (d.Energy-d.EnergyAdded)/first.Energy-1
				momentum := physics.Vec3(d.Momentum).Minus(first.Momentum).Times(1 / first.Energy)
				t.Logf("%d meshes to level %d: mass %.1g, energy %.1g with %.1g added, momentum %.1g; %d limited, %d retries",
					len(meshes), d.Level, mass, energy, d.EnergyAdded/d.Energy, momentum, d.TotalLimited, d.Retries)
				if len(meshes) < 2 || d.Level < 3 || !(math.Abs(mass) < 1e-14 && math.Abs(energy) < 1e-14) {
					t.Fail()
				}
				if field == 0 && !(largest(momentum[:]) < 1e-14 && math.Abs(d.EnergyAdded) < 1e-14*d.Energy) {
					t.Error("the field does not dominate, so all must be conserved")
				}
				requireNoDivergence(t, name, s)
			})
		}
	}
}

func TestMovingLevelsLeaveAUniformStreamAlone(t *testing.T) {
	inParallelUnlessShort(t)
	for _, cells := range [][]int{{40}, {24, 16}, {8, 16, 8}} {
		for _, kind := range []halo.Boundary{halo.Periodic, halo.Outflow, halo.Inflow} {
			for _, field := range []float64{1, 20} {
				stream := state(2, 0.5, -0.4, 0.3, field, 0.7*field, -0.4*field, 0.3)
				p := box(0, 1, kind, 5.0/3, func(Site) physics.Primitive { return stream }, cells...)
				s := start(t, withLevelsAt(p, 4-len(cells), scrambled(0.1)), Options{})
				takeSteps(t, s, s.refined.Interval()+1)
				for name, off := range s.Errors(p.Initial) {
					if !(off.L2 < 1e-13*field*field) {
						t.Errorf("%v, %s, B = %g: %s is off by %.2g", cells, kind, field, name, off.L2)
					}
				}
			}
		}
	}
}

// strongWave is the exact Alfvén wave along a field of some strength.
func strongWave(field float64) func(distance, t float64) physics.Primitive {
	const amplitude, pressure = 0.2, 0.1
	sigma := math.Sqrt(1 + (1+2.5*pressure)/(1-amplitude*amplitude)/(field*field))
	return func(distance, t float64) physics.Primitive {
		sin, cos := math.Sincos(2 * math.Pi * (distance + t/sigma))
		return state(1, 0, amplitude*sin, amplitude*cos, field, field*amplitude*sigma*sin, field*amplitude*sigma*cos, pressure)
	}
}

// crossing returns the mean error of the velocity, over its amplitude, without and with a patch that has inner corners.
func crossing(t *testing.T, field, end float64, cells ...int) (alone, refined float64) {
	normal := physics.Vec3{1 / math.Sqrt(5), 2 / math.Sqrt(5)}
	if len(cells) == 3 {
		normal = physics.Vec3{1.0 / 3, 2.0 / 3, 2.0 / 3}
	}
	p := planeWave(physics.IdealGas, normal, strongWave(field), cells...)
	errorOf := func(p Problem) float64 {
		off := runTo(t, p, end).Errors(p.Initial)
		return (off["v1"].L1 + off["v2"].L1 + off["v3"].L1) / 0.2
	}
	return errorOf(p), errorOf(withLevelsAt(p, 1, func(s Site) float64 {
		x, y, z := s.X*normal[0], s.Y*normal[1], s.Z*normal[2]
		if x > 0.25 && x < 0.75 && (x < 0.5 || y < 0.5 && z < 0.5) && (len(cells) == 2 && y < 0.5 || x < 0.5 || len(cells) == 3) {
			return 1
		}
		return 0
	}))
}

// requireHighOrder takes the numbers of cells along y. Along x there are twice as many.
func requireHighOrder(t *testing.T, dims int, field, most, end float64, sizes ...int) {
	var errors []float64
	for _, n := range sizes {
		alone, refined := crossing(t, field, end, []int{2 * n, n, n}[:dims]...)
		if t.Logf("%dD, B0 = %g, %d cells: %.2g alone, %.2g with the patch", dims, field, 2*n, alone, refined); !(refined < most*alone) {
			t.Fail()
		}
		errors = append(errors, refined)
	}
	last := len(sizes) - 1
	if order := math.Log(errors[0]/errors[last]) / math.Log(float64(sizes[last])/float64(sizes[0])); last > 0 && !(order >= 4) {
		t.Errorf("the order is %.2f", order)
	}
}

func TestAnAlfvenWaveCrossesAPatchAtHighOrder(t *testing.T) {
	inParallelUnlessShort(t)
	for _, field := range []float64{1, 10, 30} {
		requireHighOrder(t, 2, field, 2, 0.25, 16, 32)
	}
	requireHighOrder(t, 2, 100, 5, 0.25, 32)
	requireHighOrder(t, 3, 1, 2, 0.03, 16)
}

// record is all that a refined solver holds.
type record struct {
	Diagnostics
	levels *decomp.Levels
	// arrays has each name on each level, and the base in the order of the mesh.
	arrays map[string][]float64
}

// simulateLevels is simulate for a refined mesh.
func simulateLevels(t *testing.T, p Problem, ranks int, options Options, steps int, from *record) *record {
	var lock sync.Mutex
	r := &record{arrays: map[string][]float64{}}
	// visit pairs this rank's values with those of the record.
	visit := func(s *Solver, of *record, name string, level int, values []float64, do func(own, all *float64)) {
		lock.Lock()
		defer lock.Unlock()
		key, size := fmt.Sprint(name, level), s.Levels().Box([3]int{}, decomp.Granule).CellCount()
		if of.arrays[key] == nil {
			of.arrays[key] = make([]float64, max(size*len(s.Levels().Granules(level)), p.Mesh.CellCount()))
		}
		first, _ := s.Shares().Granules(level, s.comm.Rank())
		for i := range values {
			if level > 0 {
				do(&values[i], &of.arrays[key][first*size+i])
			} else {
				do(&values[i], &of.arrays[key][decomp.Flatten(decomp.Plus(s.Block().Start, decomp.Unflatten(i, s.Block().Size)), p.Mesh.Cells)])
			}
		}
	}
	onRanks(ranks, func(comm halo.Comm) {
		options := options
		options.Comm = comm
		s, err := New(p, options)
		if err == nil && from != nil {
			err = s.RestoreLevels(from.levels, from.Progress, func(name string, level int, dst []float64) error {
				visit(s, from, name, level, dst, func(own, all *float64) { *own = *all })
				return nil
			})
		}
		for i := 0; i < steps && err == nil; i++ {
			err = s.Step(1e9)
		}
		if err != nil {
			t.Error(err)
			return
		}
		defer s.Close()
		for level := range s.now.Level + 1 {
			values := make([]float64, s.holding(level).Count)
			for _, name := range append(p.StateNames(), "entropy_production", "divb") {
				if slices.Contains(p.StateNames(), name) {
					err = s.LevelState(name, level, values)
				} else {
					err = s.LevelField(name, level, values)
				}
				if visit(s, r, name, level, values, func(own, all *float64) { *all = *own }); err != nil {
					t.Error(err)
				}
			}
		}
		if comm.Rank() == 0 {
			r.Diagnostics, r.levels = s.now, s.Levels()
		}
	})
	return r
}

func (r *record) requireSame(t *testing.T, what string, want *record) {
	t.Helper()
	if r.Diagnostics != want.Diagnostics {
		t.Errorf("%s: the diagnostics are\n%+v, not\n%+v", what, r.Diagnostics, want.Diagnostics)
	}
	for name, values := range want.arrays {
		if !slices.EqualFunc(values, r.arrays[name], func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
			t.Errorf("%s: %s differs", what, name)
			return
		}
	}
}

func adaptive(p Problem, levels int) Problem {
	p.Refine.Levels = levels
	return withCT5(p)
}

func TestLevelsHaveTheSameBitsOnAnyRanksAndAcrossARestart(t *testing.T) {
	problems := map[string]Problem{
		"a tube":         adaptive(tube(state(1, 0, 0, 0, 5, 6, 6, 30), state(1, 0, 0, 0, 5, 0.7, 0.7, 1), 48), 3),
		"a strong blast": adaptive(blast(1, 32, 40), 2),
		"3D":             withLevelsAt(jagged(halo.Periodic, 0, 16, 8, 16), 1, scrambled(0.3)),
	}
	for _, kind := range []halo.Boundary{halo.Periodic, halo.Reflect, halo.Equator, halo.Inflow, halo.Conductor, halo.Diode} {
		p := jagged(kind, 0, 24, 16)
		if p.Background = p.Initial; kind == halo.Periodic || kind == halo.Inflow {
			p = withTracers(p, speckles, func(s Site) float64 { return 1 - speckles(s) })
		}
		problems[string(kind)] = withLevelsAt(p, 2, scrambled(0.2))
	}
	if testing.Short() {
		problems = map[string]Problem{"inflow": problems["inflow"]}
	}
	for name, p := range problems {
		t.Run(name, func(t *testing.T) {
			first, other := Options{Threads: 1}, Options{Threads: 2}
			if paths := pins.VectorPaths(); len(paths) > 1 {
				first.Vector, other.Vector = paths[0].String(), paths[1].String()
			}
			third := 3 // the mesh changes after the restart
			if name == "a tube" {
				third = 7
			}
			want, half := simulateLevels(t, p, 1, first, 3*third, nil), simulateLevels(t, p, 2, Options{Threads: 1}, third, nil)
			simulateLevels(t, p, 3, other, 3*third, nil).requireSame(t, "on 3 ranks and another vector path", want)
			simulateLevels(t, p, 4, Options{Threads: 1}, 2*third, half).requireSame(t, "restarted", want)
			if t.Logf("%d cells, %d limited, Div B %.1g", want.Cells, want.TotalLimited, want.DivB); !(want.DivB < 1e-14) {
				t.Fail()
			}
		})
	}
}

func TestNoiseDecaysAtTheBoundariesOfLevels(t *testing.T) { requireNoiseToDecay(t, 2) }

func requireNoiseToDecay(t *testing.T, end float64) {
	inParallelUnlessShort(t)
	for _, stream := range []physics.Primitive{
		state(1, 0, 0, 0, 1, 0.5, 0.2, 0.1), state(1, 0.7, -0.5, 0.1, 0.3, 0.2, 0, 0.01), state(1, 0.3, 0.2, 0, 8, -5, 3, 0.1),
	} {
		p := withLevelsAt(box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
			noisy := stream
			noisy.V = noisy.V.PlusTimes(1e-6, scattered(s).V)
			return noisy
		}, 24, 24), 1, func(s Site) float64 {
			return map[bool]float64{true: 1}[s.X < 0.3 && s.Y < 0.6 || s.X < 0.6 && s.Y < 0.3]
		})
		s, noise := start(t, p, Options{}), [2]float64{}
		for i := range noise {
			for until := end * float64(i+1) / 2; s.now.Time < until; {
				if err := s.Step(until); err != nil {
					t.Fatal(err)
				}
			}
			off := s.Errors(func(Site) physics.Primitive { return stream })
			noise[i] = off["v1"].L2 + off["v2"].L2 + off["v3"].L2
		}
		if t.Logf("%v: the noise goes from %.2g to %.2g", stream, noise[0], noise[1]); !(noise[1] < 1.1*noise[0] && noise[1] < 1e-6) {
			t.Fail()
		}
	}
}

// The ghost cells, edges and faces of a mirror must be those of the other half.
func TestHalfARefinedMeshMatchesTheWhole(t *testing.T) {
	inParallelUnlessShort(t)
	for axis, kind := range []halo.Boundary{halo.Equator, halo.Reflect} {
		whole := adaptive(blast(0.1, 32, 32), 2)
		half := whole
		half.Mesh.Cells[axis], half.Mesh.Lower[axis], half.Boundaries[axis][0] = 16, 0, kind
		a, b := runTo(t, whole, 1.5), runTo(t, half, 1.5)
		all, off := field(t, a, "p"), 0.0
		for i, p := range field(t, b, "p") {
			off = max(off, math.Abs(p/all[decomp.Flatten(decomp.Moved(decomp.Unflatten(i, half.Mesh.Cells), axis, 16), whole.Mesh.Cells)]-1))
		}
		if t.Logf("%s: p differs by %.1g", kind, off); !(off < 1e-12) || a.now.Cells != 2*b.now.Cells {
			t.Fail()
		}
	}
}

// A tracer that was interpolated with ρ in the place of D would not stay constant in these fast flows.
func TestTracersRideOnTheMassBetweenLevels(t *testing.T) {
	stripes := func(s Site) float64 { return math.Max(0, math.Copysign(1, math.Sin(s.X+s.Y))) }
	smooth := func(s Site) float64 { return (1 - stripes(s)) * (0.5 + 0.5*math.Sin(2*s.X)) }
	for _, cells := range few([]int{64}, []int{24, 32}) {
		for _, strength := range []float64{0, 15} {
			plain := withLevelsAt(jagged(halo.Periodic, strength, cells...), 2, scrambled(0.3))
			p := withTracers(plain, func(Site) float64 { return 0.3 }, stripes, smooth, func(s Site) float64 { return 1 - stripes(s) - smooth(s) })
			s, without := start(t, p, Options{Threads: 2}), start(t, plain, Options{})
			first, off := tracerMass(t, s, 2), 0.0
			takeSteps(t, s, 16)
			takeSteps(t, without, 16)
			for level := range s.now.Level + 1 {
				var y [4][]float64
				for k := range y {
					y[k] = levelField(t, s, p.Tracers[k].Name, level)
				}
				for i := range y[0] {
					off = max(off, math.Abs(y[0][i]-0.3), math.Abs(y[1][i]+y[2][i]+y[3][i]-1))
				}
			}
			t.Logf("%v: the sum or the constant is off by %.1g, and a tracer's mass by %.1g", cells, off, tracerMass(t, s, 2)/first-1)
			if !(off < 1e-12 && math.Abs(tracerMass(t, s, 2)/first-1) < 1e-13) || !slices.Equal(field(t, s, "p"), field(t, without, "p")) {
				t.Fail()
			}
		}
	}
}

// tracerMass returns the sum that the levels conserve.
func tracerMass(t *testing.T, s *Solver, tracer int) (sum float64) {
	name := s.problem.heldNames()[tracer]
	for level := range s.now.Level + 1 {
		held, excess, d := make([]float64, s.holding(level).Count), make([]float64, s.holding(level).Count), s.patches.Domains[level]
		if err := errors.Join(s.LevelState(name, level, held), s.LevelState("excess_"+name, level, excess)); err != nil {
			t.Fatal(err)
		}
		for i := range held {
			if cell := cellOf(s, level, i); !s.Levels().Covers(level, decomp.BrickOf(cell)) {
				sum += (held[i] + excess[i]) * d.Volume(0, cell[0]) * d.Volume(1, cell[1]) * d.Volume(2, cell[2])
			}
		}
	}
	return sum
}

// cellOf returns the cell that has some place among a single rank's values of a level.
func cellOf(s *Solver, level, i int) [3]int {
	if level == 0 {
		return decomp.Unflatten(i, s.problem.Mesh.Cells)
	}
	size := s.Levels().Box([3]int{}, decomp.Granule)
	return decomp.Plus(s.Levels().Box(s.Levels().Granules(level)[i/size.CellCount()], decomp.Granule).Start, decomp.Unflatten(i%size.CellCount(), size.Size))
}
