package solver

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// checkered refines every other box of some size, so that a front meets boundaries both ways and at any angle.
func checkered(size float64) func(Site) float64 {
	return func(s Site) float64 {
		return float64(int(math.Floor(s.X/size)+math.Floor(s.Y/size)+math.Floor(s.Z/size)) & 1)
	}
}

// A hole or a stripe is a cell that lies outside what the two uniform meshes have around it.
func TestBlastsCrossFixedBoundariesWithNoHolesOrStripes(t *testing.T) {
	inParallelUnlessShort(t)
	for _, strength := range []float64{0, 0.1, 20} {
		const cells, end = 48, 4
		s := runTo(t, withLevelsAt(blast(strength, cells, cells), 1, checkered(2)), end)
		uniform := [2]*Solver{runTo(t, withCT5(blast(strength, cells, cells)), end), runTo(t, withCT5(blast(strength, 2*cells, 2*cells)), end)}
		for _, name := range []string{"rho", "p"} {
			values, worst := [2][]float64{field(t, uniform[0], name), field(t, uniform[1], name)}, 1.0
			eachLeaf(s, func(cell patch.Cell, state physics.Primitive) {
				low, high, base := math.Inf(1), 0.0, cell.InMesh(cell.At)
				if cell.Mesh.Level == 1 {
					base = decomp.Halved(base)
				}
				for level, mesh := range [2]decomp.Mesh{uniform[0].problem.Mesh, uniform[1].problem.Mesh} {
					around := decomp.Block{Start: [3]int{(base[0] - 1) << level, (base[1] - 1) << level}, Size: mesh.Cube(3 << level)}
					for near := range around.Overlap(decomp.Block{Size: mesh.Cells}).Cells() {
						low, high = min(low, values[level][decomp.Flatten(near, mesh.Cells)]), max(high, values[level][decomp.Flatten(near, mesh.Cells)])
					}
				}
				// In a strong field both uniform meshes have a deep trough of ρ beside the contact.
				if value := map[string]float64{"rho": state.Rho, "p": state.P}[name]; name == "p" || low > 5e-5 || strength < 1 {
					worst = max(worst, low/value, value/high)
				}
			})
			t.Logf("B0 = %g: %s is outside by a factor of %.2f; %d retries, %.1g of the energy added", strength, name, worst, s.now.Retries, s.now.EnergyAdded/s.now.Energy)
			if !(worst < 1.5) || s.now.Retries > uniform[1].now.Retries {
				t.Fail()
			}
		}
	}
}

// finishRefined is requireConservingFinish for a refined mesh, where a dominating field may change the momentum.
func finishRefined(t *testing.T, name string, p Problem, end float64) {
	t.Helper()
	for axis := range 3 {
		p.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
	}
	s := start(t, p, Options{})
	defer s.Close()
	first := s.now
	for s.now.Time < end {
		err, d := s.Step(end), s.now
		drift := largest([]float64{d.Mass/first.Mass - 1, (d.Energy-d.EnergyAdded)/first.Energy - 1, d.DivB})
		if err != nil || !(d.MinRho > 0 && d.MinP > 0 && drift < 1e-12 && d.NormalField == first.NormalField && d.Step < 2000) {
			t.Errorf("%s, %+v: error %v, drift %.2g, %+v", name, p.Gas(), err, drift, d)
			return
		}
	}
	if share := s.now.EnergyAdded / first.Energy; !(math.Abs(share) < 0.01) {
		t.Errorf("%s, %+v: %.2g of the energy was added", name, p.Gas(), share)
	}
}

// eachWay refines a problem by the estimate, in fixed boxes, and at random.
func eachWay(i int, p Problem, size float64) Problem {
	levels := 2
	if p.Mesh.Active(1) {
		levels = 1
	}
	return []Problem{adaptive(p, levels), withLevelsAt(p, 1, checkered(size)), withLevelsAt(p, levels, scrambled(0.3))}[i%3]
}

func finishRefinedTubes(t *testing.T, count int) {
	inParallelUnlessShort(t)
	random := extremes{rand.New(rand.NewPCG(3, 4))}
	for i := range count {
		strength := random.decades(-2, 1.5)
		left, right := random.state(strength), random.state(strength)
		right.B[0] = left.B[0]
		finishRefined(t, fmt.Sprint(i, left, right), eachWay(i, random.withGas(tube(left, right, 64)), 0.125), 0.3)
	}
}

