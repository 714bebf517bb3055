package plot

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/plot"
)

// growth is the least-squares fit of ln |y| = intercept + rate t.
type growth struct {
	intercept, rate float64
	// scatter is the root mean square of the distances of ln |y| from the fit.
	scatter  float64
	times    []float64
	negative bool
}

// fitGrowth takes the rows within a span of time, whose ends may be NaN for none.
func fitGrowth(name string, curve plot.Curve, span plot.Range) (g growth, err error) {
	var logarithms []float64
	for i, t := range curve.X {
		if t < span.Min && !reader.NearlyEqual(t, span.Min, 1e-12) || t > span.Max && !reader.NearlyEqual(t, span.Max, 1e-12) {
			continue
		}
		y := curve.Y[i]
		if len(g.times) == 0 {
			g.negative = y < 0
		}
		switch {
		case y == 0 || math.IsNaN(y) || math.IsInf(y, 0):
			return g, fmt.Errorf("--fit: %s is %g at t = %g, so no exponential fits it", name, y, t)
		case g.negative != (y < 0):
			return g, fmt.Errorf("--fit: %s changes sign at t = %g, so no exponential fits it", name, t)
		}
		g.times, logarithms = append(g.times, t), append(logarithms, math.Log(math.Abs(y)))
	}
	if len(curve.X) == 0 {
		return g, errors.New("--fit: the history has no rows")
	}
	if len(g.times) < 2 || floats.Min(g.times) == floats.Max(g.times) {
		return g, fmt.Errorf("--fit: a fit needs rows at two times or more, and that span holds %d; the history runs from t = %g to %g",
			len(g.times), curve.X[0], curve.X[len(curve.X)-1])
	}
	g.intercept, g.rate = stat.LinearRegression(g.times, logarithms, nil, false)
	for i, t := range g.times {
		g.scatter = math.Hypot(g.scatter, logarithms[i]-g.intercept-g.rate*t)
	}
	g.scatter /= math.Sqrt(float64(len(g.times)))
	return g, nil
}

func (g growth) String() string {
	return fmt.Sprintf("growth rate %.6g, from %d rows between t = %.6g and %.6g, which lie %.2g%% from the fit (rms)",
		g.rate, len(g.times), g.times[0], g.times[len(g.times)-1], 100*g.scatter)
}

// guide is the fit as a line on a logarithmic axis.
func (g growth) guide() plot.Curve {
	curve := plot.Curve{Label: picture.Equation("growth rate", g.rate), Style: plot.Reference}
	for _, t := range []float64{g.times[0], g.times[len(g.times)-1]} {
		curve.X, curve.Y = append(curve.X, t), append(curve.Y, math.Exp(g.intercept+g.rate*t))
	}
	return curve
}
