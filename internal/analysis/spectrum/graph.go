package spectrum

import (
	"math"
	"slices"
	"strings"

	"rmhd/internal/analysis/picture"
	"rmhd/io/plot"
)

// graph takes the spectra of each shot in turn.
func (r Spectra) graph(spectra []namedSpectrum, shots picture.Shots, slope float64) plot.Graph {
	graph := plot.Graph{X: plot.Axis{Label: "wavenumber k", Log: true}, Y: plot.Axis{Label: "power", Log: true, Range: r.Range}}
	for i, s := range spectra {
		power, label := s.power, s.label
		if r.Compensate {
			power = compensated(power, slope)
		}
		if len(shots) > 1 {
			label += ", " + shots[i/len(r.Fields)].Label
		}
		// Shell 0 has no place on the axis, and those in the corners are mostly empty.
		curve := plot.Curve{Label: label, X: wholeNumbers(s.nyquist + 1)[1:], Y: power[1 : s.nyquist+1]}
		if !slices.ContainsFunc(curve.Y, func(v float64) bool { return v > 0 }) {
			r.Warn(s.name + " is uniform, so it has no power to draw")
		}
		graph.Curves = append(graph.Curves, curve)
	}
	if math.IsNaN(slope) {
		return graph
	}
	label := powerOfK(strings.TrimSpace(r.Slope))
	if r.Compensate {
		graph.Y.Label, slope = "power / "+label, 0
	}
	graph.Curves = append(graph.Curves, referenceLine(graph.Curves, slope, label))
	return graph
}

// powerOfK raises an exponent such as -5/3 or -1.5.
func powerOfK(exponent string) string {
	const plain, raised = "0123456789-/.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᐟ˙"
	if strings.Trim(exponent, plain) != "" {
		return "k^(" + exponent + ")"
	}
	return "k" + strings.Map(func(r rune) rune { return []rune(raised)[strings.IndexRune(plain, r)] }, exponent)
}

// referenceLine lies just above the curves, short of the largest scales and of the dissipation.
func referenceLine(curves []plot.Curve, slope float64, label string) plot.Curve {
	const first, clearance = 2, 2
	last, height := 2.0*first, 0.0
	for _, curve := range curves {
		last = max(last, float64(len(curve.X))/2)
	}
	for _, curve := range curves {
		for i, k := range curve.X {
			if k >= first && k <= last {
				height = max(height, clearance*curve.Y[i]*math.Pow(k, -slope))
			}
		}
	}
	return plot.Curve{Label: label, Style: plot.Guide, X: []float64{first, last},
		Y: []float64{height * math.Pow(first, slope), height * math.Pow(last, slope)}}
}
