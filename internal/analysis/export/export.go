// Package export writes the cells of a snapshot as CSV.
package export

import (
	"encoding/csv"
	"io"

	"rmhd/decomp"
	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/machine"
)

// Table is a choice of a snapshot's fields and cells, with a row for each cell.
type Table struct {
	slice  reader.Slice
	fields []reader.Field
}

// NewTable selects the named fields, or else all stored ones, in the cells that the cuts leave.
func NewTable(s *reader.Snapshot, names, cuts []string) (*Table, error) {
	slice, err := reader.NewSlice(s.Mesh, cuts)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		names = s.Stored()
	}
	fields, err := s.Fields(names)
	if err != nil {
		return nil, err
	}
	return &Table{slice, fields}, machine.NodeMemory().Require("exporting these fields", s.ReadingBytes(fields...))
}

// WriteCSV writes a header, then the centre and the values of each cell, x
// fastest. Every number reads back to the same bits.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	axes := reader.Slice{Box: decomp.Block{Size: t.slice.Mesh.Cells}}.Axes()
	var record []string
	for _, axis := range axes {
		record = append(record, decomp.AxisName(axis))
	}
	for _, f := range t.fields {
		record = append(record, f.Name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for band := range reader.Bands(t.slice.Box, reader.BandCells) {
		columns, err := reader.ReadFields(t.fields, band)
		if err != nil {
			return err
		}
		for offset, cell := range reader.Cells(band) {
			for i, axis := range axes {
				record[i] = output.Exact(t.slice.Mesh.Center(axis, cell[axis]))
			}
			for i, column := range columns {
				record[len(axes)+i] = output.Exact(column[offset])
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}
