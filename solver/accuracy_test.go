package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

func TestAlfvenErrorIsThePapers(t *testing.T) {
	for _, c := range []struct {
		scheme         Scheme
		cells          int
		power, l1, off float64
	}{
		{Scheme{Name: "ES5"}, 64, 1.25, 2.68e-7, 0.03},
		{Scheme{Basis: "eigen"}, 16, 1.25, 2.62e-4, 0.02},
		{Scheme{Name: "ES4", Basis: "eigen"}, 16, 1, 2.34e-4, 0.02},
		{Scheme{Name: "EC6"}, 32, 1.5, 1.18e-7, 0.02},
	} {
		p := alfvenWave(c.cells)
		p.Scheme, p.Stepping.FixedStep = c.scheme, 0.4*math.Pow(float64(c.cells), -c.power)
		if got := runTo(t, p, 0.5).Errors(p.Initial)["v2"].L1; !(math.Abs(got/c.l1-1) <= c.off) {
			t.Errorf("%v on %d cells: l1 error %.3g, want %.3g", c.scheme, c.cells, got, c.l1)
		}
	}
}

func TestEntropyBudgetClosesForEveryScheme(t *testing.T) {
	schemes := []Scheme{{Basis: "eigen"}, {Dissipation: "roe"}}
	for _, name := range SchemeNames() {
		schemes = append(schemes, Scheme{Name: name})
	}
	for _, scheme := range schemes {
		for _, p := range []Problem{ripples(halo.Periodic, 12, 10), ripples(halo.Outflow, 7, 6, 5), ripples(halo.Reflect, 140)} {
			p.Scheme = scheme
			s := start(t, p, Options{})
			r, mapped := s.EntropyRates(), 0.0
			production := field(t, s, "entropy_production")
			for _, v := range production {
				mapped += v * p.Mesh.CellVolume()
			}
			open := p.Boundaries[0][0] == halo.Outflow
			switch tolerance := 1e-13 * r.Scale; {
			case !(math.Abs(r.Change+r.Production+r.Outflow) <= tolerance), !(math.Abs(mapped-r.Production) <= tolerance),
				(r.Production > 0) != scheme.Traits().Dissipates, slices.Min(production) < 0, (math.Abs(r.Outflow) > tolerance) != open:
				t.Errorf("%v, %s: %+v, and %v in the map", scheme, p.Boundaries[0][0], r, mapped)
			}
		}
	}
}

func TestIntegratedBudgetClosesToTheOrderOfTheStep(t *testing.T) {
	gap := func(cfl float64) float64 {
		p := ripples(halo.Inflow, 14, 12)
		p.Stepping.CFL = cfl
		d := runTo(t, p, 1).Diagnostics()
		return math.Abs(d.Entropy+d.EntropyDissipated+d.EntropyOutflow-start(t, p, Options{}).now.Entropy) / d.EntropyDissipated
	}
	if long, short := gap(0.4), gap(0.1); !(short <= min(1e-4, long/10)) {
		t.Errorf("the budget is open by %.2g of the production at CFL 0.4, and %.2g at 0.1", long, short)
	}
}

func TestOrszagTangKeepsItsMassAndLosesEntropy(t *testing.T) {
	if testing.Short() {
		t.Skip("a whole run")
	}
	s := start(t, orszagTang(48, 48), Options{})
	first := s.Diagnostics()
	for before := first; before.Time < 6.8558; before = s.now {
		if err := s.Step(6.8558); err != nil {
			t.Fatal(err)
		}
		if !(s.now.Entropy <= before.Entropy && math.Abs(s.now.Mass/first.Mass-1) <= 1e-13) {
			t.Fatalf("from %+v\nto %+v", before, s.now)
		}
	}
}

func rp2(cells int) Problem {
	return tube(state(1, 0, 0, 0, 5, 6, 6, 30), state(1, 0, 0, 0, 5, 0.7, 0.7, 1), cells)
}

func requireNear(t *testing.T, what string, got, want []float64, scale, tolerance float64) {
	t.Helper()
	size := max(slices.Max(want), -slices.Min(want))
	for i := range got {
		if !(math.Abs(got[i]/scale-want[i]) <= tolerance*size) {
			t.Fatalf("%s in cell %d is %v, want %v", what, i, got[i]/scale, want[i])
		}
	}
}

// withBothFamilies runs a test with ES5 and with CT5.
func withBothFamilies(t *testing.T, test func(*testing.T, Scheme)) {
	for _, name := range []string{"ES5", CT5} {
		t.Run(name, func(t *testing.T) { test(t, Scheme{Name: name}) })
	}
}

func TestTubeAlongAnyAxisGivesTheSameAnswer(t *testing.T) { withBothFamilies(t, testTubeAlongAnyAxis) }

