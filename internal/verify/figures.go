package verify

import (
	"fmt"
	"math"

	"rmhd/io/plot"
)

func entropyGraph(title string) plot.Graph {
	return plot.Graph{Title: title, X: plot.Axis{Label: "t"}, Y: plot.Axis{Label: "change in total entropy"}}
}

func (o *outcome) entropyCurve(label string) plot.Curve {
	return plot.Curve{Label: label, X: o.time, Y: o.entropy}
}

func mapped(values []float64, f func(float64) float64) []float64 {
	result := make([]float64, len(values))
	for i, v := range values {
		result[i] = f(v)
	}
	return result
}

// quantity gives the label and the values of something that the paper draws.
type quantity func(fields map[string][]float64) (string, []float64)

func logDensity(f map[string][]float64) (string, []float64) {
	return "log₁₀ ρ", mapped(f["rho"], math.Log10)
}

func logMagneticPressure(f map[string][]float64) (string, []float64) {
	return "log₁₀ magnetic pressure", mapped(f["pmag"], math.Log10)
}

func pressure(f map[string][]float64) (string, []float64) { return "p", f["p"] }

func lorentzFactor(f map[string][]float64) (string, []float64) { return "Lorentz factor", f["lorentz"] }

func fieldStrength(f map[string][]float64) (string, []float64) {
	strength := make([]float64, len(f["B1"]))
	for i := range strength {
		strength[i] = math.Hypot(math.Hypot(f["B1"][i], f["B2"][i]), f["B3"][i])
	}
	return "field strength", strength
}

// schlieren draws the quantities at each output time of a 2D run.
func schlieren(title string, o *outcome, quantities ...quantity) plot.Figure {
	mesh := o.Problem.Mesh
	figure := plot.Figure{Title: fmt.Sprintf("%s, %s cells", title, o.grid()), Columns: 2}
	for _, frame := range o.frames {
		for _, q := range quantities {
			label, values := q(frame.fields)
			figure.Panels = append(figure.Panels, plot.Map{
				Title: fmt.Sprintf("t = %.4g", frame.time), XLabel: "x", YLabel: "y", Label: label, Schlieren: true,
				Grid: plot.Grid{Cells: [2]int(mesh.Cells[:2]), Lower: [2]float64(mesh.Lower[:2]), Upper: [2]float64(mesh.Upper[:2]), Values: values},
			})
		}
	}
	return figure
}
