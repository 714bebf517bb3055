package physics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// extremeState has the four-speed u, a magnetisation and a p/ρ from 1e-4 to beyond
// 1e4, and often lies in or near a plane of the grid, where waves are degenerate.
func extremeState(random *rand.Rand, u float64) Primitive {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	vector := func(length float64) Vec3 {
		d := Vec3{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		d[random.IntN(3)] *= []float64{0, between(1e-8, 1), 1}[random.IntN(3)]
		return d.Times(length / math.Sqrt(d.Dot(d)))
	}
	return Primitive{Rho: 1, V: vector(u / math.Sqrt(1+u*u)), B: vector(math.Sqrt(between(1e-4, 1e4) * between(1, 1+u*u))), P: between(1e-4, 1e4)}
}

// alfvenSpeeds returns (bˣ ± √ℰ uˣ) / (b⁰ ± √ℰ γ), where ℰ = ρh + b².
func alfvenSpeeds(g Gas, p Primitive, axis int) [2]float64 {
	b0 := p.Lorentz() * p.V.Dot(p.B)
	bx, c := p.B[axis]/p.Lorentz()+b0*p.V[axis], p.Lorentz()*math.Sqrt(g.enthalpy(p)+2*p.MagneticPressure())
	return [2]float64{(bx + c*p.V[axis]) / (b0 + c), (bx - c*p.V[axis]) / (b0 - c)}
}

func sortedSpeeds(e *Eigensystem) State {
	speeds := e.Speeds()
	slices.Sort(speeds[:])
	return speeds
}

func TestSweepsSufficeAtHighLorentzFactors(t *testing.T) {
	const tolerance = 1e-8
	random := rand.New(rand.NewPCG(1, 2))
	for _, u := range []float64{1, 5, 30, 100, 1000} {
		for range 3000 {
			g, axis, state := Gas{Gamma: 1.1 + 0.9*random.Float64()}, random.IntN(3), extremeState(random, u)
			_, e := solved(g, state, axis)
			speeds := sortedSpeeds(&e)
			for _, alfven := range alfvenSpeeds(g, state, axis) {
				if !slices.ContainsFunc(speeds[:], func(s float64) bool { return math.Abs(s-alfven) <= tolerance }) {
					t.Fatalf("%+v: the speeds %v lack the Alfvén speed %v", state, speeds, alfven)
				}
			}
			if fastest, bound := largest(speeds), g.SpeedBound(state, axis); !(fastest <= bound+tolerance) {
				t.Fatalf("%+v: the fastest speed is %v and its bound %v", state, fastest, bound)
			}
			for range JacobiSweeps {
				e.Sweep()
			}
			if change := largest(difference(sortedSpeeds(&e), speeds)); !(change <= tolerance) {
				t.Fatalf("%+v: more sweeps change a speed by %g", state, change)
			}
		}
	}
}