func testTubeAlongAnyAxis(t *testing.T, scheme Scheme) {
	p := tube(state(1.08, 0.4, 0.3, 0.2, 2, 0.3, 0.3, 0.95), state(1, -0.45, -0.2, 0.2, 2, -0.7, 0.5, 1), 64)
	p.Scheme, p.Stepping.FixedStep = scheme, 0.005
	want := runTo(t, p, 0.2)
	// Component i of the tube lies along to[i].
	for _, to := range [][3]int{{1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}, {0, 2, 1}} {
		for _, across := range []int{1, 2} {
			turned := p
			turned.Mesh.Cells[to[0]], turned.Mesh.Cells[to[1]], turned.Mesh.Cells[to[2]] = 64, across, 1
			turned.Initial = func(s Site) physics.Primitive {
				along := p.Initial(Site{X: [3]float64{s.X, s.Y, s.Z}[to[0]]})
				q := along
				for i := range 3 {
					q.V[to[i]], q.B[to[i]] = along.V[i], along.B[i]
				}
				return q
			}
			s, names := runTo(t, turned, 0.2), FieldNames()
			for k, turnedK := range []int{0, 1 + to[0], 1 + to[1], 1 + to[2], 4 + to[0], 4 + to[1], 4 + to[2], 7} {
				all, line := field(t, s, names[turnedK]), make([]float64, 64)
				for i := range line {
					line[i] = all[decomp.Flatten(decomp.Moved([3]int{}, to[0], i), turned.Mesh.Cells)]
				}
				requireNear(t, names[k], line, field(t, want, names[k]), 1, 1e-11)
			}
		}
	}
}

func TestUnitsOfDensityScaleTheAnswer(t *testing.T) { withBothFamilies(t, testUnitsOfDensity) }

func testUnitsOfDensity(t *testing.T, scheme Scheme) {
	cells := 400
	if testing.Short() {
		cells = 40
	}
	p := rp2(cells)
	if p.Scheme = scheme; scheme.Name == CT5 {
		p.Stepping.CFL = 0.8 // at a longer step its shocks magnify the rounding of the factors
	}
	want := runTo(t, p, 0.4)
	for _, factor := range []float64{1e-24, 3e-7, 1e12} {
		scaled, root := p, math.Sqrt(factor)
		scaled.Initial = func(s Site) physics.Primitive {
			q := p.Initial(s)
			return state(q.Rho*factor, 0, 0, 0, q.B[0]*root, q.B[1]*root, q.B[2]*root, q.P*factor)
		}
		s := runTo(t, scaled, 0.4)
		for k, scale := range []float64{factor, 1, 1, 1, root, root, root, factor} {
			name := FieldNames()[k]
			requireNear(t, name, field(t, s, name), field(t, want, name), scale, 1e-9)
		}
	}
}

func TestWallIsAMirror(t *testing.T) { withBothFamilies(t, testWall) }

func testWall(t *testing.T, scheme Scheme) {
	full := tube(state(1, 0.5, 0.1, 0, 0, 1, 2, 1), state(1, -0.5, 0.1, 0, 0, 1, 2, 1), 64)
	full.Scheme = scheme
	half := full
	half.Mesh.Cells[0], half.Mesh.Upper[0], half.Boundaries[0][1] = 32, 0, halo.Reflect
	for _, name := range []string{"rho", "v1", "B3"} {
		requireNear(t, name, field(t, runTo(t, half, 0.3), name), field(t, runTo(t, full, 0.3), name)[:32], 1, 1e-13)
	}
}

func TestInletHoldsOnlyItsPartOfTheSide(t *testing.T) { withBothFamilies(t, testInlet) }

func testInlet(t *testing.T, scheme Scheme) {
	rest := state(1, 0, 0, 0, 0, 0, 0, 1e-4)
	p := box(-1, 1, halo.Outflow, 5.0/3, func(Site) physics.Primitive { return rest }, 16, 32)
	p.Scheme = scheme
	p.Inlets[0][0] = Inlet{
		State: func(s Site) physics.Primitive { return state(1, 3.6*s.T*(1-s.T), 0, 0, 0, 0, 0, 1e-4) },
		Where: func(s Site) bool { return math.Abs(s.Y) < 0.2 },
	}
	s := runTo(t, p, 0.5)
	v := field(t, s, "v1")
	// The first step is chosen for a cold gas at rest, so it must be taken again.
	if !(v[16*16] >= 0.7 && math.Abs(v[0]) <= 1e-3) || s.now.Retries == 0 {
		t.Errorf("v1 is %v at the nozzle and %v in the corner, after %d retries", v[16*16], v[0], s.now.Retries)
	}
}

func TestStepAllocatesNothing(t *testing.T) { withBothFamilies(t, testAllocations) }

func testAllocations(t *testing.T, scheme Scheme) {
	for _, p := range []Problem{ripples(halo.Inflow, 20, 16), blast(1, 24, 24)} {
		p.Scheme = scheme
		s := start(t, p, Options{Threads: 2})
		step := func() {
			if err := s.Step(99); err != nil {
				t.Fatal(err)
			}
		}
		for range 5 {
			step()
		}
		if n := testing.AllocsPerRun(5, step); n != 0 {
			t.Errorf("%v allocations in a step", n)
		}
	}
}
