package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// species returns so many tracers that sum to 1. Each is absent from some places, and the second is rare if there are more than three.
func species(count int) []func(Site) float64 {
	return fractions(count, func(k int, s Site) float64 {
		wave := math.Sin(float64(3+2*k)*(s.X+0.7*s.Y-0.4*s.Z-s.T) + float64(k))
		switch {
		case k == 0:
			return 1e-30 + speckles(s)
		case k == 1 && count > 3:
			return 1e-9 * wave * wave * speckles(s)
		}
		return max(0, wave)
	})
}

// fractions returns each amount's part of their sum.
func fractions(count int, amount func(int, Site) float64) (all []func(Site) float64) {
	for k := range count {
		all = append(all, func(s Site) float64 {
			sum := 0.0
			for i := range count {
				sum += amount(i, s)
			}
			return amount(k, s) / sum
		})
	}
	return all
}

// concentration is a tracer without the clipping that Field gives it.
func concentration(t *testing.T, s *Solver, tracer int) []float64 {
	mass, held := make([]float64, s.Block().CellCount()), make([]float64, s.Block().CellCount())
	if s.State("D", mass) != nil || s.State(fmt.Sprint("D_dye", tracer), held) != nil {
		t.Fatal("no state")
	}
	for i := range held {
		held[i] /= mass[i]
	}
	return held
}

// requireSumOfOne also checks the range of each member.
func requireSumOfOne(t *testing.T, name string, s *Solver, members ...int) {
	t.Helper()
	sum := make([]float64, s.Block().CellCount())
	for _, k := range members {
		values, within := concentration(t, s, k), s.now.TracerRange[k]
		if low, high := slices.Min(values), slices.Max(values); !(low > within[0]-1e-12 && high < within[1]+1e-12) {
			t.Fatalf("%s, step %d: tracer %d goes from %v to %v, outside %v", name, s.now.Step, k, low, high, within)
		}
		for i, y := range values {
			sum[i] += y
		}
	}
	if low, high := slices.Min(sum), slices.Max(sum); !(1-low < 1e-12 && high-1 < 1e-12) {
		t.Fatalf("%s, step %d: the sum of %v goes from %v to %v", name, s.now.Step, members, low, high)
	}
}

func upTo(first, end int) (list []int) {
	for i := first; i < end; i++ {
		list = append(list, i)
	}
	return list
}

func stranger(s Site) float64 { return math.Floor(2 * math.Sin(5*s.X+3*s.Y+2*s.Z)) }

func TestSpeciesKeepTheirSumAndLeaveOtherTracersAlone(t *testing.T) {
	problems := everyGrid(t, scattered)
	problems["vortex"], problems["3D"] = orszagTang(24, 20), ripples(halo.Reflect, 9, 8, 10)
	problems["shocks"] = box(0, 1, halo.Reflect, 1.4, func(s Site) physics.Primitive {
		return state(1, 0, 0, 0, 0, 0, 0, 1e-4+10*math.Floor(1.1-s.X))
	}, 100)
	violent := blast(0.5, 32, 32)
	violent.Boundaries = problems["vortex"].Boundaries
	problems["blast"] = violent
	for name, plain := range problems {
		for _, count := range []int{3, MaxTracers - 1} {
			p := heldIntegrals(withTracers(plain, slices.Insert(species(count), 0, stranger)...))
			s, alone := start(t, p, Options{}), start(t, withTracers(plain, stranger), Options{})
			before := slices.Clone(s.Integrals())
			for range 10 {
				takeSteps(t, s, 1)
				takeSteps(t, alone, 1)
				requireSumOfOne(t, name, s, upTo(1, 1+count)...)
			}
			for k, total := range s.Integrals() {
				if !(math.Abs(total/before[k]-1) < 1e-12) {
					t.Errorf("%s: tracer %d changes by %.2g", name, k, total/before[k]-1)
				}
			}
			if !slices.Equal(field(t, s, "dye0"), field(t, alone, "dye0")) {
				t.Errorf("%s: %d species change another tracer", name, count)
			}
			if name == "blast" && s.now.TotalLimited == 0 {
				t.Error("the limiter has not acted")
			}
		}
	}
}

func TestSumsMayShareTracers(t *testing.T) {
	three := species(3)
	both := func(s Site) float64 { return three[1](s) + three[2](s) }
	left := func(s Site) float64 { return math.Floor(1.5 - s.X) }
	right := func(s Site) float64 { return 1 - left(s) }
	s := start(t, withTracers(orszagTang(24, 20), three[0], left, three[1], both, three[2], right, three[1]), Options{})
	for range 30 {
		takeSteps(t, s, 1)
		for _, members := range [][]int{{0, 2, 4}, {0, 3}, {1, 5}, {0, 4, 6}} {
			requireSumOfOne(t, "vortex", s, members...)
		}
	}
}

