package history

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"rmhd/solver"
)

// Resume continues the file after the state that a run restarts from. It drops
// later rows, whole or torn, and leaves that state's row as the last. If the
// file has lost earlier rows, or is gone, it goes on and says how many are missing.
//
// A file with other columns keeps them all, and a row holds NaN in those that the run
// did not have at its time. The values so far of a redefined column move to one named NAME_before_STEP.
func (c Columns) Resume(path string, from solver.Diagnostics, integrals []float64) (w *Writer, missing int, err error) {
	w = &Writer{columns: c}
	if w.file, err = openForAppending(path); err != nil {
		return nil, 0, err
	}
	old, err := measure(w.file, from.Step)
	if err == nil {
		err = w.takeOver(path, old, from.Step)
	}
	if err == nil {
		err = cmp.Or(w.Append(from, integrals), w.Sync())
	}
	if err != nil {
		return nil, 0, errors.Join(fmt.Errorf("cannot continue %s: %w", path, err), w.file.Close())
	}
	return w, from.Step - old.rows, nil
}

func openForAppending(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
}

// kept is the part of a file up to the last whole row before some step.
type kept struct {
	names  []string
	length int64
	rows   int
	// filled says for each column whether some row has a value in it.
	filled []bool
}

func cellsOf(line string) []string { return strings.Split(strings.TrimSpace(line), ",") }

func measure(file io.Reader, step int) (k kept, err error) {
	lines := bufio.NewReader(file)
	var offset int64
	for {
		line, err := lines.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return k, nil
		} else if err != nil {
			return k, err
		}
		first, _, _ := strings.Cut(line, ",")
		n, notRow := strconv.Atoi(first)
		isHeader := offset == 0
		offset += int64(len(line))
		switch {
		case isHeader:
			k.names, k.length = cellsOf(strings.TrimPrefix(line, byteOrderMark)), offset
			k.filled = make([]bool, len(k.names))
			if wanted := strings.Fields(firstNames); !slices.Equal(k.names[:min(len(k.names), len(wanted))], wanted) {
				return k, fmt.Errorf("its first line is not the header %s", strings.Join(wanted, ","))
			}
		case notRow != nil:
		case n >= step:
			return k, nil
		default:
			k.length, k.rows = offset, k.rows+1
			for i, cell := range cellsOf(line) {
				if i < len(k.filled) && cell != unknown {
					k.filled[i] = true
				}
			}
		}
	}
}

// takeOver leaves the kept rows in the file, under a header with all the writer's columns.
func (w *Writer) takeOver(path string, old kept, step int) error {
	names := w.columns.Names()
	for i, name := range old.names {
		if !slices.Contains(w.columns.Redefined, name) || !old.filled[i] {
			continue
		}
		name = fmt.Sprintf("%s_before_%d", name, step)
		for slices.Contains(names, name) || slices.Contains(old.names, name) {
			name += "_"
		}
		old.names[i] = name
	}
	for _, name := range old.names {
		if !slices.Contains(names, name) {
			names, w.retired = append(names, name), w.retired+1
		}
	}
	if old.length == 0 {
		w.pending = lineOf(names)
	}
	if old.length == 0 || slices.Equal(names, old.names) {
		return w.file.Truncate(old.length)
	}
	// The old file keeps its name until the new one is whole.
	draft, err := os.Create(path + ".tmp")
	if err != nil {
		return err
	}
	err = widen(draft, io.NewSectionReader(w.file, 0, old.length), old.names, names)
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	widened, err := openForAppending(path)
	if err != nil {
		return err
	}
	w.file, widened = widened, w.file
	return widened.Close()
}

// widen copies a file from its old columns to new ones. Lines that are no rows stay as they are.
func widen(dst io.Writer, src io.Reader, old, names []string) error {
	out, lines := bufio.NewWriter(dst), bufio.NewScanner(src)
	for isHeader := true; lines.Scan(); isHeader = false {
		row := cellsOf(lines.Text())
		if isHeader {
			row = names
		} else if len(row) == len(old) {
			row = rearranged(row, old, names)
		}
		if _, err := out.Write(lineOf(row)); err != nil {
			return err
		}
	}
	return cmp.Or(lines.Err(), out.Flush())
}

func rearranged(row, old, names []string) []string {
	cells := slices.Repeat([]string{unknown}, len(names))
	for i, name := range old {
		cells[slices.Index(names, name)] = row[i]
	}
	return cells
}