func finishRefinedBlasts(t *testing.T, count int) {
	inParallelUnlessShort(t)
	random := extremes{rand.New(rand.NewPCG(5, 6))}
	for i := range count {
		inside, outside := random.state(0), random.state(random.decades(-2, 2))
		inside.B = outside.B
		cells := []int{32, 32}
		if i%10 == 9 {
			cells = []int{16, 16, 16}
		}
		p := box(-1, 1, halo.Periodic, 0, func(s Site) physics.Primitive {
			if s.X*s.X+s.Y*s.Y+s.Z*s.Z < 0.16 {
				return inside
			}
			return outside
		}, cells...)
		finishRefined(t, fmt.Sprint(i, cells, inside, outside), eachWay(i, random.withGas(p), 16/float64(cells[0])), 0.6)
	}
}

func TestRefinedExtremeTubesFinish(t *testing.T)  { finishRefinedTubes(t, 30) }
func TestRefinedExtremeBlastsFinish(t *testing.T) { finishRefinedBlasts(t, 3) }

func TestASymmetricFlowKeepsItsMeshSymmetricAndNoGranuleFlaps(t *testing.T) {
	inParallelUnlessShort(t)
	s := start(t, adaptive(blast(0.1, 40, 48), 2), Options{Threads: 2})
	// changes counts how often each granule has come or gone.
	changes, last := map[[4]int]int{}, s.Levels()
	for s.now.Time < 4 {
		takeSteps(t, s, 1)
		for level := 1; level <= 2; level++ {
			for granule := range (decomp.Block{Size: last.Bricks(level - 1)}).Cells() {
				if last.Covers(level-1, granule) != s.Levels().Covers(level-1, granule) {
					changes[[4]int{granule[0], granule[1], granule[2], level}]++
				}
				for axis := range 2 {
					image := decomp.Moved(granule, axis, last.Bricks(level - 1)[axis]-1-2*granule[axis])
					if s.Levels().Covers(level-1, granule) != s.Levels().Covers(level-1, image) {
						t.Fatalf("step %d: granule %v of level %d differs from its image", s.now.Step, granule, level)
					}
				}
			}
		}
		last = s.Levels()
	}
	for granule, count := range changes {
		if count > 2 {
			t.Errorf("granule %v has come or gone %d times", granule, count)
		}
	}
	rho, off := field(t, s, "rho"), 0.0
	for i, value := range rho {
		off = max(off, math.Abs(value/rho[len(rho)-1-i]-1))
	}
	if t.Logf("ρ differs from its image by %.1g", off); !(off < 1e-9) || len(changes) < 20 {
		t.Fail()
	}
}

func TestTheEstimateFindsEachKindOfJumpInAnyUnitsAndLeavesSmoothFlowAlone(t *testing.T) {
	for name, states := range map[string][2]physics.Primitive{
		"a contact":       {state(1, 0.5, 0, 0, 1, 0, 0, 1), state(1.5, 0.5, 0, 0, 1, 0, 0, 1)},
		"shear":           {state(1, 0, 0.1, 0, 0, 0, 0, 0.1), state(1, 0, -0.1, 0, 0, 0, 0, 0.1)},
		"a current sheet": {state(1, 0, 0, 0, 0, 0.5, 0, 1), state(1, 0, 0, 0, 0, -0.5, 0, 1)},
		"shocks":          {state(1, 0.2, 0, 0, 0, 0, 0, 0.1), state(1, -0.2, 0, 0, 0, 0, 0, 0.1)},
	} {
		var cells []int
		for _, unit := range []float64{1, 0x1p-30} {
			for i := range states {
				states[i].Rho, states[i].P, states[i].B = states[i].Rho*unit*unit, states[i].P*unit*unit, states[i].B.Times(unit)
			}
			s := runTo(t, adaptive(tube(states[0], states[1], 128), 3), 0.05)
			if cells = append(cells, s.now.Cells); s.now.Level != 3 || s.now.Cells > 400 {
				t.Errorf("%s: %d cells, to level %d", name, s.now.Cells, s.now.Level)
			}
		}
		if cells[0] != cells[1] {
			t.Errorf("%s: the units matter: %v cells", name, cells)
		}
	}
	if s := runTo(t, adaptive(alfvenWave(32), 12), 1); s.now.CellUpdates != 32*s.now.Stages {
		t.Errorf("a smooth wave is refined to level %d", s.now.Level)
	}
}

// A front at nearly the speed of light is the hardest to keep up with.
func TestNoShockOutrunsItsLevel(t *testing.T) {
	s := start(t, adaptive(tube(state(1, 0, 0, 0, 0, 0, 0, 1e4), state(1e-2, 0, 0, 0, 0, 0, 0, 1e-2), 32), 4), Options{})
	for s.now.Time < 0.45 {
		takeSteps(t, s, 1)
		front, level := -1.0, 0
		eachLeaf(s, func(cell patch.Cell, state physics.Primitive) {
			if x := cell.Site(cell.At, 0).X; state.P > 0.0101 && x > front {
				front, level = x, cell.Mesh.Level
			}
		})
		if level < 4 {
			t.Fatalf("at step %d the front is on level %d", s.now.Step, level)
		}
	}
}

