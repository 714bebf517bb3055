package analysis

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/io/history"
	"rmhd/io/plot"
)

func (s *source) historyPath() string {
	if s.isFolder {
		return filepath.Join(s.path, "history.csv")
	}
	return s.path
}

// hasOnlyHistory reports whether the source is a history file, or a run that wrote no snapshots.
func (s *source) hasOnlyHistory() bool {
	if !s.isFolder {
		return strings.EqualFold(filepath.Ext(s.path), ".csv")
	}
	_, err := os.Stat(s.historyPath())
	return len(s.files) == 0 && err == nil
}

func (p Picture) saveHistory(sources []*source) (string, error) {
	names := p.Fields
	if len(names) == 0 {
		names = []string{"entropy", "mass", "energy", "max_lorentz", "divb", "dt"}
	}
	graphs := make([]plot.Graph, len(names))
	for run, s := range sources {
		if !s.isFolder && !s.hasOnlyHistory() {
			return "", fmt.Errorf("%s is not a history: name the folder of a run, or its history.csv", s.path)
		}
		table, err := history.Read(s.historyPath())
		if err != nil {
			return "", err
		}
		for i, name := range names {
			curve, axis, err := p.historyCurve(table, strings.TrimSpace(name))
			if err != nil {
				return "", fmt.Errorf("%s: %w", s.historyPath(), err)
			}
			if len(sources) > 1 {
				curve.Label = p.Labels[run]
			}
			graphs[i] = plot.Graph{X: plot.Axis{Label: "t"}, Y: axis, Curves: append(graphs[i].Curves, curve)}
		}
	}
	figure := plot.Figure{Title: p.Title, DPI: p.DPI}
	for _, graph := range graphs {
		figure.Panels = append(figure.Panels, graph)
	}
	path := p.path(sources, ".png", append([]string{"history"}, p.Fields...)...)
	return path, figure.Save(path)
}

func (p Picture) historyCurve(table *history.Table, name string) (curve plot.Curve, axis plot.Axis, err error) {
	name, log := cutLog(strings.ToLower(name))
	labels := map[string]string{
		"entropy": "mathematical entropy", "dt": "Δt", "divb": "Σ |∇·B| Δx / Σ |B|", "max_lorentz": "largest Lorentz factor", "min_rho": "least ρ",
		"min_p": "least p",
	}
	axis = plot.Axis{Label: cmp.Or(labels[name], strings.ReplaceAll(name, "_", " ")), Log: log, Range: p.Range}
	if curve.X, err = table.Column("time"); err != nil {
		return curve, axis, err
	}
	if curve.Y, err = table.Column(name); err != nil {
		return curve, axis, err
	}
	if name == "dt" && len(curve.Y) > 0 && curve.Y[0] == 0 { // the start is not a step
		curve.X, curve.Y = curve.X[1:], curve.Y[1:]
	}
	if log && slices.ContainsFunc(curve.Y, func(v float64) bool { return v <= 0 }) {
		p.Warn(name + " is not positive in some rows, which a logarithmic axis leaves out")
	}
	return curve, axis, nil
}
