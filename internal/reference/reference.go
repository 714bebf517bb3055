// Package reference gives tests the results of other codes, which are not part
// of the repository.
package reference

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Read returns the rows of NAME.csv below its header, for a test in a package
// directly under internal. It skips the test if the file is absent.
func Read(t testing.TB, name string) [][]float64 {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", "reference", name+".csv"))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("no reference: %v", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has %d lines: %v", name, len(records), err)
	}
	rows := make([][]float64, len(records)-1)
	for i, record := range records[1:] {
		for _, field := range record {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				t.Fatal(err)
			}
			rows[i] = append(rows[i], value)
		}
	}
	return rows
}