// With ρ in the place of ln ρ, or with no bounds, interpolation would give a negative pressure here.
func TestLevelsMayMeetASideBesideAVacuum(t *testing.T) {
	inParallelUnlessShort(t)
	for _, kind := range []halo.Boundary{halo.Reflect, halo.Outflow} {
		p := box(-1, 1, kind, 5.0/3, func(s Site) physics.Primitive {
			if s.X+0.3*s.Y < 0.1 {
				return state(1, 0, 0, 0, 0, 0, 0.1, 0.1)
			}
			return state(1e-9, 0, 0, 0, 0, 0, 1e-5, 1e-11)
		}, 32, 32)
		s := start(t, withLevelsAt(p, 1, checkered(0.5)), Options{})
		first := s.now
		for s.now.Time < 0.2 {
			if takeSteps(t, s, 1); s.now.Step > 200 {
				t.Fatalf("%s: %+v", kind, s.now)
			}
		}
		t.Logf("%s: %d steps, %d retries, %.1g added", kind, s.now.Step, s.now.Retries, s.now.EnergyAdded)
		if mass := s.now.Mass/first.Mass - 1; kind == halo.Reflect && !(math.Abs(mass) < 1e-14) {
			t.Errorf("%.1g of the mass has passed the walls", mass)
		}
	}
}

func TestAMeshThatWouldOutgrowItsMemoryStopsWithItsStateWhole(t *testing.T) {
	p := adaptive(blast(0.1, 32, 32), 3)
	free := start(t, p, Options{})
	limit := free.bytesOf(free.Levels(), free.Shares())
	if _, err := New(p, Options{Threads: 1, MemoryLimit: limit - 1}); !errors.Is(err, ErrOutOfMemory) {
		t.Errorf("the first mesh gives %v", err)
	}
	s := start(t, p, Options{MemoryLimit: limit})
	var err error
	for err == nil && s.now.Step < 100 {
		err = s.Step(4)
	}
	if takeSteps(t, free, s.now.Step); !errors.Is(err, ErrOutOfMemory) || s.now != free.now || !slices.Equal(field(t, s, "p"), field(t, free, "p")) {
		t.Errorf("after %d steps: %v", s.now.Step, err)
	}
}

// No proof covers the boundaries of levels, so this holds what they do to the entropy.
func TestTheEntropyOfARefinedOrszagTangFalls(t *testing.T) {
	inParallelUnlessShort(t)
	s := start(t, adaptive(orszagTang(32, 32), 1), Options{})
	first, rise := s.now.Entropy, 0.0
	for s.now.Time < 6.8558 {
		before := s.now.Entropy
		if err := s.Step(6.8558); err != nil {
			t.Fatal(err)
		}
		rise = max(rise, s.now.Entropy-before)
	}
	if fall := first - s.now.Entropy; !(rise < 1e-6*fall) {
		t.Errorf("it falls by %g in all, and rises by %g in a step", fall, rise)
	}
}

// The coarse side has the wider foot. The kink between the two must not grow into a spike that outruns the shock.
func TestAFastShockAlongABoundaryStaysInLine(t *testing.T) {
	inParallelUnlessShort(t)
	p := tube(state(1, 0, 0, 0, 0, 0, 0, 10), state(0.01, 0, 0, 0, 0, 0, 0, 1e-5), 96)
	p.Gamma, p.Mesh.Cells[1], p.Mesh.Lower[1], p.Mesh.Upper[1] = 4.0/3, 16, 0, 16*p.Mesh.Spacing(0)
	p.Boundaries[1] = [2]halo.Boundary{halo.Reflect, halo.Reflect}
	front := func(p Problem) (x float64) {
		eachLeaf(runTo(t, p, 0.3*(p.Mesh.Upper[0]-p.Mesh.Lower[0])), func(cell patch.Cell, state physics.Primitive) {
			if state.P > 1e-3 {
				x = max(x, cell.Site(cell.At, 0).X)
			}
		})
		return x
	}
	half := withLevelsAt(p, 1, func(s Site) float64 { return map[bool]float64{true: 1}[s.Y < p.Mesh.Upper[1]/2] })
	if lead := (front(half) - front(withCT5(p))) / p.Mesh.Spacing(0); !(lead < 1.5) {
		t.Errorf("it leads by %.1f cells", lead)
	}
}
