//go:build slow

package verify

import (
	"math"
	"testing"

	"rmhd/internal/reference"
)

// The references are Athena++ runs (HLLD, constrained transport), averaged over blocks.
func TestAgreesWithAthena(t *testing.T) {
	const margin = 1.5
	for _, c := range []struct {
		trial    trial
		blocks   [2]int
		expected [4]float64 // Σ|difference| / Σ|reference| in rho, p, lorentz and |B|, in per cent
	}{
		{builtIn("blast", cells(200, 200)), [2]int{50, 50}, [4]float64{3.2, 4.0, 0.8, 1.8}},
		{builtIn("orszag-tang", cells(200, 200), "time.end=2.818127"), [2]int{50, 50}, [4]float64{1.6, 2.4, 0.2, 3.3}},
		{builtIn("shock-cloud", cells(280, 200)), [2]int{70, 50}, [4]float64{2.8, 1.3, 0.3, 0.9}},
	} {
		t.Run(c.trial.source, func(t *testing.T) {
			t.Parallel()
			rows := reference.Read(t, c.trial.source)
			o, err := newLab(Options{}).simulate(c.trial)
			if err != nil {
				t.Fatal(err)
			}
			fields := o.final()
			_, fields["|B|"] = fieldStrength(fields)
			for k, name := range []string{"rho", "p", "lorentz", "|B|"} {
				var difference, size float64
				for i, ours := range blockMeans(fields[name], o.Problem.Mesh.Cells[0], c.blocks) {
					difference, size = difference+math.Abs(ours-rows[i][2+k]), size+math.Abs(rows[i][2+k])
				}
				percent, limit := 100*difference/size, margin*c.expected[k]
				t.Logf("%s differs by %.2f%%, limit %.2f%%", name, percent, limit)
				if !(percent <= limit) {
					t.Fail()
				}
			}
		})
	}
}

func blockMeans(values []float64, nx int, blocks [2]int) []float64 {
	side := nx / blocks[0]
	means := make([]float64, blocks[0]*blocks[1])
	for i, v := range values {
		means[i/nx/side*blocks[0]+i%nx/side] += v / float64(side*side)
	}
	return means
}
