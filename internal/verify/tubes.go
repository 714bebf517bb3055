package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/verify/exact"
	"rmhd/io/plot"
	"rmhd/physics/riemann"
)

// tube is one of the paper's Riemann problems. The paper gives no errors for
// them: the limit is about 1.1 times the error of an independent code of the same scheme.
type tube struct {
	name, title string
	limit       float64
}

func paperTubes() []tube {
	return []tube{
		{"riemann-1", "RP I", 4.5e-3},
		{"riemann-2", "RP II", 1.36e-2},
		{"riemann-3", "RP III", 1.75e-3},
		{"riemann-4", "RP IV", 9.2e-4},
	}
}

func checkTubes(l *lab, f *findings) error {
	tubes := paperTubes()
	var trials []trial
	for _, dissipation := range choose(l, []string{"rusanov"}, []string{"rusanov", "roe"}) {
		for _, t := range tubes {
			trials = append(trials, builtIn(t.name, "scheme.dissipation="+dissipation))
		}
	}
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	for i, o := range outcomes {
		t := tubes[i%len(tubes)]
		exact, err := o.solve()
		if err != nil {
			return err
		}
		mean := meanDistance(o.final()["rho"], exact.rho)
		r := row{what: t.title + ", ES5", ours: fmt.Sprintf("%.3e", mean), required: fmt.Sprintf("at most %.2e", t.limit), pass: mean <= t.limit}
		if o.Problem.Scheme.Dissipation == "roe" {
			r.what += " with Roe"
		} else {
			f.figures[t.name] = exact.figure(o, t.title)
		}
		f.add(r)
	}
	return nil
}

// exactTube is the exact solution at the end of a run.
type exactTube struct {
	x, rho  []float64 // at the cell centres
	profile []riemann.Point
}

func (o *outcome) solve() (exactTube, error) {
	line, err := exact.SolveLine(o.Problem)
	if err != nil {
		return exactTube{}, fmt.Errorf("%s: %w", o.Name, err)
	}
	solution := exactTube{profile: line.Profile(o.End)}
	centres, err := exact.Sample(o.Problem.Mesh, line.State, o.End)
	for _, p := range centres {
		solution.x, solution.rho = append(solution.x, p.X), append(solution.rho, p.Rho)
	}
	return solution, err
}

func (e exactTube) figure(o *outcome, title string) plot.Figure {
	return plot.Figure{
		Title: fmt.Sprintf("%s at t = %g", title, o.End), Columns: 2,
		Panels: []plot.Panel{e.graph(o, "rho"), e.graph(o, "v1"), e.graph(o, "B2"), e.graph(o, "p")},
	}
}

// graph lays the exact solution over a field, which is rho, v1, B2 or p.
func (e exactTube) graph(o *outcome, field string) plot.Graph {
	exact := plot.Curve{Label: "exact", Style: plot.Reference}
	for _, p := range e.profile {
		value := map[string]float64{"rho": p.Rho, "v1": p.V[0], "B2": p.B[1], "p": p.P}[field]
		exact.X, exact.Y = append(exact.X, p.X), append(exact.Y, value)
	}
	return plot.Graph{
		X: plot.Axis{Label: "x"}, Y: plot.Axis{Label: map[string]string{"rho": "ρ", "v1": "v₁", "B2": "B₂", "p": "p"}[field]},
		Curves: []plot.Curve{{Label: o.Problem.Scheme.Name, X: e.x, Y: o.final()[field], Style: plot.Markers}, exact},
	}
}

