package history_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/io/history"
	"rmhd/solver"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func row(step int) solver.Diagnostics {
	v := math.Pi / float64(step+3)
	return solver.Diagnostics{
		Progress: solver.Progress{Step: step, Time: v, Dt: 2 * v, Limited: 1 << 40, Retries: 5, EntropyProduced: 3 * v, EntropyOutflow: -v},
		Mass:     4 * v, Energy: 1e300 * v, Entropy: -5 * v, DivB: 1e-310 * v, MaxLorentz: 6 * v, MinRho: 7 * v, MinP: 8 * v,
	}
}

// finish writes the rows from first to 3, and returns the file's contents.
func finish(t *testing.T, w *history.Writer, path string, first int) []byte {
	t.Helper()
	for step := first; step <= 3; step++ {
		check(t, w.Append(row(step), nil))
	}
	check(t, w.Close())
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func unbroken(t *testing.T) (path string, data []byte) {
	path = filepath.Join(t.TempDir(), "history.csv")
	w, err := history.Columns{}.Create(path)
	check(t, err)
	return path, finish(t, w, path, 0)
}

func TestColumnsComeBackExactly(t *testing.T) {
	path, data := unbroken(t)
	check(t, os.WriteFile(path, append(data, "4,0.2"...), 0o666))
	table, err := history.Read(path)
	check(t, err)
	d := row(3)
	names := strings.Split("step,time,dt,mass,energy,entropy,divb,max_lorentz,min_rho,min_p,limited,entropy_produced,entropy_outflow,retries", ",")
	for i, want := range []float64{3, d.Time, d.Dt, d.Mass, d.Energy, d.Entropy, d.DivB, d.MaxLorentz, d.MinRho, d.MinP, 1 << 40, d.EntropyProduced, d.EntropyOutflow, 5} {
		if got, err := table.Column(names[i]); err != nil || table.Names[i] != names[i] || len(got) != 4 || got[3] != want {
			t.Errorf("%s is %v (%v), want it to end in %v", names[i], got, err, want)
		}
	}
	if _, err := table.Column("Mass"); err == nil {
		t.Error("found a column that is not there")
	}
}

func TestResumeAfterATearAnywhere(t *testing.T) {
	path, want := unbroken(t)
	lines := bytes.SplitAfter(want, []byte("\n"))
	synced := len(bytes.Join(lines[:3], nil))
	for length := synced; length <= len(want); length += 13 {
		// After a power failure the rest of a file can read as zeros.
		check(t, os.WriteFile(path, append(want[:length:length], make([]byte, length%2*100)...), 0o666))
		w, missing, err := history.Columns{}.Resume(path, row(2), nil)
		check(t, err)
		if got := finish(t, w, path, 3); missing != 0 || !bytes.Equal(got, want) {
			t.Fatalf("torn at %d, with %d missing:\n%s", length, missing, got)
		}
	}
}

func TestResumeReportsLossAndSparesOtherFiles(t *testing.T) {
	path, whole := unbroken(t)
	lines := bytes.SplitAfter(whole, []byte("\n"))
	check(t, os.Remove(path))
	w, missing, err := history.Columns{}.Resume(path, row(2), nil)
	check(t, err)
	if got := finish(t, w, path, 3); missing != 2 || !bytes.Equal(got, bytes.Join([][]byte{lines[0], lines[3], lines[4]}, nil)) {
		t.Errorf("with %d missing:\n%s", missing, got)
	}

	const other = "a,b\n1,x\n"
	check(t, os.WriteFile(path, []byte(other), 0o666))
	_, _, err = history.Columns{}.Resume(path, row(0), nil)
	if after, _ := os.ReadFile(path); err == nil || string(after) != other {
		t.Errorf("another table became %q (%v)", after, err)
	}
	if _, err := history.Read(path); err == nil || !strings.Contains(err.Error(), `line 2: b is "x"`) {
		t.Errorf("reading it gave: %v", err)
	}
}

func TestAppendDoesNotAllocate(t *testing.T) {
	w, err := history.Columns{}.Create(filepath.Join(t.TempDir(), "history.csv"))
	check(t, err)
	if n := testing.AllocsPerRun(1, func() {
		for range 500 {
			check(t, w.Append(row(1), nil))
		}
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
	check(t, w.Close())
}

func TestAChangeOfColumnsLosesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history.csv")
	at := func(step int) solver.Diagnostics { return solver.Diagnostics{Progress: solver.Progress{Step: step}} }
	w, err := history.Columns{Integrals: []string{"a", "b"}}.Create(path)
	if err == nil {
		err = errors.Join(w.Append(at(0), []float64{1, 2}), w.Append(at(1), []float64{3, 4}), w.Close())
	}
	if err == nil {
		w, _, err = history.Columns{Integrals: []string{"b", "c"}}.Resume(path, at(1), []float64{4, 5})
	}
	if err == nil {
		err = errors.Join(w.Append(at(2), []float64{6, 7}), w.Close())
	}
	table, unread := history.Read(path)
	if err != nil || unread != nil {
		t.Fatal(err, unread)
	}
	first := len(history.Columns{}.Names())
	if got := fmt.Sprint(table.Names[first:], table.Columns[first:]); got != "[b c a] [[2 4 6] [NaN 5 7] [1 NaN NaN]]" {
		t.Errorf("the columns are %s", got)
	}
}

func TestSavedInOtherWays(t *testing.T) {
	const want = "[step time mass] [[0 1] [0 0.5] [NaN 1.25e-07]]"
	for _, text := range []string{
		"step,time,mass\n0,0,NaN\n1,0.5,1.25e-07",
		"STEP,Time,remarks,Mass\n0,0,\"so far, so good\",NaN\n1,0.5,2,1.25e-07\n",
		"step, time, mass\r\n0, 0, nan\r\n1, 0.5, 1.25e-07\r\n",
		"step\ttime\tmass\r0\t0\t\r1\t0.5\t1.25E-07\r",
		"\uFEFFsep=;\n\"step\";\"time\";\"mass\"\n0;0;NaN\n;;\n1;0,5;1,25E-07\n",
		"My run, at one time only\n\n# step,time,mass\n0,0,NaN\n# a note\n1,0.5,1.25e-07,\n2,0.6,1e-",
	} {
		path := filepath.Join(t.TempDir(), "history.csv")
		check(t, os.WriteFile(path, []byte(text), 0o666))
		if table, err := history.Read(path); err != nil || fmt.Sprint(table.Names, table.Columns) != want {
			t.Errorf("%q gives %v, %v", text, table, err)
		}
	}
}

func TestALastRowWithoutItsEndCountsOnceTheRunHasEnded(t *testing.T) {
	path, data := unbroken(t)
	check(t, os.WriteFile(path, data[:len(data)-1], 0o666))
	for _, stage := range []struct {
		file, text string
		rows       int
	}{{"case.toml", "", 3}, {"summary.json", `{"status": "finished"}`, 4}} {
		check(t, os.WriteFile(filepath.Join(filepath.Dir(path), stage.file), []byte(stage.text), 0o666))
		if table, err := history.Read(path); err != nil || len(table.Columns[0]) != stage.rows {
			t.Errorf("with %s: %v, %v", stage.file, table, err)
		}
	}
}
