package plot

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/analysis/reader"
	"rmhd/internal/text/spelling"
	"rmhd/io/history"
	"rmhd/io/plot"
)

func historyPath(s *reader.Source) string {
	if s.IsFolder {
		return filepath.Join(s.Path, "history.csv")
	}
	return s.Path
}

// hasOnlyHistory reports whether the source is a history file, or a run that wrote no snapshots.
func hasOnlyHistory(s *reader.Source) bool {
	if !s.IsFolder {
		return strings.EqualFold(filepath.Ext(s.Path), ".csv")
	}
	_, err := os.Stat(historyPath(s))
	return len(s.Files) == 0 && err == nil
}

func (p Picture) saveHistory(sources []*reader.Source) (string, error) {
	tables := make([]*history.Table, len(sources))
	for run, s := range sources {
		if !s.IsFolder && !hasOnlyHistory(s) {
			return "", fmt.Errorf("%s is not a history: name the folder of a run, or its history.csv", s.Path)
		}
		var err error
		if tables[run], err = history.Read(historyPath(s)); err != nil {
			return "", err
		}
		addBudgets(tables[run])
	}
	names := p.Fields
	if len(names) == 0 {
		var err error
		if names, err = p.defaultColumns(tables); err != nil {
			return "", fmt.Errorf("%s: %w", historyPath(sources[0]), err)
		}
	}
	graphs := make([]plot.Graph, len(names))
	for run, table := range tables {
		label := ""
		if len(sources) > 1 {
			label = p.Labels[run]
		}
		for i, name := range names {
			if err := p.addHistory(&graphs[i], table, strings.TrimSpace(name), label); err != nil {
				return "", fmt.Errorf("%s: %w", historyPath(sources[run]), err)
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
	path := p.Path(sources, ".png", words...)
	return path, figure.Save(path)
}

func budgets() []budget {
	return []budget{
		{"entropy_budget", []string{"entropy", "entropy_produced", "entropy_outflow"}, []string{"source_entropy"}},
		{"energy_budget", []string{"energy"}, []string{"energy_added", "source_energy"}},
	}
}

// budget is a sum of columns that a run keeps constant. Those that it subtracts may be missing.
type budget struct {
	name        string
	plus, minus []string
}

// addBudgets gives a table a column for the change of each budget since its first row with a number.
func addBudgets(table *history.Table) {
	for _, b := range budgets() {
		if slices.Contains(table.Names, b.name) ||
			slices.ContainsFunc(b.plus, func(name string) bool { return !slices.Contains(table.Names, name) }) {
			continue
		}
		sum := make([]float64, len(table.Columns[0]))
		for i, name := range table.Names {
			if slices.Contains(b.plus, name) {
				floats.Add(sum, table.Columns[i])
			} else if slices.Contains(b.minus, name) {
				floats.Sub(sum, table.Columns[i])
			}
		}
		if first := slices.IndexFunc(sum, isNumber); first >= 0 {
			floats.AddConst(-sum[first], sum)
		}
		table.Names, table.Columns = append(table.Names, b.name), append(table.Columns, sum)
	}
}

func isNumber(v float64) bool { return !math.IsNaN(v) }

// defaultColumns are among those that all runs have. For a fit they are the energies that can
// grow and the user's own columns, but for those that no exponential fits.
func (p Picture) defaultColumns(tables []*history.Table) (names []string, err error) {
	table, builtIn := tables[0], history.Columns{Sources: true}.Names()
	for _, b := range budgets() {
		builtIn = append(builtIn, b.name)
	}
	own := slices.DeleteFunc(slices.Clone(table.Names), func(name string) bool { return slices.Contains(builtIn, name) })
	shared := func(names ...string) []string {
		return slices.DeleteFunc(append(names, own...), func(name string) bool {
			return slices.ContainsFunc(tables, func(t *history.Table) bool { return !slices.Contains(t.Names, name) })
		})
	}
	if p.Fit == nil {
		return append([]string{"entropy", "mass", "energy", "max_lorentz", "divb", "dt"},
			shared("energy_field", "energy_kinetic", "energy_thermal")...), nil
	}
	candidates := shared("energy_field", "energy_kinetic")
	if len(candidates) == 0 {
		return nil, fmt.Errorf("--fit: name the columns to fit with --field, from %s", strings.Join(table.Names, ", "))
	}
	var failures []error
	for _, name := range candidates {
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
	fmt.Fprintf(p.Stdout, "%s: %v\n", name, fit)
	graph.Y.Log, graph.Curves = true, append(graph.Curves, curve, guide)
	return nil
}

func (p Picture) historyCurve(table *history.Table, name string) (curve plot.Curve, axis plot.Axis, err error) {
	log := false
	if !slices.Contains(table.Names, name) {
		name, log = reader.CutLog(name)
	}
	if match, ok := spelling.Match(name, table.Names); ok && !slices.Contains(table.Names, name) {
		name = match
	}
	labels := map[string]string{
		"entropy": "mathematical entropy", "dt": "Δt", "divb": "Σ |∇·B| Δx / Σ |B|",
		"max_lorentz": "largest Lorentz factor", "min_rho": "least ρ",
		"min_p": "least p", "energy_field": "field energy", "energy_kinetic": "kinetic energy", "energy_thermal": "thermal energy",
		"entropy_budget": "change of the entropy budget", "energy_budget": "change of the energy budget",
		"momentum_1": "momentum m₁", "momentum_2": "momentum m₂", "momentum_3": "momentum m₃",
	}
	axis = plot.Axis{Label: cmp.Or(labels[name], strings.ReplaceAll(name, "_", " ")), Log: log, Range: p.Range}
	if curve.X, err = table.Column("time"); err != nil {
		return curve, axis, err
	}
	if curve.Y, err = table.Column(name); err != nil {
		return curve, axis, err
	}
	if first := slices.IndexFunc(curve.Y, isNumber); first > 0 { // an older release began the run
		p.Warn(fmt.Sprintf("%s is not known before t = %g", name, curve.X[first]))
		curve.X, curve.Y = curve.X[first:], curve.Y[first:]
	}
	if name == "dt" && len(curve.Y) > 0 && curve.Y[0] == 0 { // the start is not a step
		curve.X, curve.Y = curve.X[1:], curve.Y[1:]
	}
	if log && slices.ContainsFunc(curve.Y, func(v float64) bool { return v <= 0 }) {
		p.Warn(name + " is not positive in some rows, which a logarithmic axis leaves out")
	}
	return curve, axis, nil
}
