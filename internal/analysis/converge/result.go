package converge

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"rmhd/internal/analysis/diff"
	"rmhd/internal/analysis/output"
	"rmhd/io/plot"
)

// Result holds the errors of a study.
type Result struct {
	// Name is the case's, and Against names the reference.
	Name, Against string
	Time          float64
	Cells         []int
	// Errors has for each field those of each run.
	Errors [][]diff.Difference
}

func norms(d diff.Difference) [3]float64 { return [3]float64{d.L1, d.L2, d.Max} }

// orders returns those of each norm, from the run before to this one. They are NaN where there is none.
func (r Result) orders(field, run int) [3]float64 {
	orders := [3]float64{math.NaN(), math.NaN(), math.NaN()}
	for k := 0; k < len(orders) && run > 0; k++ {
		if coarse, fine := norms(r.Errors[field][run-1])[k], norms(r.Errors[field][run])[k]; coarse > 0 && fine > 0 {
			orders[k] = math.Log(coarse/fine) / math.Log(float64(r.Cells[run])/float64(r.Cells[run-1]))
		}
	}
	return orders
}

// rows has one for each field and run.
func (r Result) rows(norm, order func(float64) string) (rows [][]string) {
	for field, runs := range r.Errors {
		for run, d := range runs {
			row, orders := []string{d.Field, strconv.Itoa(r.Cells[run])}, r.orders(field, run)
			for k, size := range norms(d) {
				row = append(row, norm(size), order(orders[k]))
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (r Result) title() string {
	return fmt.Sprintf("%s at t = %.8g, against %s", r.Name, r.Time, r.Against)
}

// WriteTable writes it for a person.
func (r Result) WriteTable(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "errors of %s\nfield\tcells\tl1\torder\tl2\torder\tmax\torder\n", r.title())
	order := func(v float64) string {
		if math.IsNaN(v) {
			return "-"
		}
		return fmt.Sprintf("%.2f", v)
	}
	for _, row := range r.rows(func(v float64) string { return fmt.Sprintf("%.3e", v) }, order) {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}

// WriteCSV writes the same rows at full precision.
func (r Result) WriteCSV(w io.Writer) error {
	header := []string{"field", "cells", "l1", "l1_order", "l2", "l2_order", "max", "max_order"}
	return csv.NewWriter(w).WriteAll(append([][]string{header}, r.rows(output.Exact, output.Exact)...))
}

// Figure draws the mean errors, and gives the last order of each.
func (r Result) Figure() plot.Figure {
	graph := plot.Graph{X: plot.Axis{Label: "cells along x", Log: true}, Y: plot.Axis{Label: "mean error", Log: true}}
	for field, runs := range r.Errors {
		curve := plot.Curve{Label: runs[0].Field, Style: plot.LineMarkers}
		for run, d := range runs {
			curve.X, curve.Y = append(curve.X, float64(r.Cells[run])), append(curve.Y, d.L1)
		}
		if order := r.orders(field, len(runs)-1)[0]; !math.IsNaN(order) {
			curve.Label += fmt.Sprintf(", order %.2f", order)
		}
		graph.Curves = append(graph.Curves, curve)
	}
	return plot.Figure{Title: r.title(), Panels: []plot.Panel{graph}}
}
