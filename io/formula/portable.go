package formula

import "math"

// UsePortableFunctions makes exp, powers and the hyperbolic functions give the same bits on every
// processor, at some cost in time. Go's own rest on math.Exp, whose assembly differs between
// processors; these rest on math.Expm1, which has none. Call it before any formula is compiled.
func (s *Scope) UsePortableFunctions() {
	for name, o := range map[string]operation{
		"exp": unary(portableExp), "pow": binary(PortablePow), "^": binary(PortablePow),
		"sinh": unary(portableSinh), "cosh": unary(portableCosh), "tanh": unary(portableTanh),
		"csch": reciprocal(portableSinh), "sech": reciprocal(portableCosh), "coth": reciprocal(portableTanh),
	} {
		s.operations[name] = o
	}
}

// PortablePow is math.Pow, with the same bits on every processor.
func PortablePow(a, b float64) float64 {
	whole := math.Round(b)
	if !(a > 0) || math.IsInf(a, 0) || whole == b {
		return math.Pow(a, b) // which then only multiplies
	}
	return math.Pow(a, whole) * portableExp((b-whole)*math.Log(a))
}

func portableExp(a float64) float64 {
	if a < 0 {
		return 1 / (math.Expm1(-a) + 1)
	}
	return math.Expm1(a) + 1
}

func portableSinh(a float64) float64 { return (math.Expm1(a) - math.Expm1(-a)) / 2 }

func portableCosh(a float64) float64 { return (portableExp(a) + portableExp(-a)) / 2 }

func portableTanh(a float64) float64 {
	e := math.Expm1(-2 * math.Abs(a))
	return math.Copysign(e/(e+2), a)
}
