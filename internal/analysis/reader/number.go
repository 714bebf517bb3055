package reader

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"rmhd/io/formula"
)

// ParseNumber also takes a formula such as pi/2.
func ParseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if value, ok := Constant(text); ok && err != nil {
		number, err = value, nil
	}
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%q is not a number like -0.5, 1e-3 or pi/2", text)
	}
	return number, nil
}

// Constant returns the value of a formula that has no variables.
func Constant(text string) (value float64, ok bool) {
	scope := formula.NewScope()
	f, err := scope.Compile(text)
	if err != nil {
		return 0, false
	}
	return scope.Value(f.Term)
}

// NearlyEqual reports whether two numbers differ by no more than that share of the larger.
func NearlyEqual(a, b, relative float64) bool {
	return math.Abs(a-b) <= relative*max(math.Abs(a), math.Abs(b))
}
