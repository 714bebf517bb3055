package history

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"rmhd/io/summary"
)

// byteOrderMark is what a spreadsheet may put before the header.
const byteOrderMark = "\uFEFF"

// Table is the contents of a history file.
type Table struct {
	// Names are the columns, in the file's order.
	Names []string
	// Columns holds the values of each name, one for each row.
	Columns [][]float64
}

// Column returns the values of the named column.
func (t *Table) Column(name string) ([]float64, error) {
	i := slices.Index(t.Names, name)
	if i < 0 {
		return nil, fmt.Errorf("the history has no column %q: it has %s", name, strings.Join(t.Names, ", "))
	}
	return t.Columns[i], nil
}

// Read reads a history file, also as a spreadsheet or an editor has saved it. It leaves out
// a last line without an end if that is incomplete, or if its run may be writing it.
func Read(path string) (*Table, error) {
	mayBeTorn := isUnfinished(path) // asked first, for the run may end meanwhile
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var table *Table
	if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
		table, err = parse(bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), mayBeTorn)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return table, nil
}

// isUnfinished reports whether the file is the history of a run that goes on, was killed, or failed.
func isUnfinished(path string) bool {
	dir := filepath.Dir(path)
	if _, err := os.Stat(filepath.Join(dir, "case.toml")); err != nil || filepath.Base(path) != "history.csv" {
		return false
	}
	s, err := summary.Read(dir)
	return err != nil || s.Status == summary.Failed
}

func parse(data []byte, mayBeTorn bool) (*Table, error) {
	lines := newRows(data)
	names, err := lines.header()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("it has no header")
	} else if err != nil {
		return nil, err
	}
	t := &Table{Names: names, Columns: make([][]float64, len(names))}
	values := make([]float64, len(names))
	for {
		err := lines.numbers(t.Names, values)
		if isTorn := lines.endsShort() && (mayBeTorn || err != nil); isTorn || errors.Is(err, io.EOF) {
			return t.without(lines.isText), nil
		} else if err != nil {
			return nil, err
		}
		for i, value := range values {
			t.Columns[i] = append(t.Columns[i], value)
		}
	}
}

func (t *Table) without(dropped []bool) *Table {
	kept := new(Table)
	for i, name := range t.Names {
		if !dropped[i] {
			kept.Names, kept.Columns = append(kept.Names, name), append(kept.Columns, t.Columns[i])
		}
	}
	return kept
}

// Begins reports whether a file can be read, and begins as a history does.
func Begins(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	start, err := io.ReadAll(io.LimitReader(file, 64))
	return errors.Join(err, file.Close()) == nil && bytes.Contains(start, []byte("step,time,dt,"))
}
