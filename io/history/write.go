// Package history writes and reads history.csv: a header, then a row of
// diagnostics for the start of a run and for each of its steps.
package history

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"rmhd/solver"
)

// unknown stands in a column for the rows of a time when the run did not have it.
const unknown = "NaN"

// Writer adds rows to a history file. Only one rank has one.
type Writer struct {
	file    *os.File
	pending []byte
	columns Columns
	// retired counts the last columns, which the run no longer fills.
	retired int
}

func lineOf(cells []string) []byte { return []byte(strings.Join(cells, ",") + "\n") }

// Create starts a new file, which has only the header.
func (c Columns) Create(path string) (*Writer, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return &Writer{file: file, pending: lineOf(c.Names()), columns: c}, nil
}

// Append adds a row, without allocating. Rows reach the file in batches.
func (w *Writer) Append(d solver.Diagnostics, integrals []float64) error {
	const batchBytes = 32 << 10
	if len(integrals) != len(w.columns.Integrals) {
		return fmt.Errorf("%d values for the history's %d integrals", len(integrals), len(w.columns.Integrals))
	}
	w.pending = w.columns.appendRow(w.pending, &d, integrals)
	for range w.retired {
		w.pending = append(w.pending, unknown+","...)
	}
	if w.pending[len(w.pending)-1] = '\n'; len(w.pending) < batchBytes {
		return nil
	}
	return w.Flush()
}

// Flush lets other programs see all rows so far.
func (w *Writer) Flush() error {
	written, err := w.file.Write(w.pending)
	w.pending = w.pending[:copy(w.pending, w.pending[written:])]
	return err
}

// Sync puts all rows on the disk. Call it before a checkpoint is written, so
// that a restart finds every row up to its step.
func (w *Writer) Sync() error {
	if err := w.Flush(); err != nil {
		return err
	}
	return w.file.Sync()
}

// Close syncs and closes the file.
func (w *Writer) Close() error { return errors.Join(w.Sync(), w.file.Close()) }
