// Package history writes and reads history.csv: a header, then a row of
// diagnostics for the start of a run and for each of its steps.
package history

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"rmhd/solver"
)

const header = "step,time,dt,mass,energy,entropy,divb,max_lorentz,min_rho,min_p,limited,entropy_produced,entropy_outflow,retries\n"

// appendRow writes each number with the fewest digits that give it back exactly.
func appendRow(row []byte, d *solver.Diagnostics) []byte {
	count := func(n int) { row = append(strconv.AppendInt(row, int64(n), 10), ',') }
	reals := func(values ...float64) {
		for _, v := range values {
			row = append(strconv.AppendFloat(row, v, 'g', -1, 64), ',')
		}
	}
	count(d.Step)
	reals(d.Time, d.Dt, d.Mass, d.Energy, d.Entropy, d.DivB, d.MaxLorentz, d.MinRho, d.MinP)
	count(d.Limited)
	reals(d.EntropyProduced, d.EntropyOutflow)
	count(d.Retries)
	row[len(row)-1] = '\n'
	return row
}

// Writer adds rows to a history file. Only one rank has one.
type Writer struct {
	file    *os.File
	pending []byte
}

// Create starts a new file, which has only the header.
func Create(path string) (*Writer, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return &Writer{file: file, pending: []byte(header)}, nil
}

// Resume continues the file after the state that a run restarts from. It drops
// later rows, whole or torn, and leaves that state's row as the last. If the
// file has lost earlier rows, or is gone, it goes on and says how many are missing.
func Resume(path string, from solver.Diagnostics) (w *Writer, missing int, err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, 0, err
	}
	w = &Writer{file: file}
	length, rows, err := measure(file, from.Step)
	if err == nil {
		err = file.Truncate(length)
	}
	if length == 0 {
		w.pending = []byte(header)
	}
	if err == nil {
		w.pending = appendRow(w.pending, &from)
		err = w.Sync()
	}
	if err != nil {
		return nil, 0, errors.Join(fmt.Errorf("cannot continue %s: %w", path, err), file.Close())
	}
	return w, from.Step - rows, nil
}

// measure returns the length of the file up to the last whole row before the
// step, and the number of those rows.
func measure(file io.Reader, step int) (length int64, rows int, err error) {
	lines := bufio.NewReader(file)
	var offset int64
	for {
		line, err := lines.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return length, rows, nil
		} else if err != nil {
			return 0, 0, err
		}
		first, _, _ := strings.Cut(line, ",")
		n, notRow := strconv.Atoi(first)
		isHeader := offset == 0
		offset += int64(len(line))
		switch {
		case isHeader && strings.TrimSpace(strings.TrimPrefix(line, byteOrderMark)) != strings.TrimSpace(header):
			return 0, 0, fmt.Errorf("its first line is not the header %s", strings.TrimSpace(header))
		case isHeader:
			length = offset
		case notRow != nil:
		case n >= step:
			return length, rows, nil
		default:
			length, rows = offset, rows+1
		}
	}
}

// Append adds a row, without allocating. Rows reach the file in batches.
func (w *Writer) Append(d solver.Diagnostics) error {
	const batchBytes = 32 << 10
	if w.pending = appendRow(w.pending, &d); len(w.pending) < batchBytes {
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
