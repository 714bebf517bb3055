package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// hardFlow is a case on which shock-capturing schemes are known to go wrong, and its judge.
type hardFlow struct {
	trial trial
	judge func(o *outcome, rho, p []float64) row
}

func hardFlows() []hardFlow {
	flows := []hardFlow{{ownCase("noh"), judgeOvershoot}, {ownCase("wall-shock"), judgePlateau}}
	for _, n := range []int{200, 201, 400} {
		flows = append(flows, hardFlow{ownCase("shock-exit", cells(n)), judgeExit})
	}
	for _, rows := range []int{32, 16, 8} {
		flows = append(flows, hardFlow{ownCase("odd-even", cells(100, rows)), judgeRows})
	}
	return append(flows,
		hardFlow{ownCase("blast-45"), judgeMirror},
		hardFlow{ownCase("recede"), judgeHeating(4)}, hardFlow{ownCase("slip"), judgeHeating(4.2)})
}

func checkHardFlows(l *lab, f *findings) error {
	flows := hardFlows()
	var trials []trial
	for _, flow := range flows {
		trials = append(trials, flow.trial.withCT5())
	}
	outcomes, err := l.runAll(trials)
	if err != nil {
		return err
	}
	for i, o := range outcomes {
		r := flows[i].judge(o, o.final()["rho"], o.final()["p"])
		r.what = o.Name + ": " + r.what
		f.add(r)
	}
	return nil
}

// stopped returns the state behind the shock that brings the case's stream, as it is in the last cell, to rest.
func (o *outcome) stopped() (rho, p float64) {
	gamma, stream := o.Problem.Gamma, o.lastInitialState()
	lorentz, speed := stream.Lorentz(), math.Abs(stream.V[0])
	w := stream.Rho + gamma/(gamma-1)*stream.P
	mass, momentum := stream.Rho*lorentz, w*lorentz*lorentz*speed
	// With the shock's speed V, the jump conditions give ρ and p, and for the energy a quadratic in V.
	a := momentum / (gamma - 1)
	b := mass + (momentum*speed+stream.P)/(gamma-1) - (momentum/speed - stream.P)
	c := mass*speed - momentum
	shock := (math.Sqrt(b*b-4*a*c) - b) / (2 * a)
	return mass * (1 + speed/shock), momentum*(speed+shock) + stream.P
}

func judgeOvershoot(o *outcome, rho, p []float64) row {
	trueRho, trueP := o.stopped()
	return percentAtMost("overshoot of rho or p", max(slices.Max(rho)/trueRho, slices.Max(p)/trueP)-1, 3)
}

// judgePlateau leaves out the cells at the wall, which every scheme overheats as the shock forms, and the shock.
func judgePlateau(o *outcome, rho, p []float64) row {
	const atWall, atShock = 10, 6
	trueRho, trueP := o.stopped()
	end := slices.IndexFunc(p, func(p float64) bool { return p < trueP/2 }) - atShock
	if end <= atWall {
		return row{what: "there is no plateau"}
	}
	return percentAtMost("largest error of rho or p on the plateau", max(departure(rho[atWall:end], trueRho), departure(p[atWall:end], trueP)), 2.5)
}

func judgeExit(o *outcome, _, p []float64) row {
	_, trueP := o.stopped()
	return percentAtMost(fmt.Sprintf("largest error of p on %d cells", len(p)), departure(p, trueP), 10)
}

func judgeRows(o *outcome, rho, _ []float64) row {
	size, worst := o.Problem.Mesh.Cells, 0.0
	for column := range slices.Chunk(transposed(rho, size[0]), size[1]) {
		worst = max(worst, spread(column)/slices.Max(column))
	}
	return atMost(fmt.Sprintf("relative difference of rho between %d rows", size[1]), worst, 2e-3)
}

func judgeMirror(o *outcome, rho, _ []float64) row {
	difference := floats.SubTo(make([]float64, len(rho)), rho, transposed(rho, o.Problem.Mesh.Cells[0]))
	return atMost("asymmetry of rho over its peak", slices.Max(difference)/slices.Max(rho), 1e-8)
}

func judgeHeating(limit float64) func(*outcome, []float64, []float64) row {
	return func(o *outcome, _, p []float64) row {
		return atMost("largest p over the true one", slices.Max(p)/o.lastInitialState().P, limit)
	}
}
