package scaling

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"rmhd/internal/run/preflight"
)

func printTable(w io.Writer, header string, rows []string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, header)
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
	table.Flush() //nolint:errcheck // As for any other line printed to the terminal.
}

func (r report) printMeasured(w io.Writer) {
	fmt.Fprintf(w, "%s: measured\n\n", r.title())
	var rows []string
	for _, p := range r.points {
		rows = append(rows, r.row(p))
	}
	header := "ranks\tmesh\tseconds\tspread\tspeed-up\tefficiency\tcompute\thalo\treduction\tI/O\t"
	if r.Levels > 0 {
		header += "coupling\tremesh\timbalance\t"
	}
	printTable(w, header, rows)
	if r.base.measured() {
		run := r.base.median()
		fmt.Fprintf(w, "\nSeconds in %s, with %s a rank: the median of %s. Phases are means over ranks.\n",
			preflight.Count(run.Steps, "step"), preflight.Count(run.Threads, "thread"), preflight.Count(r.Repeats, "repeat"))
		fmt.Fprintf(w, "Speed-up and efficiency compare cell updates per second, without I/O, with %s.\n", countRanks(r.base.ranks))
	}
	for _, p := range r.points {
		if p.oversubscribed() {
			fmt.Fprintf(w, "%s: oversubscribed. There were more threads than CPUs, so this says nothing about scaling.\n", countRanks(p.ranks))
		}
		if p.state != complete {
			fmt.Fprintf(w, "%s: %s. %s\n", countRanks(p.ranks), p.state, p.problem)
		}
	}
}

func (r report) row(p point) string {
	if !p.measured() {
		return fmt.Sprintf("%d\t%s  %s", p.ranks, strings.Repeat("-\t", 9+3*min(r.Levels, 1)), p.state)
	}
	run, remarks := p.median(), ""
	if p.oversubscribed() {
		remarks += "  oversubscribed"
	}
	if len(p.repeats) < r.Repeats {
		remarks += fmt.Sprintf("  %d of %d repeats", len(p.repeats), r.Repeats)
	}
	if run.Steps != r.base.median().Steps {
		remarks += "  " + preflight.Count(run.Steps, "step")
	}
	phases := run.Seconds
	if r.Levels > 0 {
		remarks = fmt.Sprintf("%.3f\t%.3f\t%.2f\t%s", phases.Coupling.Mean, phases.Remesh.Mean, run.Imbalance, remarks)
	}
	return fmt.Sprintf("%d\t%s\t%.3f\t%.1f%%\t%.2f\t%.1f%%\t%.3f\t%.3f\t%.3f\t%.3f\t%s",
		p.ranks, preflight.Shape(run.Mesh), run.SolverSeconds, 100*p.spread(), p.speedUp(r.base), 100*p.efficiency(r.base),
		phases.Compute.Mean, phases.Halo.Mean, phases.Reduction.Mean, phases.IO.Mean, remarks)
}

func (r report) printPrediction(w io.Writer) {
	if r.Levels > 0 {
		fmt.Fprintln(w, "\nThe imbalance is the busiest rank's load over the mean. No prediction: the model is that of a mesh without levels.")
		return
	}
	if !r.canPredict() {
		fmt.Fprintln(w, "\nNo prediction: it needs a measured point that was not oversubscribed.")
		return
	}
	m := r.model
	fmt.Fprintf(w, "\nPrediction from a model, not a measurement\n\n")
	var rows []string
	for _, p := range r.predictions {
		rows = append(rows, fmt.Sprintf("%d\t%s\t%d\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f%%\t%.1f%%\t",
			p.ranks, preflight.Shape(p.layout.Block(0).Size), p.messages, float64(p.bytes)/1e3,
			1e6*p.local, 1e6*p.halo, 1e6*p.reduction, 100*p.efficiency, 100*p.worst))
	}
	printTable(w, "ranks\tblock\tmessages\tkB\tlocal µs\thalo µs\treduction µs\tpredicted efficiency\twithout overlap\t", rows)
	fmt.Fprintf(w, "\nFigures are for one rank and stage. Measured on %s: %.0f ns of compute a cell.\n",
		countRanks(r.base.ranks), 1e9*(m.sweep+m.survey))
	fmt.Fprintf(w, "Assumed: a latency of %v, %g GB/s a node, %s a node; each reduction carries %d bytes.\n",
		m.Latency, m.Bandwidth, countRanks(m.ranksPerNode), reductionBytes)
	fmt.Fprintln(w, "Left out: system noise, congestion, uneven work, shared memory bandwidth, the overhead of small blocks.")
	if _, ok := r.layout(mostRanks); !ok {
		fmt.Fprintf(w, "The mesh is too small to split among %d ranks.\n", mostRanks)
	}
	// The cost of a cell in a small block is too high, and would flatter the figure.
	if run := r.base.median(); r.Cells[1] > 1 && r.Cells[2] == 1 && run.Cells/run.Ranks >= 64*64 {
		weak := m.largestWeak()
		fmt.Fprintf(w, "Predicted weak efficiency on %d ranks of 128 x 128 cells: %.1f%% (%.1f%% without overlap).\n",
			weak.ranks, 100*weak.efficiency, 100*weak.worst)
	}
}
