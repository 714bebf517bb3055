// Package output checks the name given to --out, and writes files and tables.
package output

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"rmhd/internal/platform/whole"
	"rmhd/internal/run/folder"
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
	return format, Check(path)
}

// Check refuses a path in a missing folder, and one that a run owns. Call it before the work, which would be lost.
func Check(path string) error {
	if path == "" || path == "-" {
		return nil
	}
	if err := folder.RefuseOwnFile(path); err != nil {
		return fmt.Errorf("--out %s: %w", path, err)
	}
	return nil
}

// Write writes a file and returns its path, or for "-" writes to stdout and returns "".
func Write(path string, stdout io.Writer, write func(io.Writer) error) (string, error) {
	if path == "-" {
		return "", write(stdout)
	}
	return path, WriteFile(path, write)
}

// WriteFile has write fill a file. If that fails or is interrupted, an older file stays as it was, and no draft is left.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := Check(path); err != nil {
		return err
	}
	return whole.Write(path, func(w io.Writer) error {
		signals, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		context.AfterFunc(signals, stop) // a second signal ends even a write that is stuck
		if err := write(interruptible{w, signals}); err != nil {
			return err
		}
		return context.Cause(signals)
	})
}

type interruptible struct {
	to      io.Writer
	signals context.Context
}

func (w interruptible) Write(data []byte) (int, error) {
	if err := context.Cause(w.signals); err != nil {
		return 0, err
	}
	return w.to.Write(data)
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
