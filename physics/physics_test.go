package physics

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	// Defaults, which the command line can still override.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func logUniform(t *rapid.T, name string, low, high float64) float64 {
	return math.Exp(rapid.Float64Range(math.Log(low), math.Log(high)).Draw(t, name))
}

// direction favours the axes and planes, where the waves are degenerate.
func direction(t *rapid.T, name string) Vec3 {
	var d Vec3
	for i := range d {
		d[i] = float64(rapid.IntRange(-100, 100).Draw(t, name))
	}
	if d == (Vec3{}) {
		return d
	}
	return d.Times(1 / math.Sqrt(d.Dot(d)))
}

func anyGas(t *rapid.T) Gas { return Gas{Gamma: rapid.Float64Range(1.1, 2).Draw(t, "gamma")} }

func anyAxis(t *rapid.T) int { return rapid.IntRange(0, 2).Draw(t, "axis") }

func drawState(t *rapid.T, lorentz, magnetisation, coldest, hottest float64) Primitive {
	rho := logUniform(t, "rho", 1e-2, 1e2)
	u := logUniform(t, "u", 1e-2, lorentz)
	return Primitive{
		Rho: rho,
		V:   direction(t, "v").Times(u / math.Sqrt(1+u*u)),
		B:   direction(t, "B").Times(math.Sqrt(rho * logUniform(t, "sigma", 1e-4, magnetisation))),
		P:   rho * logUniform(t, "p/rho", coldest, hottest),
	}
}

func anyState(t *rapid.T) Primitive { return drawState(t, 5, 100, 1e-2, 1e2) }

func largest(s State) float64 {
	m := 0.0
	for _, x := range s {
		m = max(m, math.Abs(x))
	}
	return m
}

func difference(a, b State) State {
	for i := range a {
		a[i] -= b[i]
	}
	return a
}

func requireClose(t *rapid.T, what string, got, want State, tolerance float64) {
	if gap := largest(difference(got, want)); !(gap <= tolerance) {
		t.Fatalf("%s is off by %g, more than %g:\n got %v\nwant %v", what, gap, tolerance, got, want)
	}
}

// paperVariables gives W, φ and ψ as the paper defines them, apart from Point.
func paperVariables(g Gas, p Primitive, axis int) (w State, phi, psi float64) {
	n, vB := 1-p.V.Dot(p.V), p.V.Dot(p.B)
	s, cold := math.Log(p.P*math.Pow(p.Rho, -g.Gamma)), p.Rho/math.Sqrt(n)/p.P
	w = newState((g.Gamma-s)/(g.Gamma-1)+p.Rho/p.P, p.V.Times(cold), p.B.Times(n).PlusTimes(vB, p.V).Times(cold), -cold)
	return w, cold * vB, (p.Rho/math.Sqrt(n) + cold/2*(n*p.B.Dot(p.B)+vB*vB)) * p.V[axis]
}

// derivative differentiates f along a random change of the primitive variables,
// by a fourth-order central difference.
func derivative(t *rapid.T, p Primitive) func(f func(Primitive) State) State {
	n := p.inverseLorentzSquared()
	dv, dB := direction(t, "dv").Times(n), direction(t, "dB").Times(math.Sqrt(p.P))
	dRho, dP := rapid.Float64Range(0.1, 1).Draw(t, "drho"), rapid.Float64Range(-1, 1).Draw(t, "dp")
	return func(f func(Primitive) State) (d State) {
		const h = 1e-3
		for i, weight := range []float64{1, -8, 0, 8, -1} {
			s := h * float64(i-2)
			value := f(Primitive{p.Rho * (1 + s*dRho), p.V.PlusTimes(s, dv), p.B.PlusTimes(s, dB), p.P * (1 + s*dP)})
			for k := range d {
				d[k] += weight * value[k] / (12 * h)
			}
		}
		return d
	}
}
