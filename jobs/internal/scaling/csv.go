package scaling

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"

	"rmhd/internal/platform/whole"
)

// writeCSV writes rows under a header, and pads short ones with empty fields.
func writeCSV(path, header string, rows [][]any) error {
	records := [][]string{strings.Split(header, ",")}
	for _, row := range rows {
		record := make([]string, len(records[0]))
		for i, value := range row {
			record[i] = fmt.Sprint(value)
		}
		records = append(records, record)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return whole.WriteBytes(path, text.Bytes())
}

func (r report) writeMeasured(path string) error {
	var rows [][]any
	for _, p := range r.points {
		row := []any{p.ranks, p.state, len(p.repeats)}
		if p.measured() {
			run := p.median()
			row = append(row, p.oversubscribed(), run.Threads, run.Cells, run.Steps,
				run.SolverSeconds, p.spread(), run.NsPerCellStage, p.speedUp(r.base), p.efficiency(r.base),
				run.Seconds.Compute.Mean, run.Seconds.Halo.Mean, run.Seconds.Reduction.Mean, run.Seconds.IO.Mean)
			if r.Levels > 0 {
				row = append(row, run.Seconds.Coupling.Mean, run.Seconds.Remesh.Mean, run.Imbalance)
			}
		}
		rows = append(rows, row)
	}
	header := "ranks,status,repeats,oversubscribed,threads,cells,steps,seconds,spread,ns_per_cell_stage,speedup,efficiency," +
		"compute_seconds,halo_seconds,reduction_seconds,io_seconds"
	if r.Levels > 0 {
		header += ",coupling_seconds,remesh_seconds,imbalance"
	}
	return writeCSV(path, header, rows)
}

func (r report) writePrediction(path string) error {
	var rows [][]any
	for _, p := range r.predictions {
		rows = append(rows, []any{
			p.ranks, p.layout.Block(0).CellCount(), p.messages, p.bytes,
			p.local, p.halo, p.reduction, p.efficiency, p.worst,
			r.model.Latency.Seconds(), r.model.Bandwidth, r.model.ranksPerNode,
		})
	}
	return writeCSV(path, "ranks,block_cells,messages,message_bytes,"+
		"predicted_local_seconds,predicted_halo_seconds,predicted_reduction_seconds,predicted_efficiency,predicted_efficiency_without_overlap,"+
		"assumed_latency_seconds,assumed_gb_per_second,assumed_ranks_per_node", rows)
}
