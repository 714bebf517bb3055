package reader_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
)

// largestUncovered returns the largest size of a field, on the levels that hold each place.
func largestUncovered(s *reader.Snapshot, name string) (size float64) {
	levels := fixture.Must(s.OnLevels(fixture.Must(s.Field(name))))
	for _, piece := range fixture.Must(s.Select(nil)) {
		for _, v := range fixture.Must(levels[piece.Mesh.Level].All(piece.Box)) {
			size = max(size, math.Abs(v))
		}
	}
	return size
}

func TestSmoothFieldsKeepTheirOrderAcrossLevels(t *testing.T) {
	const wave = "sin(pi*x + 2*pi*y/3)"
	for _, side := range []string{"periodic", "outflow"} {
		var errors [2][3]float64
		for i, n := range []int{32, 64} {
			c := fixture.Case(fixture.Initial(fmt.Sprintf("rho=2 + %s; v1=0.3*%[1]s; v2=0.4; B2=%[1]s", wave),
				fmt.Sprintf("mesh.cells=[%d,%[1]d]", n), "boundary.x="+side, "boundary.y="+side)...)
			s := fixture.Refined(t, c, fixture.Around(2, 0.2, 1.4))
			errors[i] = [3]float64{
				fixture.Largest(s.AtLevel(2), "rho - 2 - "+wave), fixture.Largest(s.AtLevel(2), "v1 - 0.3*"+wave),
				largestUncovered(s, "current3 - pi*cos(pi*x + 2*pi*y/3)"),
			}
		}
		for k, want := range []float64{4.7, 4.7, 3.7} {
			if order := math.Log2(errors[0][k] / errors[1][k]); !(order > want) {
				t.Errorf("%s: the errors of rho, v1 and the current fall from %.2g to %.2g", side, errors[0], errors[1])
			}
		}
	}
}

func TestCoarseJumpsDoNotRingOnAFinerMesh(t *testing.T) {
	c := fixture.Case(fixture.Initial("rho=x + y < 2 ? 1e-6 : 1; v1=x < y ? 0.9999 : 0; v2=x < y ? 0 : 0.9999; B1=x < 0.1 ? -1 : 1",
		"mesh.cells=[32,32]")...)
	s := fixture.Refined(t, c, fixture.Around(3, 1, 2)).AtLevel(3)
	for name, bounds := range map[string][2]float64{"rho": {1e-6, 1}, "B1": {-1, 1}, "speed": {0.9998, 0.9999 + 1e-15}, "p": {1, 1}} {
		if values := fixture.Values(s, name); floats.Min(values) < bounds[0] || floats.Max(values) > bounds[1] {
			t.Errorf("%s runs from %v to %v", name, floats.Min(values), floats.Max(values))
		}
	}
}

func TestRoughGasStaysPhysicalOnAFinerMesh(t *testing.T) {
	c := fixture.Case(fixture.Initial("rho=exp(9*noise(1)); p=1e-9 + (x - 0.53125)^2; v1=0.9999*cos(9*noise(2)); v2=0.9999*sin(9*noise(2))",
		"mesh.cells=[32,32]")...)
	s := fixture.Refined(t, c, fixture.Around(2, 1, 2)).AtLevel(2)
	if rho, p, v := floats.Min(fixture.Values(s, "rho")), floats.Min(fixture.Values(s, "p")), fixture.Largest(s, "speed"); !(min(rho, p, 1-v) > 0) {
		t.Errorf("the least density is %v, the least pressure %v, and the greatest speed %v", rho, p, v)
	}
}

