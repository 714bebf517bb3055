package analysis

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/spelling"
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
	var graphs []plot.Graph
	for run, s := range sources {
		if !s.isFolder && !s.hasOnlyHistory() {
			return "", fmt.Errorf("%s is not a history: name the folder of a run, or its history.csv", s.path)
		}
		table, err := history.Read(s.historyPath())
		if err != nil {
			return "", err
		}
		if run == 0 {
			if len(names) == 0 {
				if names, err = p.defaultColumns(table); err != nil {
					return "", fmt.Errorf("%s: %w", s.historyPath(), err)
				}
			}
			graphs = make([]plot.Graph, len(names))
		}
		label := ""
		if len(sources) > 1 {
			label = p.Labels[run]
		}
		for i, name := range names {
			if err := p.addHistory(&graphs[i], table, strings.TrimSpace(name), label); err != nil {
				return "", fmt.Errorf("%s: %w", s.historyPath(), err)
			}
		}
	}
	figure := plot.Figure{Title: p.Title, DPI: p.DPI}
	for _, graph := range graphs {
		figure.Panels = append(figure.Panels, graph)
	}
	words := append([]string{"history"}, p.Fields...)
	if p.Fit != nil {
		words = append(words, "fit")
	}
	path := p.path(sources, ".png", words...)
	return path, figure.Save(path)
}

// defaultColumns are, for a fit, the energies that can grow and the user's own
// columns, but for those that no exponential fits.
func (p Picture) defaultColumns(table *history.Table) (names []string, err error) {
	if p.Fit == nil {
		return []string{"entropy", "mass", "energy", "max_lorentz", "divb", "dt"}, nil
	}
	lastBuiltIn := slices.Index(table.Names, "energy_added")
	if lastBuiltIn < 0 {
		return nil, fmt.Errorf("--fit: name the columns to fit with --field, from %s", strings.Join(table.Names, ", "))
	}
	var failures []error
	for _, name := range append([]string{"energy_field", "energy_kinetic"}, table.Names[lastBuiltIn+1:]...) {
		curve, _, err := p.historyCurve(table, name)
		if err == nil {
			_, err = fitGrowth(name, curve, *p.Fit)
		}
		if err != nil {
			failures = append(failures, err)
		} else {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return nil, failures[0]
	}
	for _, failure := range failures {
		p.Warn(failure.Error())
	}
	return names, nil
}

// addHistory adds one run's column to its graph, and the fit if there is to be one.
func (p Picture) addHistory(graph *plot.Graph, table *history.Table, name, label string) error {
	curve, axis, err := p.historyCurve(table, name)
	if err != nil {
		return err
	}
	curve.Label = label
	graph.X, graph.Y = plot.Axis{Label: "t"}, axis
	if p.Fit == nil {
		graph.Curves = append(graph.Curves, curve)
		return nil
	}
	fit, err := fitGrowth(name, curve, *p.Fit)
	if err != nil {
		return err
	}
	if fit.negative {
		curve.Y = floats.ScaleTo(make([]float64, len(curve.Y)), -1, curve.Y)
		graph.Y.Label = "−" + axis.Label
	}
	guide := fit.guide()
	if label != "" {
		name, guide.Label = label+", "+name, label+": "+guide.Label
	}
	p.Report(name + ": " + fit.String())
	graph.Y.Log, graph.Curves = true, append(graph.Curves, curve, guide)
	return nil
}

func (p Picture) historyCurve(table *history.Table, name string) (curve plot.Curve, axis plot.Axis, err error) {
	log := false
	if !slices.Contains(table.Names, name) {
		name, log = cutLog(name)
	}
	if match, ok := spelling.Match(name, table.Names); ok && !slices.Contains(table.Names, name) {
		name = match
	}
	labels := map[string]string{
		"entropy": "mathematical entropy", "dt": "Δt", "divb": "Σ |∇·B| Δx / Σ |B|", "max_lorentz": "largest Lorentz factor", "min_rho": "least ρ",
		"min_p": "least p", "energy_field": "field energy", "energy_kinetic": "kinetic energy", "energy_thermal": "thermal energy",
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