// The mesh starts with one species alone, so its cells cannot tell which tracers the nozzle will bring into the sum.
func TestSpeciesKeepTheirSumThroughInletsOnAnyRanks(t *testing.T) {
	for _, inlet := range []struct {
		kind  halo.Boundary
		speed float64
	}{{halo.Outflow, 0.05}, {halo.Outflow, 0.99}, {halo.Reflect, 0.99}} {
		speed := inlet.speed
		ambient := func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 0.01) }
		p := withTracers(box(-1, 1, inlet.kind, 5.0/3, ambient, 17, 20), func(Site) float64 { return 1 }, nil, nil, nil, nil)
		p.Inlets[0][0] = Inlet{
			State: func(Site) physics.Primitive { return state(0.1, speed, 0, 0, 0, 0, 0.1, 0.02) },
			Where: func(s Site) bool { return s.Y > 0.2 && s.T > 0.1 },
		}
		for k, f := range append(species(4), stranger) {
			p.Tracers[k].Inlets[0][0] = f
		}
		s := start(t, p, Options{})
		for range 60 {
			takeSteps(t, s, 1)
			requireSumOfOne(t, fmt.Sprint("at ", speed), s, 0, 1, 2, 3)
		}
		if most := slices.Max(field(t, s, "dye2")); !(most > 0.01) {
			t.Errorf("at %g: only %g has come in", speed, most)
		}
		want, half := simulate(t, p, 1, Options{Threads: 1}, 12, nil), simulate(t, p, 4, Options{Threads: 2}, 6, nil)
		simulate(t, p, 3, Options{Threads: 3}, 6, half).requireSame(t, "restarted", want)
	}
}

// With no mixed cell to swap with, the excess must go to all cells.
func TestUnmixedSpeciesReturnToTheirRange(t *testing.T) {
	third := func(k float64) func(Site) float64 {
		return func(s Site) float64 { return max(0, 1-math.Abs(math.Floor(3*s.X)-k)) }
	}
	rest := func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1) }
	s := start(t, heldIntegrals(withTracers(box(0, 1, halo.Periodic, 1.5, rest, 30), third(0), third(1), third(2))), Options{})
	s.now.TracerRange[0][1] = 0.9
	s.tracers.FindTies(&s.now.TracerRange)
	s.keepTracersInRange()
	requireSumOfOne(t, "thirds", s, 0, 1, 2)
	requireNear(t, "totals", s.Integrals(), []float64{1, 1, 1}, 1.0/3, 1e-14)
}

// Broad bumps are so nearly dependent that a fit alone would keep their sum only to 1e-8.
func TestManySmoothSpeciesKeepTheirSumWithoutAllocating(t *testing.T) {
	bumps := fractions(MaxTracers, func(k int, s Site) float64 { return math.Exp(-math.Pow((s.X-float64(k)/MaxTracers)/0.3, 2)) })
	s := start(t, withTracers(rp2(100), bumps...), Options{Threads: 1})
	takeSteps(t, s, 30)
	if n := testing.AllocsPerRun(10, func() { takeSteps(t, s, 1) }); n != 0 {
		t.Errorf("%v allocations in a step", n)
	}
	requireSumOfOne(t, "bumps", s, upTo(0, MaxTracers)...)
}

func TestSmoothTracersThatTouchTheirBoundsKeepThirdOrder(t *testing.T) {
	phase := func(s Site) float64 { return math.Pi * (s.X - 0.5*s.T) }
	round := func(s Site) float64 { return math.Pow(math.Sin(phase(s)+0.3), 2) / 2 }
	flat := func(s Site) float64 { return math.Pow(math.Sin(phase(s)), 4) / 2 }
	rest := func(s Site) float64 { return 1 - round(s) - flat(s) }
	for _, dyes := range [][]func(Site) float64{{round}, {flat}, {round, flat, rest}} {
		failures := func(n int) (all []float64) {
			s := runTo(t, withTracers(box(0, 1, halo.Periodic, 1.5, func(s Site) physics.Primitive {
				return state(1+0.3*math.Sin(2*phase(s)), 0.5, 0, 0, 0, 0, 0, 1)
			}, n), dyes...), 1.37)
			for k, exact := range dyes {
				norms, err := s.TracerError(fmt.Sprint("dye", k), exact)
				if within := s.now.TracerRange[k]; err != nil || within[0] < 0 || within[1] > 1 {
					t.Fatalf("the range is %v; %v", within, err)
				}
				all = append(all, norms.L1)
			}
			return all
		}
		coarse, fine := failures(64), failures(256)
		for k := range dyes {
			if order := math.Log2(coarse[k]/fine[k]) / 2; !(order > 3.5) {
				t.Errorf("tracer %d of %d has the order %.2f", k, len(dyes), order)
			}
		}
	}
}
