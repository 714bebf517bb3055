package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/verify/exact"
	"rmhd/io/plot"
	"rmhd/physics/riemann"
)

// profiles returns a graph for each field, with a curve for each run and for its exact solution.
func (sc *scene) profiles() ([]plot.Panel, error) {
	solutions := sc.exactSolutions()
	var panels []plot.Panel
	for i, f := range sc.fields[0] {
		exact := exactCurves(solutions, f)
		graph := plot.Graph{X: sc.profileAxis(), Y: plot.Axis{Label: f.Label, Range: sc.Range}}
		for run, s := range sc.shots {
			curve, err := sc.profile(s, sc.fields[run][i])
			if err != nil {
				return nil, err
			}
			noise, err := s.RoundOff(sc.fields[run][i])
			if err != nil {
				return nil, err
			}
			graph.Y.RoundOff = max(graph.Y.RoundOff, noise)
			if len(exact) > 0 {
				curve.Style = plot.Markers
			} else if len(sc.shots) == 1 && len(solutions) == 0 {
				curve.Label = "" // a lone curve needs no legend
			}
			graph.Curves = append(graph.Curves, curve)
		}
		graph.Curves = append(graph.Curves, exact...)
		panels = append(panels, graph)
	}
	return panels, nil
}

// profileAxis covers the cells of all runs, however far an exact solution reaches.
func (sc *scene) profileAxis() plot.Axis {
	first := sc.shots[0]
	axis := plot.Axis{Label: reader.CoordinateLabel(first.Mesh, first.Slice.Axes()[0]), Log: true,
		Range: plot.Range{Min: math.Inf(1), Max: math.Inf(-1)}}
	for _, s := range sc.shots {
		along := s.Slice.Axes()[0]
		lower, upper := s.Slice.Edges(along)
		axis.Range = plot.Range{Min: min(axis.Range.Min, lower), Max: max(axis.Range.Max, upper)}
		axis.Log = axis.Log && isLogarithmic(s.Slice, along)
		if reader.CoordinateLabel(s.Mesh, along) != axis.Label {
			axis.Label = "position"
		}
	}
	return axis
}

// isLogarithmic reports whether the cells along an axis span over a decade, and are about even in the logarithm.
func isLogarithmic(v reader.Slice, axis int) bool {
	lower, upper := v.Edges(axis)
	middle := v.Mesh.Center(axis, v.Box.Start[axis]+v.Box.Size[axis]/2)
	return lower > 0 && upper > 10*lower && math.Abs(math.Log(middle/lower)/math.Log(upper/lower)-0.5) < 0.1
}

func (sc *scene) profile(s *picture.Shot, f reader.Field) (plot.Curve, error) {
	curve, axis := plot.Curve{Label: s.Label}, s.Slice.Axes()[0]
	levels, err := s.OnLevels(f)
	if err != nil {
		return curve, err
	}
	for _, piece := range s.Uncovered(s.Slice) {
		values, err := levels[piece.Mesh.Level].All(piece.Box)
		if err != nil {
			return curve, err
		}
		curve.X = append(curve.X, reader.Centers(piece.Mesh, axis, piece.Box.Start[axis], piece.Box.Size[axis])...)
		curve.Y = append(curve.Y, values...)
	}
	if slices.ContainsFunc(curve.Y, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		sc.Warn(fmt.Sprintf("%s is not finite in some cells of %s; its curve has gaps there", f.Name, s.Path))
	}
	return curve, nil
}

// exactCurves has one curve for each solution. Those of one problem coincide, and share their entry in the legend.
func exactCurves(solutions [][]riemann.Point, f reader.Field) (curves []plot.Curve) {
	if f.Of == nil {
		return nil
	}
	for _, points := range solutions {
		curve := plot.Curve{Label: "exact", Style: plot.Reference}
		for _, point := range points {
			curve.X, curve.Y = append(curve.X, point.X), append(curve.Y, f.Of(point.Primitive))
		}
		curves = append(curves, curve)
	}
	return curves
}

// exactSolutions returns those of the runs that have one.
func (sc *scene) exactSolutions() (solutions [][]riemann.Point) {
	for _, s := range sc.shots {
		if sc.NoExact || s.Case == "" {
			continue
		}
		points, err := exactSolution(s)
		switch {
		case errors.Is(err, riemann.ErrNotRiemann):
		case err != nil:
			sc.Warn(fmt.Sprintf("no exact solution is drawn for %s: %v", s.Label, err))
		default:
			solutions = append(solutions, points)
		}
	}
	return solutions
}

func exactSolution(s *picture.Shot) ([]riemann.Point, error) {
	run, err := s.RunCase()
	if err != nil {
		return nil, err
	}
	switch {
	case run.Exact != nil && len(s.Place()) > 0: // a line through a larger mesh
		var points []riemann.Point
		axis := s.Slice.Axes()[0]
		for _, piece := range s.Uncovered(s.Slice) {
			for cell := range piece.Box.Cells() {
				points = append(points, riemann.Point{X: piece.Mesh.Center(axis, cell[axis]), Primitive: run.Exact(piece.Mesh.Site(cell, s.Time))})
			}
		}
		return points, nil
	case run.Exact == nil && run.Seed.File != "": // the formulas are not its initial data
		return nil, riemann.ErrNotRiemann
	}
	return exact.Profile(run.Problem, run.Exact, s.Time)
}
