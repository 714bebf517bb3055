package history

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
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

// Read reads a history file. It leaves out a last line that has no end, since
// the run may be writing it.
func Read(path string) (*Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	table, err := parse(csv.NewReader(bytes.NewReader(data[:bytes.LastIndexByte(data, '\n')+1])))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return table, nil
}

func parse(lines *csv.Reader) (*Table, error) {
	names, err := lines.Read()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("it has no header")
	} else if err != nil {
		return nil, err
	}
	t := &Table{Names: names, Columns: make([][]float64, len(names))}
	for {
		row, err := lines.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		for i, text := range row {
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil {
				line, _ := lines.FieldPos(i)
				return nil, fmt.Errorf("line %d: %s is %q, which is not a number", line, names[i], text)
			}
			t.Columns[i] = append(t.Columns[i], value)
		}
	}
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
