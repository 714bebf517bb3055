package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

func TestProjectionClearsEveryGridWithTheSameBitsOnAnyRanks(t *testing.T) {
	grids := everyGrid(t, scattered)
	grids["uniform"] = gridded(t, decomp.Cartesian, [3]int{12, 11, 1}, [3]float64{}, [3]float64{1, 1, 1}, scattered)
	for name, p := range grids {
		for _, kind := range []halo.Boundary{halo.Equator, halo.Inflow} {
			p.Project, p.Boundaries[0][1] = true, kind
			for axis := 1; axis < 3 && p.Mesh.IsUniform(); axis++ {
				p.Boundaries[axis] = [2]halo.Boundary{halo.Equator, halo.Equator}
			}
			if p.Mesh.IsUniform() {
				p.Boundaries[0][0] = halo.Equator
			}
			s := start(t, p, Options{})
			takeSteps(t, s, 1)
			if d := s.Diagnostics(); !(s.Projected() > 0.1 && (d.DivB < 1e-14)) {
				t.Errorf("%s, %s: B changes by %.2g, and div B is %.2g", name, kind, s.Projected(), d.DivB)
			}
		}
		simulate(t, p, 6, Options{Threads: 1}, 1, nil).requireSame(t, name, simulate(t, p, 1, Options{Threads: 1}, 1, nil))
	}
}

func withField(b func(s Site) physics.Vec3) StateFunc {
	return func(s Site) physics.Primitive { return physics.Primitive{Rho: 1, P: 1, B: b(s)} }
}

func dipole(s Site) physics.Vec3 {
	return physics.Vec3{2 * math.Cos(s.Y) / (s.X * s.X * s.X), math.Sin(s.Y) / (s.X * s.X * s.X)}
}

func TestProjectionBarelyChangesASolenoidalField(t *testing.T) {
	shell := func(from, to float64, far halo.Boundary, b func(Site) physics.Vec3) func(int) Problem {
		return func(n int) Problem {
			p := gridded(t, decomp.Spherical, [3]int{n, n, 1}, [3]float64{1, from}, [3]float64{3, to, 1}, withField(b), math.Exp)
			p.Boundaries[0], p.Boundaries[1][1] = [2]halo.Boundary{halo.Inflow, halo.Outflow}, far
			if from > 0 {
				p.Boundaries[1][0] = halo.Outflow
			}
			return p
		}
	}
	box := func(position func(float64) float64) func(int) Problem {
		return func(n int) Problem {
			p := gridded(t, decomp.Cartesian, [3]int{n, n, 1}, [3]float64{}, [3]float64{3, 3, 1}, withField(func(s Site) physics.Vec3 {
				return physics.Vec3{2 * math.Cos(s.X+2*s.Y), -math.Cos(s.X + 2*s.Y)}
			}), position)
			p.Boundaries[0], p.Boundaries[1] = [2]halo.Boundary{halo.Outflow, halo.Outflow}, [2]halo.Boundary{halo.Inflow, halo.Inflow}
			return p
		}
	}
	for name, c := range map[string]struct {
		build func(n int) Problem
		order float64
	}{
		"dipole":               {shell(0, math.Pi, halo.Axis, dipole), 3.5},
		"dipole off the poles": {shell(0.5, math.Pi/2, halo.Equator, dipole), 5},
		"axial": {shell(0, math.Pi/2, halo.Equator, func(s Site) physics.Vec3 {
			return physics.Vec3{math.Cos(s.Y), -math.Sin(s.Y)}
		}), 4},
		"uniform box":   {box(nil), 5},
		"stretched box": {box(sinhMap), 5},
	} {
		change := func(n int) float64 {
			p := c.build(n)
			p.Project = true
			return worstError(t, p, 0, anywhere)
		}
		coarse, fine := change(32), change(64)
		t.Logf("%s: %.2g on 32 cells, %.2g on 64", name, coarse, fine)
		if order := math.Log2(coarse / fine); !(order > c.order-0.2) {
			t.Errorf("%s: order %.2f, from %.2g to %.2g", name, order, coarse, fine)
		}
	}
	p := shell(0, math.Pi, halo.Axis, func(s Site) physics.Vec3 {
		return physics.Vec3{math.Copysign(1, math.Cos(s.Y)) / (s.X * s.X), 0, math.Sin(s.Y) / s.X}
	})(24)
	if p.Project = true; start(t, p, Options{}).Projected() != 0 {
		t.Error("a split monopole with a toroidal field is changed")
	}
}

func TestProjectionKeepsTheToroidalField(t *testing.T) {
	for name, p := range everyGrid(t, scattered) {
		if phi := p.Mesh.Geometry.Azimuth(); phi > 0 {
			toroidal := fmt.Sprint("B", phi+1)
			before := field(t, start(t, p, Options{}), toroidal)
			if p.Project = true; !slices.Equal(field(t, start(t, p, Options{}), toroidal), before) {
				t.Errorf("%s: %s changes", name, toroidal)
			}
		}
	}
}

func TestAFieldCrossesAnEquator(t *testing.T) {
	for _, cells := range [][3]int{{20, 1, 1}, {20, 12, 1}} {
		p := gridded(t, decomp.Cartesian, cells, [3]float64{}, [3]float64{1, 1, 1}, withField(func(Site) physics.Vec3 { return physics.Vec3{1} }))
		p.Project, p.Boundaries[0] = true, [2]halo.Boundary{halo.Equator, halo.Outflow}
		if worst := worstError(t, p, 0.5, anywhere); !(worst < 1e-14) {
			t.Errorf("%v: off by %.2g", cells, worst)
		}
	}
}