func checkShockEntropy(l *lab, f *findings) error {
	var trials []trial
	add := func(scheme string, cfls ...float64) {
		for _, cfl := range cfls {
			// No true wave reaches the ends, but EC6's oscillations outrun light.
			// Walls keep them from carrying entropy out.
			trials = append(trials, builtIn("riemann-4", "boundary.x=reflect", "scheme.name="+scheme, fmt.Sprintf("time.cfl=%g", cfl)))
		}
	}
	cfls := []float64{0.4, 0.2, 0.1, 0.05}
	add("EC6", cfls...)
	add("ES5", choose(l, cfls[:2], cfls)...)
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	conservative, stable := outcomes[:len(cfls)], outcomes[len(cfls):]
	exact, err := stable[0].solve()
	if err != nil {
		return err
	}
	excess := func(o *outcome) float64 { return totalVariation(o.final()["rho"]) / totalVariation(exact.rho) }
	rough, smooth := excess(conservative[0]), excess(stable[0])
	f.add(row{"EC6, variation of rho / exact", fmt.Sprintf("%.3f", rough), "oscillates", "above 2", rough > 2})
	f.add(row{"ES5, variation of rho / exact", fmt.Sprintf("%.3f", smooth), "does not", "below 1.1", smooth < 1.1})
	judgeTimeError(f, conservative)
	for _, o := range stable {
		r := entropyRow(o)
		r.paper, r.required = "almost constant", "negative, within 1% of the last"
		r.pass = o.entropyChange() < 0 && math.Abs(o.entropyChange()/stable[len(stable)-1].entropyChange()-1) <= 0.01
		f.add(r)
	}
	f.figures["riemann-4-schemes"] = plot.Figure{Title: "RP IV at t = 1",
		Panels: []plot.Panel{exact.graph(conservative[0], "rho"), exact.graph(stable[0], "rho")}}
	f.figures["riemann-4-entropy"] = shockEntropyFigure(conservative, stable)
	return nil
}

func totalVariation(values []float64) float64 {
	return floats.Distance(values[1:], values[:len(values)-1], 1)
}

func entropyRow(o *outcome) row {
	return row{
		what: fmt.Sprintf("%s, entropy change at CFL %g", o.Problem.Scheme.Name, o.Problem.Stepping.CFL),
		ours: fmt.Sprintf("%.3e", o.entropyChange()),
	}
}

// judgeTimeError holds EC6's loss of entropy, which is all the integrator's, to the paper's range.
func judgeTimeError(f *findings, outcomes []*outcome) {
	const factor = 5 // what counts as the paper's order of magnitude
	paper := map[float64]float64{0.4: -1e-3, 0.05: -1e-8}
	for i, o := range outcomes {
		r := entropyRow(o)
		if about, given := paper[o.Problem.Stepping.CFL]; given {
			ratio := o.entropyChange() / about
			r.paper, r.required = fmt.Sprintf("about %.0e", about), fmt.Sprintf("within a factor of %d", factor)
			r.pass = 1.0/factor <= ratio && ratio <= factor
		} else {
			r.paper, r.required = "falls as Δt^5", "under 1/16 of the row above"
			r.pass = math.Abs(o.entropyChange()) < math.Abs(outcomes[i-1].entropyChange())/16
		}
		f.add(r)
	}
}

func shockEntropyFigure(conservative, stable []*outcome) plot.Figure {
	histories := [2]plot.Graph{entropyGraph("EC6"), entropyGraph("ES5")}
	for i, outcomes := range [][]*outcome{conservative, stable} {
		for _, o := range outcomes {
			histories[i].Curves = append(histories[i].Curves, o.entropyCurve(fmt.Sprintf("CFL %g", o.Problem.Stepping.CFL)))
		}
	}
	lost := plot.Graph{Title: "EC6", X: histories[0].X, Y: plot.Axis{Label: "entropy lost", Log: true}}
	final, slope := plot.Curve{Label: "EC6", Style: plot.Markers}, plot.Curve{Label: "fifth order", Style: plot.Guide}
	first := conservative[0]
	for i, o := range conservative {
		curve := histories[0].Curves[i]
		curve.Y = mapped(curve.Y, math.Abs)
		lost.Curves = append(lost.Curves, curve)
		final.X, final.Y = append(final.X, o.Problem.Stepping.CFL), append(final.Y, math.Abs(o.entropyChange()))
		slope.X, slope.Y = final.X, append(slope.Y, final.Y[0]*math.Pow(final.X[i]/first.Problem.Stepping.CFL, 5))
	}
	cflAxis := plot.Axis{Label: "CFL number", Log: true, Range: plot.Range{Min: 0.04, Max: 0.5}}
	rate := plot.Graph{Title: "EC6 at t = 1", X: cflAxis, Y: lost.Y, Curves: []plot.Curve{slope, final}}
	return plot.Figure{Title: "RP IV", Columns: 2, Panels: []plot.Panel{histories[0], histories[1], lost, rate}}
}
