package cases_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"testing"

	"rmhd/io/casefile"
	"rmhd/solver"
)

// After a change that is meant to alter results: go test ./cases -update, and judge the difference.
var update = flag.Bool("update", false, "write the pinned results anew")

// moments returns, for each field of a snapshot, its root mean square and its mean under
// a weight that has no symmetry, so that a flow that has moved or turned shows.
func moments(t *testing.T, c *casefile.Case, s *solver.Solver) map[string][2]float64 {
	t.Helper()
	n := c.Problem.Mesh.Cells
	found, values := map[string][2]float64{}, make([]float64, c.Problem.Mesh.CellCount())
	for _, name := range c.Output.Fields {
		if err := s.Field(name, values); err != nil {
			t.Fatal(err)
		}
		var squares, weighted float64
		for i, value := range values {
			x, y, z := float64(i%n[0])/float64(n[0]), float64(i/n[0]%n[1])/float64(n[1]), float64(i/n[0]/n[1])/float64(n[2])
			squares, weighted = squares+value*value, weighted+value*math.Cos(1+7*x+5*y+3*z)
		}
		found[name] = [2]float64{math.Sqrt(squares / float64(len(values))), weighted / float64(len(values))}
	}
	return found
}

// magnifiesRoundOff reports whether a case's last bits grow beyond what checkPinned allows.
func magnifiesRoundOff(name string) bool {
	return name == "harris" || name == "pulsar-wind" || name == "star"
}

// checkPinned allows for the portable path, which rounds in another way.
func checkPinned(t *testing.T, name string, got map[string][2]float64) {
	t.Helper()
	const tolerance = 1e-6
	path := filepath.Join("testdata", name+".json")
	if *update {
		text, err := json.Marshal(got)
		if err == nil {
			err = os.WriteFile(path, append(text, '\n'), 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	var want map[string][2]float64
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &want)
	}
	if err != nil || len(want) != len(got) {
		t.Fatalf("%d fields are pinned, of %d: %v", len(want), len(got), err)
	}
	for field, pinned := range want {
		for i := range pinned {
			if !(math.Abs(got[field][i]-pinned[i]) <= tolerance*pinned[0]+1e-12) {
				t.Errorf("%s has the moments %v, not %v", field, got[field], pinned)
			}
		}
	}
}
