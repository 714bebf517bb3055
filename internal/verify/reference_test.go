//go:build slow

package verify

import (
	"math"
	"strings"
	"testing"
)

// The means of rho, p, the Lorentz factor and |B| are from Athena++ (commit ed4d1e3, HLLD, constrained
// transport) on 400², 200² and 280 × 200 cells. Neither code is converged: this finds a wrong flow, not a small error.
func TestAgreesWithAthena(t *testing.T) {
	const parts, margin = 5, 1.5
	for _, c := range []struct {
		trial trial
		// expected is Σ|difference| / Σ|reference| in per cent, for an independent code of ES5 and finer blocks.
		expected [4]float64
		// means are over nine of the 5 × 5 equal parts of the domain, by their index along x and y.
		means map[[2]int][4]float64
	}{
		{builtIn("blast", cells(200, 200)), [4]float64{3.2, 4.0, 0.8, 1.8}, map[[2]int][4]float64{
			{2, 2}: {0.0001062, 0.002335, 1.107, 0.01089}, {3, 2}: {0.0001748, 0.004566, 2.112, 0.016}, {4, 2}: {0.0001719, 0.003134, 1.821, 0.08336},
			{2, 3}: {0.0002911, 0.01032, 1.789, 0.02947}, {3, 3}: {0.0003031, 0.009959, 1.991, 0.1036}, {4, 3}: {0.0001433, 0.001629, 1.155, 0.1271},
			{2, 4}: {0.0001741, 0.003028, 1.171, 0.2165}, {3, 4}: {0.0001285, 0.0007973, 1.087, 0.1556}, {4, 4}: {0.0001, 0.0005, 1, 0.1},
		}},
		{builtIn("orszag-tang", cells(200, 200), "time.end=2.818127"), [4]float64{1.6, 2.4, 0.2, 3.3}, map[[2]int][4]float64{
			{0, 0}: {0.2757, 1.922, 1.069, 0.4373}, {1, 0}: {1.996, 30.97, 1.189, 2.116}, {2, 0}: {3.959, 120.1, 1.374, 2.369},
			{0, 1}: {0.8553, 8.482, 1.399, 0.8541}, {1, 1}: {1.143, 12.67, 1.188, 1.63}, {2, 1}: {0.338, 2.749, 1.138, 0.5811},
			{0, 2}: {3.913, 120.8, 1.376, 1.549}, {1, 2}: {0.307, 2.36, 1.144, 0.4656}, {2, 2}: {0.1744, 0.9747, 1.019, 0.1323},
		}},
		{builtIn("shock-cloud", cells(280, 200)), [4]float64{2.8, 1.3, 0.3, 0.9}, map[[2]int][4]float64{
			{1, 0}: {5.191, 2.068, 1.234, 1.425}, {2, 0}: {4.331, 1.536, 1.345, 1.248}, {3, 0}: {3.572, 1.13, 1.431, 1.104},
			{1, 1}: {5.371, 2.194, 1.19, 1.516}, {2, 1}: {4.315, 1.083, 1.378, 1.508}, {3, 1}: {3.432, 0.8552, 1.347, 1.046},
			{1, 2}: {5.453, 2.257, 1.163, 1.594}, {2, 2}: {29.78, 1.42, 1.179, 1.518}, {3, 2}: {4.47, 0.8606, 1.135, 1.038},
		}},
	} {
		t.Run(c.trial.source, func(t *testing.T) {
			t.Parallel()
			o, err := newLab(Options{}).simulate(c.trial)
			if err != nil {
				t.Fatal(err)
			}
			fields := o.final()
			_, fields["|B|"] = fieldStrength(fields)
			for k, name := range []string{"rho", "p", "lorentz", "|B|"} {
				ours := partMeans(fields[name], o.Problem.Mesh.Cells, parts)
				var difference, size float64
				for part, means := range c.means {
					difference, size = difference+math.Abs(ours[part]-means[k]), size+means[k]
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

func TestCT5PassesItsFullChecks(t *testing.T) {
	var text strings.Builder
	if err := Run(&text, Options{Only: "ct5", Full: true}); err != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
}
