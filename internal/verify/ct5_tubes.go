package verify

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func checkCT5Tubes(l *lab, f *findings) error {
	f.beside = "ES5"
	moved := 0.0
	for _, t := range append(paperTubes(), tube{name: "balsara-3", title: "Balsara 3"}) {
		outcomes, err := l.runAll([]trial{builtIn(t.name).withCT5(), builtIn(t.name, "scheme.name=ES5", "time.cfl=auto")})
		if err != nil {
			return err
		}
		exact, err := outcomes[0].solve()
		if err != nil {
			return err
		}
		f.add(beatsES5(t.title, outcomes, exact.rho))
		f.figures["ct5-"+t.name] = exact.figure(outcomes[0], t.title)
		moved = max(moved, spread(outcomes[0].final()["B1"]))
	}
	f.add(atMost("range of B1 in all five", moved, 0))
	return nil
}

// beatsES5 takes the outcomes of CT5 and of ES5, and the true density.
func beatsES5(title string, outcomes []*outcome, rho []float64) row {
	ours, theirs := meanDistance(outcomes[0].final()["rho"], rho), meanDistance(outcomes[1].final()["rho"], rho)
	return row{title, fmt.Sprintf("%.3e (%.2f of ES5's)", ours, ours/theirs), fmt.Sprintf("%.3e", theirs), "below ES5's", ours < theirs}
}

// side is a constant state: ρ, p, the spatial four-velocity and B.
type side [8]float64

// publishedTube is a Riemann problem with its jump at x = 0.
type publishedTube struct {
	title             string
	gamma             string
	lower, upper, end float64
	left, right       side
	// isCompound says that schemes find a compound wave, which the exact solver does not.
	isCompound bool
}

// publishedTubes are those of Balsara (2001, ApJS 132, 83) and Komissarov (1999, MNRAS 303, 343)
// that are not among the built-in cases.
func publishedTubes() []publishedTube {
	const u999 = 22.343905770087 // v = 0.999
	return []publishedTube{
		{"Balsara 1", "2", -0.5, 0.5, 0.4, side{1, 1, 0, 0, 0, 0.5, 1, 0}, side{0.125, 0.1, 0, 0, 0, 0.5, -1, 0}, true},
		{"Balsara 4", "5/3", -0.5, 0.5, 0.4, side{1, 0.1, u999, 0, 0, 10, 7, 7}, side{1, 0.1, -u999, 0, 0, 10, -7, -7}, false},
		{"Komissarov, fast shock", "4/3", -1, 1, 2.5, side{1, 1, 25, 0, 0, 20, 25.02, 0}, side{25.48, 367.5, 1.091, 0.3923, 0, 20, 49, 0}, false},
		{"Komissarov, slow shock", "4/3", -0.5, 1.5, 2, side{1, 10, 1.53, 0, 0, 10, 18.28, 0}, side{3.323, 55.36, 0.9571, -0.6822, 0, 10, 14.49, 0}, false},
		{"Komissarov, switch-off fan", "4/3", -1, 1, 1, side{0.1, 1, -2, 0, 0, 2, 0, 0}, side{0.562, 10, -0.212, -0.59, 0, 2, 4.71, 0}, false},
		{"Komissarov, switch-on fan", "4/3", -1, 1.5, 2, side{1.78e-3, 0.1, -0.765, -1.386, 0, 1, 1.022, 0}, side{0.01, 1, 0, 0, 0, 1, 0, 0}, false},
		{"Komissarov, tube 1", "4/3", -1, 1.5, 1, side{1, 1000, 0, 0, 0, 1, 0, 0}, side{0.1, 1, 0, 0, 0, 1, 0, 0}, false},
		{"Komissarov, tube 2", "4/3", -1.25, 1.25, 1, side{1, 30, 0, 0, 0, 0, 20, 0}, side{0.1, 1, 0, 0, 0, 0, 0, 0}, false},
		{"Komissarov, collision", "4/3", -1, 1, 1.22, side{1, 1, 5, 0, 0, 10, 10, 0}, side{1, 1, -5, 0, 0, 10, -10, 0}, false},
	}
}

func (t publishedTube) trial() trial {
	overrides := []string{fmt.Sprintf("mesh.lower=[%g]", t.lower), fmt.Sprintf("mesh.upper=[%g]", t.upper), fmt.Sprintf("time.end=%g", t.end), "physics.gamma=" + t.gamma}
	for k, key := range []string{"rho", "p", "u1", "u2", "u3", "B1", "B2", "B3"} {
		overrides = append(overrides, fmt.Sprintf("initial.%s=x < 0 ? %g : %g", key, t.left[k], t.right[k]))
	}
	return ownCase("tube", overrides...)
}

func checkPublishedTubes(l *lab, f *findings) error {
	f.beside = "ES5"
	for _, t := range publishedTubes() {
		outcomes, err := l.runAll([]trial{t.trial().withCT5(), t.trial().with("scheme.name=ES5")})
		if err != nil {
			return err
		}
		rho, err := l.trueDensity(t, outcomes[0])
		if err != nil {
			return fmt.Errorf("%s: %w", t.title, err)
		}
		f.add(beatsES5(t.title, outcomes, rho))
	}
	return nil
}

// trueDensity is the exact solution at the cells of a run, or else ES5's on a finer mesh.
func (l *lab) trueDensity(t publishedTube, o *outcome) ([]float64, error) {
	if !t.isCompound {
		exact, err := o.solve()
		return exact.rho, err
	}
	const refinement = 5 // odd, so that the meshes share centres
	fine, err := l.runAll([]trial{t.trial().with("scheme.name=ES5", cells(refinement*o.Problem.Mesh.Cells[0]))})
	if err != nil {
		return nil, err
	}
	var rho []float64
	for group := range slices.Chunk(fine[0].final()["rho"], refinement) {
		rho = append(rho, group[refinement/2])
	}
	return rho, nil
}

func meanDistance(a, b []float64) float64 { return floats.Distance(a, b, 1) / float64(len(a)) }
