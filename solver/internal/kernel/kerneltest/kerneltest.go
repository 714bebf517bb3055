// Package kerneltest tests and times any generated kernel, from its signature alone.
package kerneltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/internal/testing/pins"
)

// Kernel is a formula and the method of Path that is derived from it.
type Kernel struct {
	Name            string
	Formula, Method any
	Reduce          string
	// Variants holds the values of the fixed parameters: 0 or 1 for a bool, and the order of a stencil.
	Variants [][]int
	// Adjacent lists the parameters whose rows each start one cell after the last.
	Adjacent []int
	// Call calls the method without reflection, for timing.
	Call func(path vector.Path, n int, arguments []any)
}

func (k Kernel) name(variant []int) string {
	return k.Name + strings.ReplaceAll(strings.TrimSuffix(fmt.Sprint(variant), "[]"), " ", ",")
}

// Test checks every variant against its formula, and the vector paths against each other.
func Test(t *testing.T, kernels []Kernel) {
	for _, k := range kernels {
		for _, variant := range k.Variants {
			t.Run(k.name(variant), func(t *testing.T) {
				random := rand.New(rand.NewPCG(1, 2))
				for _, n := range []int{1, 6, 35} {
					c := newCall(k, variant, n, random)
					if compareWithFormula(t, c, random); c.strayed() {
						t.Errorf("on %d lanes it wrote outside its rows", n)
					}
				}
				comparePaths(t, k, variant)
			})
		}
	}
}

// compareWithFormula allows round-off: a multiple of what the formula's own
// results change by when its inputs change in their last digits, and that of terms of order one which cancel.
func compareWithFormula(t *testing.T, c *call, random *rand.Rand) {
	const nudges, nudge, multiple, roundOff = 6, 1e-14, 10, 1e-14
	before := c.state()
	want := c.runFormula(before)
	spread := make([]float64, len(want))
	for range nudges {
		nudged := slices.Clone(before)
		for i := range nudged {
			nudged[i] *= 1 + nudge*random.NormFloat64()
		}
		for i, x := range c.runFormula(nudged) {
			spread[i] = max(spread[i], math.Abs(x-want[i]))
		}
	}
	if slices.ContainsFunc(want, math.IsNaN) {
		t.Fatal("the formula gives NaN on nearly all random data: teach lane.draw its types")
	}
	for _, path := range vector.Available() {
		for i, got := range c.run(path, before) {
			if got != want[i] && !(math.Abs(got-want[i]) <= multiple*spread[i]+roundOff*max(1, math.Abs(want[i]))) {
				t.Fatalf("%s on %d lanes: number %d of lane %d is %v, want %v", path, c.n, i%c.laneWords(), i/c.laneWords(), got, want[i])
			}
		}
	}
}

// trials returns what a path makes of ordinary data, and of data with ever more zeros, infinities and NaNs.
// The data are the same on every processor.
func trials(k Kernel, variant []int, path vector.Path) (results []float64) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial, probability := range []float64{0, 0.01, 0.1, 0.5, 1} {
		c := newCall(k, variant, []int{row.Width + 3, 45, 30, 20, 9}[trial], random)
		c.update(func(x float64) float64 { return spoil(x, probability, random) })
		results = append(results, c.run(path, c.state())...)
	}
	return results
}

func comparePaths(t *testing.T, k Kernel, variant []int) {
	paths := pins.VectorPaths()
	for i := 1; i < len(paths); i++ {
		if pins.Digest(trials(k, variant, paths[i])) != pins.Digest(trials(k, variant, paths[0])) {
			t.Errorf("%s and %s differ", paths[i], paths[0])
		}
	}
}
