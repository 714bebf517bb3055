package formula

import (
	"maps"
	"math"
	"slices"
)

// operation is an operator or a function. It ignores arguments past its arity.
type operation struct {
	arity int
	eval  func(a, b, c float64) float64
	// row, where there is one, gives the bits of eval without a call for each value.
	row func(dst, a, b, c []float64)
}

func (o operation) withRow(row func(dst, a, b, c []float64)) operation {
	o.row = row
	return o
}

func unary(f func(a float64) float64) operation {
	return operation{arity: 1, eval: func(a, _, _ float64) float64 { return f(a) }}
}

func binary(f func(a, b float64) float64) operation {
	return operation{arity: 2, eval: func(a, b, _ float64) float64 { return f(a, b) }}
}

func test(f func(a, b float64) bool) operation {
	return operation{arity: 2, eval: func(a, b, _ float64) float64 { return truth(f(a, b)) }}
}

func reciprocal(f func(a float64) float64) operation {
	return unary(func(a float64) float64 { return 1 / f(a) })
}

func ofReciprocal(f func(a float64) float64) operation {
	return unary(func(a float64) float64 { return f(1 / a) })
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Functions lists the functions that formulas know.
func Functions() []string { return slices.Sorted(maps.Keys(functions())) }

func functions() map[string]operation {
	return map[string]operation{
		"sin": unary(math.Sin), "cos": unary(math.Cos), "tan": unary(math.Tan),
		"asin": unary(math.Asin), "acos": unary(math.Acos), "atan": unary(math.Atan), "atan2": binary(math.Atan2),
		"sinh": unary(portableSinh), "cosh": unary(portableCosh), "tanh": unary(portableTanh),
		"asinh": unary(math.Asinh), "acosh": unary(math.Acosh), "atanh": unary(math.Atanh),
		"sec": reciprocal(math.Cos), "csc": reciprocal(math.Sin), "cot": reciprocal(math.Tan),
		"sech": reciprocal(portableCosh), "csch": reciprocal(portableSinh), "coth": reciprocal(portableTanh),
		"asec": ofReciprocal(math.Acos), "acsc": ofReciprocal(math.Asin), "acot": ofReciprocal(math.Atan),
		"asech": ofReciprocal(math.Acosh), "acsch": ofReciprocal(math.Asinh), "acoth": ofReciprocal(math.Atanh),
		"exp": unary(portableExp), "expm1": unary(math.Expm1), "log1p": unary(math.Log1p),
		"log": unary(math.Log), "ln": unary(math.Log), "log2": unary(math.Log2), "log10": unary(log10),
		"sqrt": unary(math.Sqrt).withRow(sqrtRow), "cbrt": unary(math.Cbrt), "pow": binary(PortablePow), "hypot": binary(math.Hypot),
		"erf": unary(math.Erf), "erfc": unary(math.Erfc), "j0": unary(math.J0), "j1": unary(math.J1),
		"abs": unary(math.Abs).withRow(absRow), "floor": unary(math.Floor), "ceil": unary(math.Ceil), "round": unary(math.Round),
		"min": binary(math.Min), "max": binary(math.Max), "mod": binary(modulo),
		"sign":      unary(func(a float64) float64 { return truth(a > 0) - truth(a < 0) }),
		"heaviside": unary(func(a float64) float64 { return truth(a > 0) + truth(a == 0)/2 }),
		"clamp":     {arity: 3, eval: func(a, low, high float64) float64 { return min(max(a, low), high) }},
		"noise":     {arity: 1, eval: noise},
	}
}

func operations() map[string]operation {
	all := map[string]operation{
		"+": binary(func(a, b float64) float64 { return a + b }).withRow(addRow),
		"-": binary(func(a, b float64) float64 { return a - b }).withRow(subtractRow),
		"*": binary(func(a, b float64) float64 { return a * b }).withRow(multiplyRow),
		"/": binary(func(a, b float64) float64 { return a / b }).withRow(divideRow),
		"%": binary(modulo),
		"^": binary(PortablePow),

		"<":  test(func(a, b float64) bool { return a < b }).withRow(lessRow),
		"<=": test(func(a, b float64) bool { return a <= b }),
		">":  test(func(a, b float64) bool { return a > b }).withRow(greaterRow),
		">=": test(func(a, b float64) bool { return a >= b }),
		"==": test(func(a, b float64) bool { return a == b }),
		"!=": test(func(a, b float64) bool { return a != b }),
		"&&": test(func(a, b float64) bool { return a != 0 && b != 0 }),
		"||": test(func(a, b float64) bool { return a != 0 || b != 0 }),
		"?":  {arity: 3, eval: choose, row: chooseRow},

		"unary +": unary(func(a float64) float64 { return a }),
		"unary -": unary(func(a float64) float64 { return -a }).withRow(negateRow),
		"unary !": unary(func(a float64) float64 { return truth(a == 0) }),
	}
	maps.Copy(all, functions())
	return all
}

func choose(condition, yes, no float64) float64 {
	if condition != 0 {
		return yes
	}
	return no
}

// log10 is exact at the powers of ten, as in C. Go's gives 2.9999999999999996 for 1000, which floor would show.
func log10(a float64) float64 {
	exponent := math.Log10(a)
	if whole := math.Round(exponent); math.Abs(whole) <= 308 && math.Pow10(int(whole)) == a {
		return whole
	}
	return exponent
}

// modulo has the sign of b, so that x % 1 repeats across x = 0.
func modulo(a, b float64) float64 {
	rest := math.Mod(a, b)
	if rest != 0 && (rest < 0) != (b < 0) {
		rest += b
	}
	return rest
}

// CellKey returns the Cell input for an index in the whole mesh.
func CellKey(cell [3]int) float64 {
	var key uint64
	for _, i := range cell {
		key = mix(key + uint64(i))
	}
	return float64(key >> 11)
}

// noise is uniform in [-1, 1). Users rely on its bits to repeat their runs.
func noise(seed, cellKey, _ float64) float64 {
	bits := mix(mix(math.Float64bits(seed)) + uint64(cellKey))
	return float64(bits>>11)/(1<<52) - 1
}

// mix is one step of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
