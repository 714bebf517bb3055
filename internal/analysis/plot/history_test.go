package plot

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/internal/analysis/fixture"
	"rmhd/io/history"
	"rmhd/io/plot"
)

func TestHistoryCurves(t *testing.T) {
	table := &history.Table{Names: []string{"time", "dt", "divb"}, Columns: [][]float64{{0, 1, 3}, {0, 1, 2}, {0, 1e-9, 1e-3}}}
	warnings := 0
	p := Picture{Request: request{Warn: func(string) { warnings++ }}}
	if curve, _, err := p.historyCurve(table, "dt"); err != nil || !slices.Equal(curve.X, []float64{1, 3}) ||
		!slices.Equal(curve.Y, []float64{1, 2}) {
		t.Errorf("dt gives %+v and error %v", curve, err)
	}
	if _, axis, err := p.historyCurve(table, "log_divb"); err != nil || !axis.Log || warnings != 1 {
		t.Errorf("log_divb gives %+v, %d warnings and error %v", axis, warnings, err)
	}
}

// The first row is from a release that had none of the later columns.
func TestBudgetsAndColumnsThatBeginLate(t *testing.T) {
	nan := math.NaN()
	table := &history.Table{
		Names: strings.Fields("time entropy entropy_produced entropy_outflow energy energy_field energy_kinetic " +
			"energy_added source_energy source_entropy own"),
		Columns: [][]float64{{0, 1, 2}, {5, 4, 7}, {0, 2, 3}, {0, 1, 1}, {9, 8, 6}, {nan, 1, math.E},
			{nan, 0, 0}, {nan, 1, 1}, {0, -2, -4}, {0, 2, 6}, {1, 2, 4}},
	}
	addBudgets(table)
	var text strings.Builder
	p := Picture{Request: request{Warn: func(line string) { fmt.Fprintln(&text, line) }, Stdout: &text}, Fit: &plot.Range{Min: nan, Max: nan}}
	for name, want := range map[string][]float64{"entropy_budget": {0, 0, 0}, "energy_budget": {0, 0}} {
		if curve, _, err := p.historyCurve(table, name); err != nil || !slices.Equal(curve.Y, want) {
			t.Errorf("%s is %v, with error %v", name, curve.Y, err)
		}
	}
	if names := fixture.Must(p.defaultColumns([]*history.Table{table})); !slices.Equal(names, []string{"energy_field", "own"}) {
		t.Errorf("a fit takes %v", names)
	}
	text.Reset()
	fixture.Check(t, p.addHistory(new(plot.Graph), table, "energy_field", ""))
	said := strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
	if len(said) != 2 || said[0] != "energy_field is not known before t = 1" || !strings.Contains(said[1], "growth rate 1, from 2 rows") {
		t.Errorf("it said %q", said)
	}
}

func TestGrowthRates(t *testing.T) {
	rows := "time,energy_field,energy_kinetic,energy_added,Mode,wave\n"
	for i := range 41 {
		time := float64(i) / 10
		rows += fmt.Sprintf("%v,0,%v,0,%v,%v\n", time, 1e-9*math.Exp(3*min(max(time, 1), 3)), -math.Exp(-time/4), math.Cos(time))
	}
	path := filepath.Join(t.TempDir(), "history.csv")
	fixture.Check(t, os.WriteFile(path, []byte(rows), 0o600))
	fit := func(span plot.Range, fields ...string) (string, error) {
		var report strings.Builder
		_, err := Picture{Request: request{Paths: []string{path}, Fields: fields, DPI: 36, Warn: fixture.Ignore, Stdout: &report},
			Fit: &span}.Save()
		return report.String(), err
	}
	report := strings.Split(fixture.Must(fit(plot.Range{Min: 1, Max: 3})), "\n")
	if len(report) != 3 || !strings.HasPrefix(report[0], "energy_kinetic: growth rate 3, from 21 rows") ||
		!strings.HasPrefix(report[1], "Mode: growth rate -0.25,") {
		t.Errorf("got %q", report)
	}
	if got := fixture.Must(fit(plot.Range{Min: 2, Max: math.NaN()}, "log_mode")); !strings.Contains(got,
		"rate -0.25, from 21 rows between t = 2 and 4") {
		t.Errorf("got %q", got)
	}
	for column, phrase := range map[string]string{"energy_field": "is 0 at t = 1", "wave": "changes sign at t = 1.6", "absent": "no column"} {
		_, err := fit(plot.Range{Min: 1, Max: 3}, column)
		fixture.ExpectError(t, err, phrase)
	}
	_, err := fit(plot.Range{Min: 5, Max: 6})
	fixture.ExpectError(t, err, "runs from t = 0 to 4")
}
