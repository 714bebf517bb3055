package formula

import "math"

//go:generate env RMHD_PIN=1 go test -count=1 -vet=off -run TestPinned .

// Go's powers and hyperbolic functions rest on math.Exp, whose assembly differs between processors.
// These rest on math.Expm1, which has none.

// PortablePow is math.Pow, with the same bits on every processor.
func PortablePow(a, b float64) float64 {
	whole := math.Trunc(b) // so that neither factor overflows before their product
	if !(a > 0) || math.IsInf(a, 0) || a == 1 || whole == b || math.Abs(b) == 0.5 {
		return math.Pow(a, b) // which then only multiplies, or takes a root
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
