// Package export writes the cells of a snapshot as CSV.
package export

import (
	"encoding/csv"
	"io"

	"rmhd/decomp"
	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
	"rmhd/internal/platform/progress"
)

// Table is a choice of a snapshot's fields and cells, with a row for each cell.
type Table struct {
	pieces []reader.Slice
	// axes are those that get a column, and names the other columns.
	axes  []int
	names []string
	// columns gives the values of those on each level.
	columns [][]reader.Values
	meter   progress.Meter
}

// NewTable selects the named fields, or else all stored ones, in the uncovered cells that the cuts leave.
func NewTable(s *reader.Snapshot, names, cuts []string) (*Table, error) {
	pieces, err := s.Select(cuts)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		names = s.Stored()
	}
	if s.IsRefined() {
		names = reader.WithLevel(names)
	}
	fields, err := s.Fields(names)
	if err != nil {
		return nil, err
	}
	t := &Table{pieces: pieces, meter: s.Progress, axes: reader.Slice{Box: decomp.Block{Size: s.Mesh.Cells}}.Axes()}
	for _, f := range fields {
		column, err := s.OnLevels(f)
		if err != nil {
			return nil, err
		}
		t.names, t.columns = append(t.names, f.Name), append(t.columns, column)
	}
	return t, machine.NodeMemory().Require("exporting these fields", s.ReadingBytes(fields...))
}

// WriteCSV writes a header, then the centre and the values of each cell, box by box with x
// fastest. Every number reads back to the same bits.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	var header []string
	for _, axis := range t.axes {
		header = append(header, decomp.AxisName(axis))
	}
	if err := out.Write(append(header, t.names...)); err != nil {
		return err
	}
	for i, piece := range t.pieces {
		written := 0
		for band := range reader.Bands(piece.Box, reader.BandCells) {
			t.meter.Nth(i, len(t.pieces)).Tell(float64(written) / float64(piece.Box.CellCount()))
			written += band.CellCount()
			if err := t.writeBand(out, &piece.Mesh, band); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func (t *Table) writeBand(out *csv.Writer, mesh *decomp.Mesh, band decomp.Block) (err error) {
	columns := make([][]float64, len(t.columns))
	for i, levels := range t.columns {
		if columns[i], err = levels[mesh.Level].All(band); err != nil {
			return err
		}
	}
	record := make([]string, len(t.axes)+len(columns))
	for offset, cell := range reader.Cells(band) {
		for i, axis := range t.axes {
			record[i] = output.Exact(mesh.Center(axis, cell[axis]))
		}
		for i, column := range columns {
			record[len(t.axes)+i] = output.Exact(column[offset])
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	return nil
}
