// Package output checks the name given to --out, and writes files and tables.
package output

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Format returns the extension of a picture, or of one of the other
// formats. No path means a PNG, and "-" a table on standard output.
func Format(path string, others ...string) (string, error) {
	formats, format := append([]string{".png", ".svg", ".pdf"}, others...), strings.ToLower(filepath.Ext(path))
	switch {
	case path == "":
		return ".png", nil
	case path == "-":
		return ".csv", nil
	case !slices.Contains(formats, format):
		return "", fmt.Errorf("--out %s: the name must end in one of %s", path, strings.Join(formats, ", "))
	}
	// A missing folder should not cost the whole computation.
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return "", fmt.Errorf("--out %s: %w", path, err)
	}
	return format, nil
}

// Write writes a file and returns its path, or for "-" writes to stdout and returns "".
func Write(path string, stdout io.Writer, write func(io.Writer) error) (string, error) {
	if path == "-" {
		return "", write(stdout)
	}
	return path, WriteFile(path, write)
}

// WriteFile creates a file and has write fill it.
func WriteFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return fmt.Errorf("%s is incomplete: %w", path, err)
	}
	return nil
}

// WriteColumns writes CSV.
func WriteColumns(w io.Writer, header []string, columns [][]float64) error {
	out := csv.NewWriter(w)
	if err := out.Write(header); err != nil {
		return err
	}
	record := make([]string, len(columns))
	for row := range columns[0] {
		for i, column := range columns {
			record[i] = Exact(column[row])
			if header[i] == "k" { // a whole number, however large
				record[i] = strconv.Itoa(int(column[row]))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// Exact prints a number so that it reads back to the same bits.
func Exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
