package solver

import (
	"math"
	"sync"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

func box(lower, upper float64, kind halo.Boundary, gamma float64, initial StateFunc, cells ...int) Problem {
	p := Problem{Scheme: Scheme{Name: "ES5"}, Gamma: gamma, Initial: initial, Mesh: decomp.Mesh{Cells: [3]int{1, 1, 1}}}
	copy(p.Mesh.Cells[:], cells)
	for axis := range 3 {
		p.Mesh.Lower[axis], p.Mesh.Upper[axis] = lower, upper
		p.Boundaries[axis] = [2]halo.Boundary{kind, kind}
	}
	return p
}

func state(rho, v1, v2, v3, b1, b2, b3, p float64) physics.Primitive {
	return physics.Primitive{Rho: rho, V: physics.Vec3{v1, v2, v3}, B: physics.Vec3{b1, b2, b3}, P: p}
}

func alfvenWave(cells int) Problem {
	sigma := math.Sqrt(1 + 1.025/0.96)
	return box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
		sin, cos := math.Sincos(2 * math.Pi * (s.X + s.T/sigma))
		return state(1, 0, 0.2*sin, 0.2*cos, 1, 0.2*sigma*sin, 0.2*sigma*cos, 0.01)
	}, cells)
}

func tube(left, right physics.Primitive, cells int) Problem {
	return box(-0.5, 0.5, halo.Outflow, 5.0/3, func(s Site) physics.Primitive {
		if s.X < 0 {
			return left
		}
		return right
	}, cells)
}

func orszagTang(cells ...int) Problem {
	return box(0, 2*math.Pi, halo.Periodic, 4.0/3, func(s Site) physics.Primitive {
		a := 0.99 / math.Sqrt2
		return state(1, -a*math.Sin(s.Y), a*math.Sin(s.X), 0, -math.Sin(s.Y), math.Sin(2*s.X), 0, 10)
	}, cells...)
}

func blast(field float64, cells ...int) Problem {
	return box(-6, 6, halo.Outflow, 4.0/3, func(s Site) physics.Primitive {
		inside := min(1, max(0, (1-math.Sqrt(s.X*s.X+s.Y*s.Y+s.Z*s.Z))/0.2))
		return state(1e-4+inside*(1e-2-1e-4), 0, 0, 0, field, 0, 0, 5e-4+inside*(1-5e-4))
	}, cells...)
}

// ripples varies every variable along every axis, and its ∇·B is not zero.
func ripples(kind halo.Boundary, cells ...int) Problem {
	return box(0, 2*math.Pi, kind, 1.5, func(s Site) physics.Primitive {
		wave := func(k float64) float64 { return math.Sin(s.X+k+s.T) * math.Cos(2*s.Y-k*k) * math.Cos(s.Z+3*k) }
		step := math.Copysign(0.2, wave(9))
		return state(1+0.5*wave(1)+step, 0.4*wave(2), 0.4*wave(3), 0.4*wave(4), 0.5+wave(5), wave(6)+step, wave(7), 1+0.5*wave(8))
	}, cells...)
}

func start(t testing.TB, p Problem, o Options) *Solver {
	t.Helper()
	o.Threads = max(o.Threads, 1)
	s, err := New(p, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func runTo(t testing.TB, p Problem, end float64) *Solver {
	t.Helper()
	s := start(t, p, Options{})
	for s.now.Time < end {
		if err := s.Step(end); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func field(t testing.TB, s *Solver, name string) []float64 {
	values := make([]float64, s.Block().CellCount())
	if err := s.Field(name, values); err != nil {
		t.Error(err)
	}
	return values
}

// cellAt returns a cell of a solver with one patch.
func cellAt(s *Solver, at [3]int) physics.Cell {
	return patch.Cell{Patch: s.patches.Own[0], At: at}.In(patch.State)
}

func onRanks(n int, run func(halo.Comm)) {
	var all sync.WaitGroup
	for _, comm := range halo.Local(n) {
		all.Go(func() { run(comm) })
	}
	all.Wait()
}
