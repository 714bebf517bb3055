package ct5flux

import (
	"math"
	"math/rand/v2"
	"testing"

	"rmhd/physics"
)

// The entropy is recovered from the changed state, so the test does not rest on the scheme's own W.
func TestMaxwellTermsLeaveEachCellsEntropyAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	vector := func() physics.Vec3 {
		return physics.Vec3{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
	}
	for _, gas := range []physics.Gas{{Gamma: 4.0 / 3}, {Law: physics.TaubMathews}} {
		for range 200 {
			u := vector()
			cell := gas.Cell(physics.Primitive{
				Rho: 1 + random.Float64(), V: u.Times(1 / math.Sqrt(1+u.Dot(u))), B: vector(), P: 1 + random.Float64(),
			})
			var point Point
			var rate Rate
			input := Input{len(cell.U): &cell.Xi}
			for k := range cell.U {
				input[k] = &cell.U[k]
			}
			unpack(gas, input, &point)
			Prepare(gas, 3, &point)
			maxwellTerms(Derivatives{CurlE: vector(), CurlB: vector(), DivE: random.NormFloat64()}, &point, &rate)

			var change, outflow float64
			EntropyChange(&point, &rate, &change, &outflow)
			const h = 1e-5
			after := func(dt float64) float64 {
				state := cell.U
				for k := range state {
					state[k] += dt * rate.Change[k]
				}
				moved, _ := gas.RecoverCell(state) // a failure gives NaN
				return gas.Entropy(&moved)
			}
			scale := point.theta() * (1 + point.B.Dot(point.B))
			if slope := (after(h) - after(-h)) / (2 * h); !(math.Abs(change) < 1e-14*scale && math.Abs(slope) < 1e-7*scale) {
				t.Fatalf("%+v: W·dU/dt is %.2g, and the entropy changes at the rate %.2g", gas.Primitive(&cell), change, slope)
			}
		}
	}
}
