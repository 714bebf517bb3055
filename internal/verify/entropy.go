package verify

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
	"strings"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/plot"
	"rmhd/physics"
	"rmhd/solver"
)

// roundOff bounds a sum that should vanish, relative to the size of its terms.
const roundOff = 1e-13

func checkEntropyBalance(l *lab, f *findings) error {
	var schemes []solver.Scheme
	for _, name := range solver.SchemeNames() {
		schemes = append(schemes, solver.Scheme{Name: name})
	}
	schemes = append(schemes, solver.Scheme{Name: "ES4", Basis: "eigen"}, solver.Scheme{Name: "ES5", Basis: "eigen"}, solver.Scheme{Name: "ES5", Dissipation: "roe"})
	for _, scheme := range schemes {
		s, err := l.newSolver(randomProblem(scheme))
		if err != nil {
			return fmt.Errorf("%s: %w", scheme.Name, err)
		}
		rates, divB := s.EntropyRates(), s.Diagnostics().DivB
		s.Close()
		if !(divB > 0.1) {
			return fmt.Errorf("div B is only %g, too little to test the source term", divB)
		}
		f.add(balanceRow(scheme, rates))
	}
	return nil
}

func balanceRow(scheme solver.Scheme, rates solver.EntropyRates) row {
	miss := (rates.Change + rates.Production) / rates.Scale
	r := row{
		what: strings.TrimSpace(scheme.Name + " " + scheme.Basis + scheme.Dissipation),
		ours: fmt.Sprintf("%8.1e (production %.3g)", miss, rates.Production), paper: "0",
		required: fmt.Sprintf("below %g, production ", roundOff), pass: math.Abs(miss) < roundOff,
	}
	if strings.HasPrefix(scheme.Name, "EC") {
		r.required, r.pass = r.required+"= 0", r.pass && rates.Production == 0
	} else {
		r.required, r.pass = r.required+"> 0", r.pass && rates.Production > 0
	}
	return r
}

// randomProblem has an independent state in every cell.
func randomProblem(scheme solver.Scheme) solver.Problem {
	mesh := decomp.Mesh{Cells: [3]int{23, 18, 1}, Upper: [3]float64{1, 1.3, 1}}
	periodic := [2]halo.Boundary{halo.Periodic, halo.Periodic}
	return solver.Problem{
		Mesh: mesh, Boundaries: [3][2]halo.Boundary{periodic, periodic, periodic}, Gamma: 5.0 / 3, Scheme: scheme,
		Initial: func(at solver.Site) physics.Primitive {
			r := rand.New(rand.NewPCG(uint64(at.Cell[0]), uint64(at.Cell[1])))
			within := func(size float64) float64 { return size * (2*r.Float64() - 1) }
			vector := func(size float64) physics.Vec3 { return physics.Vec3{within(size), within(size), within(size)} }
			return physics.Primitive{Rho: math.Exp(within(1)), V: vector(0.5), B: vector(2), P: math.Exp(within(1))}
		},
	}
}

func checkDecay(l *lab, f *findings) error {
	sizes := choose(l, []int{32, 48, 64}, []int{50, 100, 200})
	var trials []trial
	for _, name := range []string{"blast", "orszag-tang"} {
		for _, n := range sizes {
			trials = append(trials, builtIn(name, cells(n, n)))
		}
	}
	if l.Out != "" {
		trials = append(trials, builtIn("shock-cloud", choose(l, cells(70, 50), cells(280, 200))))
	}
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	histories := [2]plot.Graph{entropyGraph("Blast"), entropyGraph("Orszag-Tang")}
	for i, o := range outcomes[:2*len(sizes)] {
		history := &histories[i/len(sizes)]
		history.Curves = append(history.Curves, o.entropyCurve(o.grid()))
		what := history.Title + ", " + o.grid()
		f.add(decayRow(what, o.entropy))
		if o.Name == "orszag-tang" {
			f.add(plateauRow(what, o))
		}
	}
	f.figures["entropy-decay"] = plot.Figure{Panels: []plot.Panel{histories[0], histories[1]}}
	f.figures["blast"] = schlieren("Blast", outcomes[len(sizes)-1], logDensity, pressure, lorentzFactor, fieldStrength)
	f.figures["orszag-tang"] = schlieren("Orszag-Tang", outcomes[2*len(sizes)-1], logDensity, logMagneticPressure)
	if l.Out != "" {
		f.figures["shock-cloud"] = schlieren("Shock and cloud", outcomes[2*len(sizes)], logDensity, logMagneticPressure)
	}
	return nil
}

func decayRow(what string, entropy []float64) row {
	rises := 0
	for i, after := range entropy[1:] {
		if !(after <= entropy[i]) {
			rises++
		}
	}
	change := entropy[len(entropy)-1]
	return row{
		what: what, ours: fmt.Sprintf("%.4g, rises in %d of %d steps", change, rises, len(entropy)-1),
		paper: "decays", required: "falls, and never rises", pass: change < 0 && rises == 0,
	}
}

// plateauRow compares the entropy lost while the flow is smooth with all that is lost.
func plateauRow(what string, o *outcome) row {
	const smoothUntil, limit = 1, 0.05
	share := math.Abs(o.entropy[sort.SearchFloat64s(o.time, smoothUntil)] / o.entropyChange())
	return row{
		what: what, ours: fmt.Sprintf("%.2g%% of it by t = %d", 100*share, smoothUntil),
		paper: "flat until t ≈ 2", required: fmt.Sprintf("below %g%%", 100*limit), pass: share < limit,
	}
}
