package riemann

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// system returns the residuals at x, or nil where it is not defined.
type system func(x []float64) []float64

// solveSystem reduces the norm of the residuals from the guess by the method of
// Levenberg and Marquardt, until it is below goal or progress stalls. Unlike
// Newton's method this tolerates an unknown that has no effect, such as the
// rotation of a vanishing field. It returns nil if the guess is undefined.
func solveSystem(f system, guess []float64, goal float64) (x []float64, norm float64) {
	x = slices.Clone(guess)
	residual := f(x)
	if residual == nil {
		return nil, 0
	}
	const iterations, patience = 80, 8
	damping := 1e-2
	history := []float64{floats.Norm(residual, 2)}
	for i := 0; i < iterations && history[i] > goal; i++ {
		if i >= patience && history[i] > 0.9*history[i-patience] {
			break
		}
		var svd mat.SVD
		if !svd.Factorize(jacobian(f, x, residual), mat.SVDThin) {
			break
		}
		improved := false
		for ; !improved && damping < 1e8; damping *= 5 {
			trial := dampedStep(&svd, x, residual, damping*history[i])
			if r := f(trial); r != nil && floats.Norm(r, 2) < history[i] {
				x, residual, improved, damping = trial, r, true, damping/25
			}
		}
		if !improved {
			break
		}
		history = append(history, floats.Norm(residual, 2))
	}
	return x, floats.Norm(residual, 2)
}

// jacobian takes one-sided differences, from whichever side is defined.
func jacobian(f system, x, residual []float64) *mat.Dense {
	j := mat.NewDense(len(residual), len(x), nil)
	for k := range x {
		for _, h := range []float64{-1e-6, 1e-6} {
			moved := slices.Clone(x)
			moved[k] += h
			if column := f(moved); column != nil {
				floats.Sub(column, residual)
				floats.Scale(1/h, column)
				j.SetCol(k, column)
				break
			}
		}
	}
	return j
}

// dampedStep moves x by the regularised Gauss-Newton step, but no unknown by more than 1.
func dampedStep(svd *mat.SVD, x, residual []float64, damping float64) []float64 {
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	step := make([]float64, len(x))
	for k, sigma := range svd.Values(nil) {
		weight := sigma / (sigma*sigma + damping) * floats.Dot(mat.Col(nil, k, &u), residual)
		floats.AddScaled(step, -weight, mat.Col(nil, k, &v))
	}
	longest := max(1, floats.Max(step), -floats.Min(step))
	return floats.AddScaledTo(make([]float64, len(x)), x, 1/longest, step)
}