func TestLevelsAreMirroredWithTheirFields(t *testing.T) {
	for _, sides := range []string{`["equator","outflow"]`, `["outflow","equator"]`} {
		plane := map[bool]float64{false: 3}[sides[2] == 'e']
		odd := fmt.Sprintf("0.1*x*(y - %v)", plane)
		s := fixture.Refined(t, fixture.Case("mesh.cells=[32,32]", "boundary.y="+sides, "initial.v2="+odd), fixture.Around(2, 0.6, 1))
		cells := s.Levels().Uncovered()
		fixture.Check(t, s.Unfold(fixture.Must(reader.ParseMirrors("all"))))
		levels := fixture.Values(s, "level", "x=0.6")
		image := slices.Clone(levels)
		if slices.Reverse(image); !slices.Equal(levels, image) || floats.Max(levels) != 2 || s.Levels().Uncovered() != 2*cells {
			t.Errorf("%s: the levels along y are %v", sides, levels)
		}
		if gap := largestUncovered(s, "v2 - "+odd); !(gap < 1e-15) {
			t.Errorf("%s: v2 is off by %g", sides, gap)
		}
	}
}

func TestWhatLevelsCannotGive(t *testing.T) {
	c := fixture.Case("mesh.cells=[32,32]")
	s, even := fixture.Refined(t, c, fixture.Around(2, 1, 1)), fixture.Snapshot(t, c)
	for _, name := range []string{"divb", "log_entropy_production", "2*divb"} {
		for _, from := range []*reader.Snapshot{s, s.AtLevel(0)} {
			_, err := from.Field(name)
			fixture.ExpectError(t, err, "is refined, so only the run can compute")
		}
	}
	if offered := s.Offered(); slices.Contains(offered, "divb") || !slices.Contains(offered, "level") || !slices.Contains(offered, "current") {
		t.Errorf("it offers %v", offered)
	}
	fixture.ExpectError(t, reader.ChooseLevel(new(3), even, s), "are 0 to 2")
	fixture.ExpectError(t, reader.ChooseLevel(new(-1), s), "are 0 to 2")
	fixture.ExpectError(t, reader.ChooseLevel(new(1), even), "is not refined")
	if fixture.Check(t, reader.ChooseLevel(new(1), even, s)); s.Mesh.Cells[0] != 64 || even.Mesh.Cells[0] != 32 || s.IsRefined() {
		t.Errorf("level 1 has %v cells, and leaves a uniform mesh %v", s.Mesh.Cells, even.Mesh.Cells)
	}
}

func TestARefinedRunMayHaveNoFinerCellsYet(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case("mesh.cells=[32,32]", "refine.levels=2", "initial.B1=y"))
	if !s.IsRefined() || fixture.Largest(s, "level") != 0 || !(fixture.Largest(s, "divb") < 1e-13) {
		t.Errorf("its finest level is %v, and div B is %v", fixture.Largest(s, "level"), fixture.Largest(s, "divb"))
	}
	if width := fixture.Largest(s, "dx"); width != 2.0/128 {
		t.Errorf("dx is %v", width)
	}
	fixture.Check(t, reader.ChooseLevel(new(2), s))
	if gap := fixture.Largest(s, "B1 - y"); s.Mesh.Cells[0] != 128 || !(gap < 1e-14) {
		t.Errorf("on %v cells B1 is off by %g", s.Mesh.Cells, gap)
	}
	_, err := s.Field("divb")
	fixture.ExpectError(t, err, "only the run can compute divb")
}

func TestLevelsOfAStretchedSphere(t *testing.T) {
	c := fixture.Ball(fixture.Initial("rho=1 + r; B1=cos(theta); B2=-sin(theta); B3=r*sin(theta)", "mesh.cells=[64,32]", "mesh.map.x=log",
		"mesh.lower=[0.5,0]", `mesh.upper=[2,"pi/2"]`, "boundary.x=outflow", `boundary.y=["axis","equator"]`)...)
	s := fixture.Refined(t, c, fixture.Around(3, 1, 1))
	if gap := max(largestUncovered(s, "current - 2"), fixture.Largest(s, "rho - 1 - r")); !(gap < 1e-5) {
		t.Errorf("the current or the density is off by %g", gap)
	}
	fixture.Check(t, s.Unfold(fixture.Must(reader.ParseMirrors("equator"))))
	if gap := largestUncovered(s, "B1 - cos(theta)"); !(gap < 1e-14) || fixture.Largest(s, "level", "theta=pi-1") != 3 {
		t.Errorf("in the mirror B1 is off by %g, or the levels are missing", gap)
	}
}
