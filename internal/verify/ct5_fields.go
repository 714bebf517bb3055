package verify

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rmhd/solver"
)

func checkStrongWaves(l *lab, f *findings) error {
	const amplitude = 0.2
	for _, wave := range []struct {
		field, limit float64
		sizes        []int
	}{{10, 3e-4, []int{32, 64}}, {100, 0.025, choose(l, []int{32}, []int{32, 64, 128})}} {
		var trials []trial
		for _, n := range wave.sizes {
			trials = append(trials, ownCase("oblique-alfven", cells(2*n, n), fmt.Sprintf("params.B0=%g", wave.field)).withCT5())
		}
		outcomes, err := l.runAll(trials)
		if err != nil {
			return err
		}
		coarse, what := outcomes[0].errors["v3"].L1, fmt.Sprintf("Alfvén wave, B0 = %g: ", wave.field)
		f.add(atMost(what+"error over amplitude on 64×32", coarse/amplitude, wave.limit))
		// The stronger field heats the gas on the coarsest mesh, so its order shows only on finer ones.
		if n := len(outcomes) - 1; n > 0 {
			r := orderRow(what+"order up to "+outcomes[n].grid(), solver.CT5, outcomes[n-1].errors["v3"].L1, outcomes[n].errors["v3"].L1)
			r.paper = ""
			f.add(r)
		}
	}
	outcomes, err := l.runAll([]trial{ownCase("oblique-tube").withCT5()})
	if err != nil {
		return err
	}
	fields, miss := outcomes[0].final(), 0.0
	for i, b1 := range fields["B1"] {
		miss += math.Abs((b1+2*fields["B2"][i])/math.Sqrt(5) - 1)
	}
	f.add(atMost("tube on 192×96: mean error in the normal field", miss/float64(len(fields["B1"])), 1e-3))
	return nil
}

func checkBlasts(l *lab, f *findings) error {
	type field struct{ strength, degrees int }
	const n = 100
	for _, b := range choose(l, []field{{1, 0}, {2000, 30}}, []field{{1, 0}, {1, 30}, {20, 0}, {20, 30}, {2000, 0}, {2000, 30}}) {
		blast := builtIn("blast", cells(n, n), fmt.Sprintf("params.B0=%d", b.strength),
			fmt.Sprintf("initial.B1=B0*cos(%d*pi/180)", b.degrees), fmt.Sprintf("initial.B2=B0*sin(%d*pi/180)", b.degrees)).withCT5()
		outcomes, err := l.runAll([]trial{blast, blast.with("time.cfl=0.6")})
		if err != nil {
			return err
		}
		o, what := outcomes[0], fmt.Sprintf("B0 = %d at %d°: ", b.strength, b.degrees)
		rho, p, short := o.final()["rho"], o.final()["p"], outcomes[1].final()
		f.add(atMost(what+"share of updates limited", float64(o.last.TotalLimited)/float64(o.last.Stages*n*n), 1e-4))
		f.add(percentAtMost(what+"cells in a zigzag of rho or p", max(speckle(rho, n), speckle(p, n)), 0.5))
		f.add(percentAtMost(what+"change of rho or p at CFL 0.6", max(relativeDistance(rho, short["rho"]), relativeDistance(p, short["p"])), 2))
		f.figures[fmt.Sprintf("ct5-blast-%d-%d", b.strength, b.degrees)] = schlieren("Blast with CT5", o, logDensity, pressure, lorentzFactor, fieldStrength)
	}
	return nil
}

// vortex is the Orszag-Tang problem up to the paper's first picture.
func vortex() trial { return builtIn("orszag-tang", cells(128, 128), "time.end=2.818127") }

//go:embed cases/orszag-tang-rho.csv
var fineVortexText string

// fineVortex returns the means of ρ over square blocks, x fastest, from a fine run of another code.
func fineVortex() (rho []float64, cells [3]int, err error) {
	reader := csv.NewReader(strings.NewReader(fineVortexText))
	reader.Comment = '#'
	lines, err := reader.ReadAll()
	if err != nil {
		return nil, cells, err
	}
	for _, text := range slices.Concat(lines...) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, cells, err
		}
		rho = append(rho, value)
	}
	return rho, [3]int{len(lines), len(lines), 1}, nil
}

func checkVortex(l *lab, f *findings) error {
	fine, fineCells, err := fineVortex()
	if err != nil {
		return err
	}
	distance := func(o *outcome, parts int) float64 {
		means, fineMeans := partMeans(o.final()["rho"], o.Problem.Mesh.Cells, parts), partMeans(fine, fineCells, parts)
		var ours, theirs []float64
		for i := range parts * parts {
			part := [2]int{i % parts, i / parts}
			ours, theirs = append(ours, means[part]), append(theirs, fineMeans[part])
		}
		return relativeDistance(ours, theirs)
	}
	trials := []trial{vortex().withCT5(), vortex().with("scheme.name=ES5", "time.cfl=auto")}
	outcomes, err := l.runAll(choose(l, trials[:1], trials))
	if err != nil {
		return err
	}
	o := outcomes[0]
	f.add(percentAtMost("means of rho over 8×8 blocks, against Athena++ on 512²", distance(o, 8), 2))
	f.add(percentAtMost("the same over 64×64 blocks", distance(o, 64), 4))
	if l.Full {
		f.add(atMost("that difference over ES5's", distance(o, 64)/distance(outcomes[1], 64), 1))
	}
	f.add(atMost("relative change of energy", math.Abs(o.last.Energy/o.first.Energy-1), 1e-12))
	f.add(atMost("div B", o.last.DivB, 1e-12))
	r := decayRow("change of entropy", o.entropy)
	r.paper = ""
	f.add(r)
	f.figures["ct5-orszag-tang"] = schlieren("Orszag-Tang with CT5", o, logDensity, logMagneticPressure)
	return nil
}
