package scaling

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"rmhd/io/plot"
)

func (r report) draw(path string) error {
	panels := []plot.Panel{r.speedUpGraph(), r.efficiencyGraph(), r.phaseGraph()}
	if len(r.predictions) > 0 {
		panels = append(panels, r.predictionGraph())
	}
	return plot.Figure{Title: strings.Replace(r.title(), " x ", " × ", 2), Columns: 2, Panels: panels}.Save(path)
}

// curve follows a value over the measured points that keep accepts.
func (r report) curve(label string, style plot.Style, keep func(point) bool, value func(point) float64) plot.Curve {
	c := plot.Curve{Label: label, Style: style}
	for _, p := range r.points {
		if p.measured() && keep(p) {
			c.X, c.Y = append(c.X, float64(p.ranks)), append(c.Y, value(p))
		}
	}
	return c
}

// againstIdeal draws a value beside its ideal, with oversubscribed points apart.
func (r report) againstIdeal(title string, y plot.Axis, value, ideal func(point) float64) plot.Graph {
	graph := plot.Graph{Title: title, X: r.rankAxis(), Y: y}
	for _, c := range []plot.Curve{
		r.curve("ideal", plot.Guide, point.measured, ideal),
		r.curve("measured", plot.LineMarkers, func(p point) bool { return !p.oversubscribed() }, value),
		r.curve("oversubscribed", plot.Markers, point.oversubscribed, value),
	} {
		if len(c.X) > 0 {
			graph.Curves = append(graph.Curves, c)
		}
	}
	return graph
}

// rankAxis names the points that are absent or cannot be trusted. It spans at
// least a factor of 7, below which its ticks would be fractions of a rank.
func (r report) rankAxis() plot.Axis {
	first, last := float64(r.Ranks[0]), float64(r.Ranks[len(r.Ranks)-1])
	axis := plot.Axis{Label: "ranks", Log: true, Range: plot.Range{Min: first / 1.2, Max: max(1.2*last, 6*first)}}
	remarks := map[string][]string{}
	for _, p := range r.points {
		if !p.measured() {
			remarks[p.state] = append(remarks[p.state], strconv.Itoa(p.ranks))
		} else if p.oversubscribed() {
			remarks["oversubscribed"] = append(remarks["oversubscribed"], strconv.Itoa(p.ranks))
		}
	}
	for _, remark := range slices.Sorted(maps.Keys(remarks)) {
		axis.Label += "; " + remark + ": " + strings.Join(remarks[remark], ", ")
	}
	return axis
}

func (r report) speedUpGraph() plot.Graph {
	return r.againstIdeal("Speed-up", plot.Axis{Label: "speed-up over " + countRanks(r.base.ranks), Log: true},
		func(p point) float64 { return p.speedUp(r.base) },
		func(p point) float64 { return float64(p.ranks) / float64(r.base.ranks) })
}

func fromZero(label string) plot.Axis {
	return plot.Axis{Label: label, Range: plot.Range{Min: 0, Max: math.NaN()}}
}

func (r report) efficiencyGraph() plot.Graph {
	return r.againstIdeal("Efficiency", fromZero("efficiency (%)"),
		func(p point) float64 { return 100 * p.efficiency(r.base) },
		func(point) float64 { return 100 })
}

func (r report) phaseGraph() plot.Graph {
	phase := func(label string, seconds func(point) float64) plot.Curve {
		return r.curve(label, plot.LineMarkers, point.measured, seconds)
	}
	return plot.Graph{Title: "Time by phase", X: r.rankAxis(), Y: fromZero("seconds, mean over ranks"), Curves: []plot.Curve{
		phase("compute", func(p point) float64 { return p.median().Seconds.Compute.Mean }),
		phase("halo", func(p point) float64 { return p.median().Seconds.Halo.Mean }),
		phase("reduction", func(p point) float64 { return p.median().Seconds.Reduction.Mean }),
		phase("input/output", func(p point) float64 { return p.median().Seconds.IO.Mean }),
	}}
}

func (r report) predictionGraph() plot.Graph {
	ranks, overlapped, worst := []float64{float64(r.base.ranks)}, []float64{100}, []float64{100}
	for _, p := range r.predictions {
		ranks = append(ranks, float64(p.ranks))
		overlapped, worst = append(overlapped, 100*p.efficiency), append(worst, 100*p.worst)
	}
	return plot.Graph{
		Title: fmt.Sprintf("Prediction, not measured (%v, %g GB/s)", r.model.Latency, r.model.Bandwidth),
		X:     plot.Axis{Label: "ranks", Log: true},
		Y:     plot.Axis{Label: "predicted efficiency (%)", Range: plot.Range{Min: 0, Max: 1.05 * slices.Max(overlapped)}},
		Curves: []plot.Curve{
			{Label: "predicted", X: ranks, Y: overlapped},
			{Label: "predicted without overlap", X: ranks, Y: worst},
		},
	}
}
