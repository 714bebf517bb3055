package kerneltest

import (
	"math"
	"math/rand/v2"
	"reflect"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// lane draws the inputs of one cell or face. Its states lie around one centre.
type lane struct {
	*rand.Rand
	gas              physics.Gas
	roughness, field float64
	centre           [8]float64
}

// newLane ranges from nearly smooth to rough, and from weak fields to dominant ones.
func newLane(random *rand.Rand, gas physics.Gas) *lane {
	l := &lane{Rand: random, gas: gas, roughness: math.Pow(10, -3*random.Float64()), field: math.Pow(10, 2.5*random.Float64()-1)}
	for k := range l.centre {
		l.centre[k] = random.Float64() - 0.5
	}
	return l
}

func (l *lane) primitive() physics.Primitive {
	x := func(k int) float64 { return l.centre[k] + l.roughness*(l.Float64()-0.5) }
	return physics.Primitive{
		Rho: math.Exp(2 * x(0)), P: math.Exp(2 * x(7)),
		V: physics.Vec3{x(1) / 2, x(2) / 2, x(3) / 2}, B: physics.Vec3{l.field * x(4), l.field * x(5), l.field * x(6)},
	}
}

func invariants(c physics.Cell) eos.Invariants {
	return c.U.Invariants()
}

func words[T any](v T) []float64 { return row.Words(&v) }

// draw returns the numbers of a value. The types of package physics get states that a gas
// can have. Any other number is positive, and most are below 1/2, where they can be speeds too.
func (l *lane) draw(t reflect.Type) (all []float64) {
	switch t {
	case reflect.TypeFor[physics.Cell]():
		return words(l.gas.Cell(l.primitive()))
	case reflect.TypeFor[physics.Point]():
		return words(l.gas.Point(l.primitive()))
	case reflect.TypeFor[physics.Recovery]():
		return words(physics.NewRecovery(l.gas.Cell(l.primitive()).U, l.gas.Cell(l.primitive()).Xi))
	case reflect.TypeFor[ct5flux.Recovery]():
		cell := l.gas.Cell(l.primitive())
		return words(ct5flux.Recovery{Xi: 1.01 * cell.Xi, State: float64(l.IntN(2)), Of: invariants(cell), LeastS: 4 * l.NormFloat64(), Magnetised: l.NormFloat64()})
	case reflect.TypeFor[ct5flux.Mending]():
		cell := l.gas.Cell(l.primitive())
		return words(ct5flux.Mending{Of: invariants(cell), S: l.NormFloat64(), Xi: cell.Xi, High: 4 * cell.Xi, Pending: float64(l.IntN(2))})
	case reflect.TypeFor[physics.Basis]():
		return words(l.gas.Basis(new(l.gas.Point(l.primitive())), new(l.gas.Point(l.primitive())), l.IntN(3)))
	}
	switch t.Kind() {
	case reflect.Struct:
		for field := range t.Fields() {
			all = append(all, l.draw(field.Type)...)
		}
	case reflect.Array:
		for range t.Len() {
			all = append(all, l.draw(t.Elem())...)
		}
	default:
		all = []float64{float64(1+l.IntN(1<<20)) / (1 << 21)}
		if l.Float64() < l.roughness {
			all[0] *= 16
		}
	}
	return all
}

// settled replaces the last digits of x, in which processors differ, by random ones.
func settled(x float64, random *rand.Rand) float64 {
	const noise, dropped = 1e-9, 1<<29 - 1
	if math.Abs(x) < noise {
		x = 0
	}
	coarse, low := float64(float32(x)), random.Uint64()&dropped
	if coarse == math.Round(coarse) {
		return coarse
	}
	return math.Float64frombits(math.Float64bits(coarse) | low)
}

// spoil returns x, or with some probability a number that tells careless instructions apart.
func spoil(x, probability float64, random *rand.Rand) float64 {
	awkward := []float64{0, math.Copysign(0, -1), 0, math.Copysign(0, -1), 1, -1, -x, -x, 4 * x, math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 1e-310}
	if choice := random.IntN(len(awkward)); random.Float64() < probability {
		return awkward[choice]
	}
	return x
}
