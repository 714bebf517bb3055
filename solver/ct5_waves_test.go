package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// planeWave fills a periodic box with one wavelength along each active axis. The state
// is given at a distance along the unit normal, with components along it and two axes across it.
func planeWave(law physics.GasLaw, normal physics.Vec3, along func(distance, t float64) physics.Primitive, cells ...int) Problem {
	first := physics.Vec3{0, 0, 1}.Cross(normal)
	first = first.Times(1 / math.Sqrt(first.Dot(first)))
	second := normal.Cross(first)
	turned := func(a physics.Vec3) physics.Vec3 {
		return normal.Times(a[0]).PlusTimes(a[1], first).PlusTimes(a[2], second)
	}
	p := withCT5(box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
		q := along(normal.Dot(physics.Vec3{s.X, s.Y, s.Z}), s.T)
		q.V, q.B = turned(q.V), turned(q.B)
		return q
	}, cells...))
	p.Law = law
	for axis := range cells {
		p.Mesh.Upper[axis] = 1 / normal[axis]
	}
	return p
}

// circularWave is the exact Alfvén wave, at p = ρ = 1.
func circularWave(law physics.GasLaw) func(distance, t float64) physics.Primitive {
	const amplitude = 0.2
	h := 3.5
	if law == physics.TaubMathews {
		h = taubEnthalpy(1)
	}
	sigma := math.Sqrt(1 + h/(1-amplitude*amplitude))
	return func(distance, t float64) physics.Primitive {
		sin, cos := math.Sincos(2 * math.Pi * (distance + t/sigma))
		return state(1, 0, amplitude*sin, amplitude*cos, 1, amplitude*sigma*sin, amplitude*sigma*cos, 1)
	}
}

// requireFifthOrder refines a mesh once, with steps so short that their error does not count.
func requireFifthOrder(t *testing.T, what, variable string, end float64, problem func(refinement int) Problem) {
	t.Helper()
	var failure [2]float64
	for i := range failure {
		p := problem(1 + i)
		p.Stepping.CFL = 0.5
		failure[i] = runTo(t, p, end).Errors(p.Initial)[variable].L1
	}
	order := math.Log2(failure[0] / failure[1])
	t.Logf("%s: the error goes from %.2e to %.2e, at order %.2f", what, failure[0], failure[1], order)
	if !(order > 4.8) {
		t.Fail()
	}
}

func TestCT5IsOfFifthOrderOnObliqueAlfvenWaves(t *testing.T) {
	for _, law := range gasLaws() {
		requireFifthOrder(t, "2D", "v2", 0.1, func(n int) Problem {
			return planeWave(law, physics.Vec3{0.6, 0.8}, circularWave(law), 24*n, 30*n)
		})
		if !testing.Short() {
			requireFifthOrder(t, "3D", "v2", 0.03, func(n int) Problem {
				return planeWave(law, physics.Vec3{7.0 / 11, 6.0 / 11, 6.0 / 11}, circularWave(law), 16*n, 20*n, 18*n)
			})
		}
	}
}

// The wave is so weak that it is linear to well below the errors.
func TestSoundInTheTaubMathewsGasIsOfFifthOrder(t *testing.T) {
	const amplitude = 1e-8
	for _, theta := range []float64{0.01, 1, 100} {
		h := taubEnthalpy(theta)
		speed := math.Sqrt(theta / (3 * h) * (5*h - 8*theta) / (h - theta)) // Mignone, Plewa and Bodo (2005)
		sound := func(distance, t float64) physics.Primitive {
			d := amplitude * math.Sin(2*math.Pi*(distance-speed*t))
			return state(1+d, speed*d, 0, 0, 0, 0, 0, theta+h*speed*speed*d)
		}
		requireFifthOrder(t, "sound", "v1", 0.3/speed, func(n int) Problem {
			return planeWave(physics.TaubMathews, physics.Vec3{0.6, 0.8}, sound, 16*n, 20*n)
		})
	}
}
