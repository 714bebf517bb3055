package analysis

import (
	"encoding/csv"
	"io"
	"strconv"

	"rmhd/decomp"
	"rmhd/internal/platform/machine"
)

// Table is a choice of a snapshot's fields and cells, with a row for each cell.
type Table struct {
	view   view
	fields []field
}

// Table selects the named fields, or else all stored ones, in the cells that the cuts leave.
func (s *Snapshot) Table(names, cuts []string) (*Table, error) {
	v, err := newView(s.Mesh, cuts)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		names = s.Fields()
	}
	fields, err := s.fields(names)
	if err != nil {
		return nil, err
	}
	return &Table{v, fields}, machine.NodeMemory().Require("exporting these fields", s.readingBytes(fields...))
}

// WriteCSV writes a header, then the centre and the values of each cell, x
// fastest. Every number reads back to the same bits.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	axes := view{box: decomp.Block{Size: t.view.mesh.Cells}}.axes()
	var record []string
	for _, axis := range axes {
		record = append(record, decomp.AxisName(axis))
	}
	for _, f := range t.fields {
		record = append(record, f.name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for band := range bands(t.view.box, bandCells) {
		columns, err := readEach(readers(t.fields), band)
		if err != nil {
			return err
		}
		for offset, cell := range cellsOf(band) {
			for i, axis := range axes {
				record[i] = exactText(t.view.mesh.Center(axis, cell[axis]))
			}
			for i, column := range columns {
				record[len(axes)+i] = exactText(column[offset])
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func exactText(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
