package jobs_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/testing/testbin"
	"rmhd/io/summary"
)

func TestMain(m *testing.M) { testbin.Main(m) }

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readSummary(t *testing.T, path ...string) summary.Summary {
	t.Helper()
	s, err := summary.Read(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// column returns one column of a study's scaling.csv, joined by spaces.
func column(t *testing.T, dir, name string) string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(read(t, dir, "scaling.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var values []string
	for i, header := range rows[0] {
		for _, row := range rows[1:] {
			if header == name {
				values = append(values, row[i])
			}
		}
	}
	return strings.Join(values, " ")
}

func expectColumns(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	for name, values := range want {
		if got := column(t, dir, name); got != values {
			t.Errorf("column %s is %q, want %q", name, got, values)
		}
	}
}
