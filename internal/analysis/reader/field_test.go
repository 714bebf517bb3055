package reader_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
)

func TestDerivedFields(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case("initial.rho=100", "initial.v1=-0.6", "initial.B1=3", "initial.B2=4"))
	for name, want := range map[string]float64{
		"lorentz": 1.25, "speed": 0.6, "bmag": 5, "LOG_Rho": 2, "vx": -0.6, "by": 4,
		"pmag":   (3*3 + 4*4/1.25/1.25) / 2, // a boost leaves B along v alone, and divides the rest by γ
		"log_v1": math.Log10(0.6), "log_v2": math.Inf(-1),
	} {
		if got := fixture.Values(s, name)[5]; got != want && !(math.Abs(got-want) < 1e-14) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestMissingFieldsAreExplained(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case(`output.fields=["rho","v1"]`))
	for name, phrase := range map[string]string{
		"density":     "offers rho, v1, and log_NAME",
		"log_p":       "add it to output.fields",
		"limited":     "add it to output.fields",
		"log_lorentz": "computing lorentz needs v2, v3 too",
	} {
		_, err := s.Field(name)
		fixture.ExpectError(t, err, phrase)
	}
}

func TestCuts(t *testing.T) {
	mesh := fixture.Must(decomp.NewMesh([]int{10, 6, 5}, []float64{0, 0, -1}, []float64{1, 3, 1}))
	for cuts, want := range map[string]decomp.Block{
		"z":             {Start: [3]int{0, 0, 2}, Size: [3]int{10, 6, 1}},
		"x=0.3 Y=3":     {Start: [3]int{3, 5, 0}, Size: [3]int{1, 1, 5}},
		"x=0.15:0.45":   {Start: [3]int{1, 0, 0}, Size: [3]int{4, 6, 5}},
		"y=2: z=-9:0.1": {Start: [3]int{0, 4, 0}, Size: [3]int{10, 2, 3}},
	} {
		if got := fixture.Must(reader.NewSlice(mesh, strings.Fields(cuts))).Box; got != want {
			t.Errorf("%s gives %v, want %v", cuts, got, want)
		}
	}
	for cuts, phrase := range map[string]string{
		"w=1": "write an axis", "x=1.1": "x runs from 0 to 1", "x=nan": "not a number", "x=2:3": "no cell centre",
		"x=1:0": "must be below", "y y=1": "already cut",
	} {
		_, err := reader.NewSlice(mesh, strings.Fields(cuts))
		fixture.ExpectError(t, err, phrase)
	}
}

func TestBandsVisitCellsInOrder(t *testing.T) {
	box := decomp.Block{Start: [3]int{2, 1, 3}, Size: [3]int{4, 5, 7}}
	for _, limit := range []int{0, 3, 9, 20, 65, 1000} {
		next := 0
		for band := range reader.Bands(box, limit) {
			if band.CellCount() > max(limit, 1) {
				t.Fatalf("limit %d: a band of %v", limit, band.Size)
			}
			for _, cell := range reader.Cells(band) {
				if reader.OffsetIn(box, cell) != next {
					t.Fatalf("limit %d: cell %v comes at %d", limit, cell, next)
				}
				next++
			}
		}
		if next != box.CellCount() {
			t.Errorf("limit %d: %d cells", limit, next)
		}
	}
}

func TestStreamCrossesBands(t *testing.T) {
	box := decomp.Block{Size: [3]int{700, 800, 1}}
	next := reader.Values(func(band decomp.Block, dst []float64) error {
		for offset, cell := range reader.Cells(band) {
			dst[offset] = float64(reader.OffsetIn(box, cell))
		}
		return nil
	}).Stream(box)
	chunk := make([]float64, 1000)
	for at := 0; at < box.CellCount(); at += len(chunk) {
		if fixture.Check(t, next(chunk)); chunk[0] != float64(at) || chunk[999] != float64(at+999) {
			t.Fatalf("values from %d run from %v to %v", at, chunk[0], chunk[999])
		}
	}
}

func TestChoiceOfSnapshot(t *testing.T) {
	dir := fixture.Run(t, fixture.Case(), 0, 0.5, 2)
	for _, c := range []struct {
		moment reader.Moment
		time   float64
		warned bool
	}{
		{reader.Moment{}, 2, false}, {reader.Moment{Index: new(0)}, 0, false}, {reader.Moment{Index: new(-2)}, 0.5, false},
		{reader.Moment{Time: new(0.5)}, 0.5, false}, {reader.Moment{Time: new(1.0)}, 0.5, true},
	} {
		warned := false
		s := fixture.Must(reader.Open(dir, c.moment, func(string) { warned = true }))
		if s.Time != c.time || warned != c.warned {
			t.Errorf("got t = %g and warning %v, want %g and %v", s.Time, warned, c.time, c.warned)
		}
		fixture.Check(t, s.Close())
	}
	for phrase, moment := range map[string]reader.Moment{
		"no snapshot 3": {Index: new(3)}, "no snapshot -4": {Index: new(-4)}, "not both": {Index: new(0), Time: new(0.0)},
		"finite": {Time: new(math.NaN())},
	} {
		_, err := reader.Open(dir, moment, fixture.Ignore)
		fixture.ExpectError(t, err, phrase)
	}
	_, err := reader.Open(t.TempDir(), reader.Moment{}, fixture.Ignore)
	fixture.ExpectError(t, err, "holds no snapshots")
}

func TestNoTracerCanTakeTheNameOfAField(t *testing.T) {
	for _, name := range slices.DeleteFunc(fixture.Snapshot(t, fixture.Ball()).Variables(), func(v string) bool { return v == reader.LevelName }) {
		if _, err := casefile.Load("rotor", "physics.tracers="+name); err == nil || !strings.Contains(err.Error(), "clashes") {
			t.Errorf("a tracer named %s: %v", name, err)
		}
	}
}

func TestAViewSaysWhichKeyAddsAField(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case(`output.fields=["rho"]`))
	s.SetView("mid")
	if _, err := s.Field("p"); err == nil || !strings.Contains(err.Error(), "views.mid.fields") {
		t.Error(err)
	}
}
