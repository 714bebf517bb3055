package formula

import "math"

// polarFunctions stand for the plain ones on a sphere. They take the number pi for π itself, as the mesh does, so that
// they give θ and pi − θ the same size to the last bit. That moves their argument by less than its own rounding.
func polarFunctions() map[string]operation {
	tan := func(a float64) float64 { return polarSin(a) / polarCos(a) }
	return map[string]operation{
		"sin": unary(polarSin), "cos": unary(polarCos), "tan": unary(tan),
		"csc": reciprocal(polarSin), "sec": reciprocal(polarCos), "cot": reciprocal(tan),
	}
}

// In both functions each subtraction is exact.
func polarSin(a float64) float64 {
	switch {
	case !(math.Abs(a) > math.Pi/2 && math.Abs(a) <= 4*math.Pi):
		return math.Sin(a)
	case a < 0:
		return -polarSin(-a)
	case a > 2*math.Pi:
		return polarSin(a - 2*math.Pi)
	}
	return polarSin(math.Pi - a)
}

func polarCos(a float64) float64 {
	switch a = math.Abs(a); {
	case !(a >= math.Pi/4 && a <= 4*math.Pi):
		return math.Cos(a)
	case a > math.Pi:
		return polarCos(a - 2*math.Pi)
	case a > math.Pi/2:
		return -polarCos(math.Pi - a)
	}
	return math.Sin(math.Pi/2 - a)
}
