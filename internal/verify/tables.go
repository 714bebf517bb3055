package verify

import (
	"fmt"
	"math"

	"rmhd/io/plot"
	"rmhd/solver"
)

// table is one scheme's half of Table 1 or 2 of the paper, from 8 cells up in powers of two.
type table struct {
	scheme string
	l1, l2 []float64
}

func paperTables() []table {
	return []table{
		{"EC4", []float64{3.14e-3, 2.10e-4, 1.33e-5, 8.34e-7, 5.22e-8, 3.26e-9, 2.04e-10}, []float64{3.53e-3, 2.33e-4, 1.48e-5, 9.27e-7, 5.80e-8, 3.62e-9, 2.26e-10}},
		{"ES4", []float64{4.23e-3, 2.34e-4, 1.38e-5, 8.46e-7, 5.25e-8, 3.27e-9, 2.04e-10}, []float64{4.62e-3, 2.60e-4, 1.54e-5, 9.40e-7, 5.83e-8, 3.63e-9, 2.27e-10}},
		{"EC6", []float64{3.85e-4, 7.11e-6, 1.18e-7, 1.86e-9, 2.92e-11, 4.81e-13}, []float64{4.36e-4, 7.96e-6, 1.31e-7, 2.07e-9, 3.24e-11, 5.34e-13}},
		{"ES5", []float64{5.64e-3, 2.62e-4, 8.59e-6, 2.68e-7, 8.35e-9, 2.61e-10}, []float64{6.16e-3, 2.94e-4, 9.53e-6, 2.97e-7, 9.27e-9, 2.89e-10}},
	}
}

const (
	tableTolerance = 0.02
	roundOffError  = 6e-13 // an entry below this is partly round-off, and need only stay below it
)

// timePower is the power of Δx in Δt that makes the fourth-order error in time
// fall as fast as the scheme's in space.
func timePower(scheme string) float64 { return max(1, float64(solver.Scheme{Name: scheme}.Order())/4) }

// alfven is the paper's smooth problem.
func alfven(scheme string, n int) trial {
	return builtIn("alfven", cells(n), "scheme.name="+scheme, fmt.Sprintf("time.dt=0.4*dx^%g", timePower(scheme)))
}

func checkTables(l *lab, f *findings) error {
	tables := paperTables()
	var trials []trial
	for _, t := range tables {
		for i := range t.l1 {
			trials = append(trials, alfven(t.scheme, 8<<i))
		}
	}
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	errors := plot.Graph{X: plot.Axis{Label: "cells", Log: true}, Y: plot.Axis{Label: "mean error in v₂", Log: true}}
	var histories []plot.Panel
	for _, t := range tables {
		ours, paper := plot.Curve{Label: t.scheme, Style: plot.Markers}, plot.Curve{Y: t.l1, Style: plot.Reference}
		history := entropyGraph(t.scheme)
		for i, o := range outcomes[:len(t.l1)] {
			n := 8 << i
			f.add(tableRow(fmt.Sprintf("%s, %d cells", t.scheme, n), o.errors["v2"], solver.Norms{L1: t.l1[i], L2: t.l2[i]}))
			ours.X, ours.Y = append(ours.X, float64(n)), append(ours.Y, o.errors["v2"].L1)
			if 16 <= n && n <= 64 {
				history.Curves = append(history.Curves, o.entropyCurve(fmt.Sprintf("%d cells", n)))
			}
		}
		paper.X, outcomes = ours.X, outcomes[len(t.l1):]
		errors.Curves, histories = append(errors.Curves, paper, ours), append(histories, history)
	}
	errors.Curves[0].Label = "paper"
	f.figures["alfven-errors"] = plot.Figure{Title: "Alfvén wave at t = 0.5", Panels: []plot.Panel{errors}}
	f.figures["alfven-entropy"] = plot.Figure{Title: "Alfvén wave", Panels: histories, Columns: 2}
	return nil
}

func tableRow(what string, ours, paper solver.Norms) row {
	both := func(n solver.Norms) string { return fmt.Sprintf("%.2e %.2e", n.L1, n.L2) }
	r := row{what: what, ours: both(ours), paper: both(paper)}
	if paper.L2 < roundOffError {
		r.required, r.pass = fmt.Sprintf("below %g", roundOffError), max(ours.L1, ours.L2) < roundOffError
	} else {
		r.required = fmt.Sprintf("within %g%%", 100*tableTolerance)
		r.pass = max(math.Abs(ours.L1/paper.L1-1), math.Abs(ours.L2/paper.L2-1)) <= tableTolerance
	}
	return r
}
